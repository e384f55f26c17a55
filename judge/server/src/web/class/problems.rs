//! The list of problems, and adding, replacing and removing them.

use askama::Template;
use axum::extract::Path;
use problems::archive::format;

use crate::clock::Moment;
use crate::store::{Content, Coursework, Edit};
use crate::web::body;
use crate::web::error::{HttpError, HttpResult};
use crate::web::problem_changes as changes;
use crate::web::request::PageRequest;
use crate::web::session::Viewer;
use crate::web::view::{self, page, redirect, staff_path};
use crate::window::SubmitWindow;

#[derive(Template)]
#[template(path = "class/problems.html")]
struct Page {
    viewer: Viewer,
    coursework: Coursework,
}

pub(in crate::web) async fn list(PageRequest { site, viewer, .. }: PageRequest) -> HttpResult {
    let coursework = site.store.coursework(0).await?;
    page(&Page { viewer, coursework })
}

pub(in crate::web) async fn add(request: PageRequest) -> HttpResult {
    let filename = &request.form.file("a zip")?.name;
    let name = match request.form.text("name").trim() {
        "" => format::stem(filename).unwrap_or(filename),
        name => name,
    };
    changes::check_name(name)?;
    if request
        .coursework()
        .await?
        .problems
        .iter()
        .any(|it| it.name() == name)
    {
        let why = format!(
            "there is a problem called {name}; replace it on its page, or choose another name"
        );
        return Err(HttpError::conflict(why));
    }
    upload(&request, name).await
}

pub(in crate::web) async fn replace(request: PageRequest, Path(name): Path<String>) -> HttpResult {
    upload(&request, request.problem(&name).await?.name()).await
}

async fn upload(request: &PageRequest, name: &str) -> HttpResult {
    if let Content::Upload(archive, _) = &request.form.file("a zip")?.content {
        changes::upload(&request.site, name, archive).await?;
    }
    redirect(&staff_path(name))
}

pub(in crate::web) async fn remove(request: PageRequest, Path(name): Path<String>) -> HttpResult {
    changes::remove(&request.site, &request.problem(&name).await?).await?;
    redirect("/class/problems")
}

pub(in crate::web) async fn restore(request: PageRequest, Path(name): Path<String>) -> HttpResult {
    let problem = request
        .coursework()
        .await?
        .removed
        .into_iter()
        .find(|it| it.name() == name);
    let problem =
        problem.ok_or_else(|| HttpError::not_found("no such problem has been removed"))?;
    request
        .site
        .store
        .edit(problem.id, vec![Edit::Restore])
        .await?;
    redirect(&staff_path(&name))
}
