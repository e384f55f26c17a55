//! The instructors' page for one user: their credentials, extensions and submissions.

use askama::Template;
use axum::extract::Path;
use axum::http::StatusCode;

use crate::clock;
use crate::store::{Assignment, CredentialKind, Member, NewUser, SubmissionRow};
use crate::web::account::{requested_kind, show_credential};
use crate::web::error::{HttpError, HttpResult};
use crate::web::request::PageRequest;
use crate::web::session::Viewer;
use crate::web::view::{self, page, redirect};

#[derive(Template)]
#[template(path = "class/user.html")]
struct Page {
    viewer: Viewer,
    member: Member,
    problems: Vec<Assignment>,
    submissions: Vec<SubmissionRow>,
}

pub(in crate::web) async fn show(request: PageRequest, Path(id): Path<i64>) -> HttpResult {
    page(&Page {
        member: member(&request, id).await?,
        problems: request.site.store.all_assignments(id).await?,
        submissions: request.site.store.submissions_by(id).await?,
        viewer: request.viewer,
    })
}

pub(in crate::web) async fn add(request: PageRequest) -> HttpResult {
    let (store, form) = (&request.site.store, &request.form);
    let new_user =
        NewUser::new(form.text("id"), form.text("name")).map_err(HttpError::bad_request)?;
    let (role, kind) = (form.choice("role")?, CredentialKind::Link);
    let Some((owner, secret)) = store.add_user(&new_user, role, kind).await? else {
        let id = new_user.login();
        let why =
            format!("`{id}` is in the course already; a different person needs a different ID");
        return Err(HttpError::new(StatusCode::CONFLICT, why));
    };
    show_credential(request, owner, kind, secret)
}

pub(in crate::web) async fn issue(request: PageRequest, Path(id): Path<i64>) -> HttpResult {
    let owner = member(&request, id).await?.user;
    let kind = requested_kind(&request.form)?;
    let secret = request.site.store.issue(id, kind).await?;
    show_credential(request, owner, kind, secret)
}

pub(in crate::web) async fn revoke(request: PageRequest, Path(id): Path<i64>) -> HttpResult {
    let user = member(&request, id).await?.user;
    request.site.store.revoke(user.id).await?;
    match id == request.viewer.user.id {
        true => redirect("/"),
        false => redirect(&format!("/class/users/{id}")),
    }
}

pub(in crate::web) async fn extend(request: PageRequest, Path(id): Path<i64>) -> HttpResult {
    let (store, form) = (&request.site.store, &request.form);
    let student = member(&request, id).await?.user;
    let problem = request.problem(form.text("problem")).await?;
    let until = form.deadline("until")?;
    store.set_extension(student.id, problem.id, until).await?;
    redirect(&format!("/class/users/{id}"))
}

async fn member(request: &PageRequest, id: i64) -> HttpResult<Member> {
    let found = request.site.store.member(id).await?;
    found.ok_or_else(|| HttpError::not_found("there is no such user"))
}
