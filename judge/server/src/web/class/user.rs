//! One member of the class: their ways in, their extensions and their submissions.

use askama::Template;
use axum::Extension;
use axum::extract::{Path, State};
use axum::http::{HeaderMap, StatusCode};

use crate::clock;
use crate::store::{Assignment, Entry, Kind, Member, Person};
use crate::web::account::{Issued, kind_asked_for};
use crate::web::fields::Fields;
use crate::web::refusal::{Outcome, Refusal};
use crate::web::session::Viewer;
use crate::web::site::{Shared, Site};
use crate::web::view::{self, go_to, page};

#[derive(Template)]
#[template(path = "class/user.html")]
struct Page {
    viewer: Viewer,
    member: Member,
    problems: Vec<Assignment>,
    entries: Vec<Entry>,
}

pub(in crate::web) async fn show(
    State(site): Shared,
    Extension(viewer): Extension<Viewer>,
    Path(id): Path<i64>,
) -> Outcome {
    page(&Page {
        viewer,
        member: member(&site, id).await?,
        problems: site.store.all_assignments(id).await?,
        entries: site.store.history(id).await?,
    })
}

pub(in crate::web) async fn add(
    State(site): Shared,
    Extension(viewer): Extension<Viewer>,
    Extension(fields): Extension<Fields>,
    headers: HeaderMap,
) -> Outcome {
    let person = Person::new(fields.text("id"), fields.text("name")).map_err(Refusal::bad)?;
    let added = site
        .store
        .add_user(&person, fields.choice("role")?, Kind::Link)
        .await?;
    let (owner, secret) = added.ok_or_else(|| {
        let why = format!(
            "`{}` is in the course already; give someone else another ID",
            person.login()
        );
        Refusal::new(StatusCode::CONFLICT, why)
    })?;
    page(&Issued {
        viewer,
        owner,
        kind: Kind::Link,
        secret,
        site: site.address(&headers),
    })
}

pub(in crate::web) async fn issue(
    State(site): Shared,
    Extension(viewer): Extension<Viewer>,
    Extension(fields): Extension<Fields>,
    Path(id): Path<i64>,
    headers: HeaderMap,
) -> Outcome {
    let (owner, kind) = (member(&site, id).await?.user, kind_asked_for(&fields)?);
    page(&Issued {
        viewer,
        owner,
        kind,
        secret: site.store.grant(id, kind).await?,
        site: site.address(&headers),
    })
}

pub(in crate::web) async fn revoke(
    State(site): Shared,
    Extension(viewer): Extension<Viewer>,
    Path(id): Path<i64>,
) -> Outcome {
    site.store.revoke(member(&site, id).await?.user.id).await?;
    match id == viewer.user.id {
        true => go_to("/"),
        false => go_to(&format!("/class/users/{id}")),
    }
}

pub(in crate::web) async fn extend(
    State(site): Shared,
    Extension(viewer): Extension<Viewer>,
    Extension(fields): Extension<Fields>,
    Path(id): Path<i64>,
) -> Outcome {
    let student = member(&site, id).await?.user;
    let problem = site
        .assignment(&viewer.user, fields.text("problem"))
        .await?;
    site.store
        .extend(student.id, problem.id, fields.deadline("until")?)
        .await?;
    go_to(&format!("/class/users/{id}"))
}

async fn member(site: &Site, id: i64) -> Outcome<Member> {
    let found = site.store.member(id).await?;
    found.ok_or_else(|| Refusal::not_found("there is no such user"))
}
