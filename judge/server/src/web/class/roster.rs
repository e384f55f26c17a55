//! The roster: importing it, and handing out sign-in links to all.

use std::collections::HashSet;

use askama::Template;
use axum::Extension;
use axum::extract::State;
use axum::http::HeaderMap;
use judge::gradebook::{read_roster, write_table};

use crate::store::{Kind, Member, Person};
use crate::web::fields::Fields;
use crate::web::refusal::{Outcome, Refusal};
use crate::web::session::Viewer;
use crate::web::site::Shared;
use crate::web::view::{download, page};

const MOST_STUDENTS: usize = 10_000;

#[derive(Template)]
#[template(path = "class/roster.html")]
struct Roster {
    viewer: Viewer,
    members: Vec<Member>,
    /// How many students an import added, and how many it knew already.
    imported: Option<(usize, usize)>,
}

#[derive(serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Whom {
    NoLink,
    NotSignedIn,
}

pub(in crate::web) async fn show(
    State(site): Shared,
    Extension(viewer): Extension<Viewer>,
) -> Outcome {
    page(&Roster {
        viewer,
        members: site.store.members().await?,
        imported: None,
    })
}

pub(in crate::web) async fn import(
    State(site): Shared,
    Extension(viewer): Extension<Viewer>,
    Extension(fields): Extension<Fields>,
) -> Outcome {
    let (_, file) = fields
        .file("file")
        .ok_or_else(|| Refusal::bad("choose a roster file"))?;
    let people = people_in(file)
        .map_err(|why| Refusal::bad(format!("nothing was imported from this roster: {why}")))?;
    let added = site.store.enrol(&people).await?;
    page(&Roster {
        viewer,
        members: site.store.members().await?,
        imported: Some((added, people.len() - added)),
    })
}

/// A table for a mail merge. Links are kept only as hashes, so each download makes new ones.
pub(in crate::web) async fn hand_out_links(
    State(site): Shared,
    Extension(fields): Extension<Fields>,
    headers: HeaderMap,
) -> Outcome {
    let replaces_links = matches!(fields.choice("whom")?, Whom::NotSignedIn);
    let address = site.address(&headers);
    let mut rows = vec![["Student", "ID", "Link"].map(String::from).to_vec()];
    for Member {
        user,
        links,
        sessions,
        ..
    } in site.store.members().await?
    {
        if !user.teaches()
            && sessions == 0
            && (links == 0 || replaces_links)
            && let Some(link) = site.store.renew(user.id, Kind::Link).await?
        {
            rows.push(vec![user.name, user.login, link.link(&address)]);
        }
    }
    download(
        "sign-in-links.csv",
        "text/csv; charset=utf-8",
        write_table(&rows),
    )
}

fn people_in(file: &[u8]) -> Result<Vec<Person>, String> {
    let students = read_roster(file).map_err(|error| format!("{error:#}"))?;
    if students.len() > MOST_STUDENTS {
        return Err(format!("it lists more than {MOST_STUDENTS} students"));
    }
    let mut seen = HashSet::new();
    let people = students.iter().zip(1..).map(|(student, number)| {
        let person = Person::new(student.id.as_deref().unwrap_or_default(), &student.name)
            .map_err(|why| format!("student {number}: {why}"))?;
        match seen.insert(person.login().to_owned()) {
            true => Ok(person),
            false => Err(format!(
                "`{}` is in it twice; each student needs an ID of their own, in a column headed ID",
                person.login()
            )),
        }
    });
    people.collect()
}
