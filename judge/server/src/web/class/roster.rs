//! The roster: importing it, and handing out sign-in links to all.

use std::collections::HashSet;

use askama::Template;
use judge::gradebook::{read_roster, write_table};

use crate::store::{CredentialKind, Member, NewUser};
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
    /// How many students an import added, and how many it knew already.
    imported: Option<(usize, usize)>,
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
    let file = request.form.file("file");
    let (_, file) = file.ok_or_else(|| HttpError::bad_request("choose a roster file"))?;
    let new_users = parse_roster(file).map_err(|why| {
        HttpError::bad_request(format!("nothing was imported from this roster: {why}"))
    })?;
    let added = request.site.store.enrol(&new_users).await?;
    render(request, Some((added, new_users.len() - added))).await
}

/// Sends a CSV file for a mail merge. Only hashes are stored, so each download makes new links.
pub(in crate::web) async fn download_links(request: PageRequest) -> HttpResult {
    let replaces_links = matches!(request.form.choice("whom")?, LinkRecipients::NotSignedIn);
    let store = &request.site.store;
    let mut rows = vec![["Student", "ID", "Link"].map(String::from).to_vec()];
    for member in store.members().await? {
        let user = member.user;
        if !user.is_instructor()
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

async fn render(request: PageRequest, imported: Option<(usize, usize)>) -> HttpResult {
    page(&Roster {
        members: request.site.store.members().await?,
        viewer: request.viewer,
        imported,
    })
}

fn parse_roster(file: &[u8]) -> Result<Vec<NewUser>, String> {
    let students = read_roster(file).map_err(|error| format!("{error:#}"))?;
    if students.len() > MAX_STUDENTS {
        return Err(format!("it lists more than {MAX_STUDENTS} students"));
    }
    let mut seen = HashSet::new();
    let new_users = students.iter().zip(1..).map(|(student, number)| {
        let new_user = NewUser::new(student.id.as_deref().unwrap_or_default(), &student.name)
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
