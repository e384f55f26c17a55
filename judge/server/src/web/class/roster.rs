//! The roster: importing it, and handing out sign-in links to all.

use std::collections::HashSet;

use askama::Template;
use judge::gradebook::{read_roster, write_table};
use judge::site::roster_column;

use crate::store::{CredentialKind, Member, NewUser, User};
use crate::web::error::{HttpError, HttpResult};
use crate::web::request::PageRequest;
use crate::web::session::Viewer;
use crate::web::view::{CSV, download, page};

const MAX_STUDENTS: usize = 10_000;

#[derive(Template)]
#[template(path = "class/roster.html")]
struct Roster {
    viewer: Viewer,
    members: Vec<Member>,
    imported: Option<Import>,
}

struct Import {
    added: usize,
    known: usize,
    /// The students whom it does not list, and those whom it lists though they have been dropped.
    absent: Vec<User>,
    dropped: Vec<User>,
}

impl Import {
    fn oddities(&self) -> [(&[User], &'static str); 2] {
        [
            (&self.absent, "Not in this file, and still in the course"),
            (&self.dropped, "In this file, and still dropped"),
        ]
    }
}

#[derive(serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
enum LinkRecipients {
    NoLink,
    NotSignedIn,
}

pub(in crate::web) async fn show(request: PageRequest) -> HttpResult {
    render(request, None).await
}

pub(in crate::web) async fn import(request: PageRequest) -> HttpResult {
    let (store, form) = (&request.site.store, &request.form);
    let file = form.file("a roster file")?.read()?;
    let members = store.members().await?;
    let known = members.iter().map(|member| &*member.user.login).collect();
    let new_users =
        parse_roster(&file, form.text("sign_in_column").trim(), &known).map_err(|why| {
            HttpError::bad_request(format!("nothing was imported from this roster: {why}"))
        })?;
    let added = store.enrol(&new_users).await?;
    let listed: HashSet<&str> = new_users.iter().map(NewUser::login).collect();
    let mut import = Import {
        added,
        known: new_users.len() - added,
        absent: Vec::new(),
        dropped: Vec::new(),
    };
    for member in members.into_iter().filter(|it| !it.user.is_staff()) {
        match (listed.contains(&*member.user.login), member.dropped_at) {
            (false, None) => import.absent.push(member.user),
            (true, Some(_)) => import.dropped.push(member.user),
            _ => {}
        }
    }
    render(request, Some(import)).await
}

/// Sends a CSV file for a mail merge. Only hashes are stored, so each download makes new links.
pub(in crate::web) async fn download_links(request: PageRequest) -> HttpResult {
    let replaces_links = matches!(request.form.choice("whom")?, LinkRecipients::NotSignedIn);
    let store = &request.site.store;
    let mut rows = vec![["Student", "ID", "Link"].map(String::from).to_vec()];
    for member in store.members().await? {
        let user = member.user;
        if !user.is_staff()
            && member.dropped_at.is_none()
            && member.sessions == 0
            && (member.links == 0 || replaces_links)
            && let Some(link) = store
                .issue_unless_revoked(user.id, CredentialKind::Link)
                .await?
        {
            rows.push(vec![
                user.name,
                user.login,
                link.sign_in_url(&request.base_url),
            ]);
        }
    }
    download("sign-in-links.csv", CSV, write_table(&rows))
}

async fn render(request: PageRequest, imported: Option<Import>) -> HttpResult {
    page(&Roster {
        members: request.site.store.members().await?,
        viewer: request.viewer,
        imported,
    })
}

/// `sign_in_column` is the heading over the names that the provider knows them by, or empty.
fn parse_roster(
    file: &[u8],
    sign_in_column: &str,
    known: &HashSet<&str>,
) -> Result<Vec<NewUser>, String> {
    let students = read_roster(file).map_err(|error| format!("{error:#}"))?;
    if students.len() > MAX_STUDENTS {
        return Err(format!("it lists more than {MAX_STUDENTS} students"));
    }
    let sign_in_names = match sign_in_column {
        "" => vec![String::new(); students.len()],
        heading => roster_column(file, heading).map_err(|error| format!("{error:#}"))?,
    };
    let mut seen = HashSet::new();
    let rows = students.iter().zip(&sign_in_names).zip(1..);
    let new_users = rows.map(|((student, sign_in_name), number)| {
        let new_user = NewUser::new(
            plain_id(student.id.as_deref().unwrap_or_default(), known),
            &student.name,
        )
        .and_then(|user| user.with_sign_in_name(sign_in_name))
        .map_err(|why| format!("student {number}: {why}"))?;
        match seen.insert(new_user.login().to_owned()) {
            true => Ok(new_user),
            false => Err(format!(
                "`{}` is in it twice; each student needs an ID of their own, in a column headed ID",
                new_user.login()
            )),
        }
    });
    new_users.collect()
}

/// A spreadsheet may save the number 1815 as 1815.0, which must not become a second student.
fn plain_id<'a>(id: &'a str, known: &HashSet<&str>) -> &'a str {
    let number = id
        .strip_suffix(".0")
        .filter(|number| number.parse::<u64>().is_ok());
    number.filter(|_| !known.contains(id)).unwrap_or(id)
}
