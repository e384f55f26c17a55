//! The forms for a problem's settings, samples and statement.

use std::sync::Arc;

use askama::Template;
use axum::extract::Path;

use crate::problem_settings::{KEYS, Settings};
use crate::store::{Content, Edit, ProblemRow, checked_name};
use crate::web::error::{HttpError, HttpResult};
use crate::web::problem_changes as changes;
use crate::web::problem_info::ProblemInfo;
use crate::web::request::PageRequest;
use crate::web::session::Viewer;
use crate::web::statement::media_type;
use crate::web::view::{self, page, redirect, staff_path};

/// The most tests that are offered as samples.
const MAX_TESTS_LISTED: usize = 1000;
const MAX_FILENAME_BYTES: usize = 200;

#[derive(Template)]
#[template(path = "class/settings.html")]
struct SettingsPage<'a> {
    viewer: &'a Viewer,
    problem: &'a ProblemRow,
    info: Arc<ProblemInfo>,
    settings: &'a Settings,
    error: Option<&'a str>,
}

#[derive(Template)]
#[template(path = "class/statement.html")]
struct StatementPage {
    viewer: Viewer,
    problem: ProblemRow,
    info: Arc<ProblemInfo>,
}

pub(in crate::web) async fn settings(request: PageRequest, Path(name): Path<String>) -> HttpResult {
    let problem = request.problem(&name).await?;
    render_settings(
        &request,
        &problem,
        &Settings::from_json(&problem.version.settings)?,
        None,
    )
    .await
}

pub(in crate::web) async fn save_settings(
    request: PageRequest,
    Path(name): Path<String>,
) -> HttpResult {
    let (problem, mut settings) = (request.problem(&name).await?, Settings::default());
    for key in KEYS {
        settings
            .set(key, request.form.text(key))
            .map_err(HttpError::bad_request)?;
    }
    match changes::settings(&request.site, &problem, &settings).await {
        Ok(edit) => changes::apply(&request.site, &problem, vec![edit]).await?,
        Err(error) => {
            let page = render_settings(&request, &problem, &settings, Some(&error.message)).await?;
            return Ok(error.with_body(page));
        }
    }
    redirect(&staff_path(&name))
}

async fn render_settings(
    request: &PageRequest,
    problem: &ProblemRow,
    settings: &Settings,
    error: Option<&str>,
) -> HttpResult {
    let info = request.site.problem_info(problem).await?;
    page(&SettingsPage {
        viewer: &request.viewer,
        problem,
        info,
        settings,
        error,
    })
}

pub(in crate::web) async fn save_samples(
    request: PageRequest,
    Path(name): Path<String>,
) -> HttpResult {
    let problem = request.problem(&name).await?;
    let names = Vec::from_iter(request.form.texts("sample"));
    let edit = changes::samples(&request.site, &problem, &names).await?;
    changes::apply(&request.site, &problem, vec![edit]).await?;
    redirect(&staff_path(&name))
}

pub(in crate::web) async fn statement(
    request: PageRequest,
    Path(name): Path<String>,
) -> HttpResult {
    let problem = request.problem(&name).await?;
    let info = request.site.problem_info(&problem).await?;
    page(&StatementPage {
        viewer: request.viewer,
        problem,
        info,
    })
}

pub(in crate::web) async fn save_statement(
    request: PageRequest,
    Path(name): Path<String>,
) -> HttpResult {
    let (site, form, problem) = (&request.site, &request.form, request.problem(&name).await?);
    let (info, mut edits) = (site.problem_info(&problem).await?, Vec::new());
    // What has not been changed goes on following the problem's files.
    if form.text("title") != problem.title {
        edits.push(changes::title(form.text("title"))?);
    }
    if !form
        .text("statement")
        .lines()
        .eq(info.statement.markdown.lines())
    {
        edits.push(changes::statement(form.text("statement"))?);
    }
    for file in form.files("picture") {
        let name = file.name.rsplit(['/', '\\']).next().unwrap_or_default();
        let name = checked_name(name).map_err(HttpError::bad_request)?;
        let is_known = media_type(name.as_ref()).is_some() && name.len() <= MAX_FILENAME_BYTES;
        let (Content::Upload(path, _), true) = (&file.content, is_known) else {
            let why =
                format!("{name} is not a PNG, JPEG, GIF, WebP, SVG or PDF file with a short name");
            return Err(HttpError::bad_request(why));
        };
        let hash = site.store.put_files(vec![path.clone()]).await?.remove(0);
        edits.push(Edit::Attachment { name, hash });
    }
    changes::apply(site, &problem, edits).await?;
    redirect(&(staff_path(&name) + "/statement"))
}
