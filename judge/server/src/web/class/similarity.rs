//! The pages of `judge similar`, for the submissions that count towards an assignment.

use std::sync::Arc;

use anyhow::Context;
use axum::extract::Path;
use axum::http::header::CONTENT_SECURITY_POLICY;
use axum::response::{Html, IntoResponse};
use tempfile::TempDir;

use crate::grades::grades;
use crate::problem_settings::join_inside;
use crate::store::{Assignment, Coursework};
use crate::web::error::{HttpError, HttpResult};
use crate::web::request::{PageRequest, assignment_in};
use crate::web::site::Site;
use crate::work;

const INDEX: &str = "index.html";
/// These pages have their styles inside them, and no script.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; frame-ancestors 'none'";

pub(in crate::web) async fn show(
    request: PageRequest,
    Path((id, page)): Path<(i64, String)>,
) -> HttpResult {
    let coursework = request.coursework().await?;
    let assignment = assignment_in(&coursework, id)?;
    let pages = pages(&request.site, &coursework, assignment, page == INDEX).await?;
    let file = join_inside(pages.path(), page.as_ref()).filter(|file| file.is_file());
    let file = file.ok_or_else(|| HttpError::not_found("there is no such pair"))?;
    let html = tokio::fs::read_to_string(file)
        .await
        .context("cannot read a page")?;
    let start = format!(
        "<link rel=\"icon\" href=\"data:,\"></head>\n<body><p><a href=\"/class/assignments/{id}\">Back to the assignment</a></p>"
    );
    let html = html.replacen("</head>\n<body>", &start, 1);
    Ok(([(CONTENT_SECURITY_POLICY, POLICY)], Html(html)).into_response())
}

/// Only the index compares the class again, so that its links lead to the pairs that it listed.
async fn pages(
    site: &Site,
    coursework: &Coursework,
    assignment: &Assignment,
    is_index: bool,
) -> HttpResult<Arc<TempDir>> {
    let mut cache = site.similarity_pages.lock().await;
    if let Some((_, pages)) = cache.get(&assignment.id).filter(|_| !is_index) {
        return Ok(Arc::clone(pages));
    }
    let (students, problems) = (
        site.store.students().await?,
        coursework.problems_of(assignment),
    );
    let grades = grades(
        coursework,
        assignment,
        &students,
        &site.store.records(&students).await?,
    );
    let counted = |student| {
        let attempts = problems.iter().enumerate();
        Vec::from_iter(
            attempts
                .filter_map(|(index, it)| Some((it.name(), grades.part(student, index).attempt?))),
        )
    };
    let counted = Vec::from_iter((0..students.len()).map(counted));
    let ids = Vec::from_iter(counted.iter().flatten().map(|&(_, id)| id));
    if let Some((_, pages)) = cache
        .get(&assignment.id)
        .filter(|(compared, _)| *compared == ids)
    {
        return Ok(Arc::clone(pages));
    }

    let (class, pages, mut all) = (
        site.folder.scratch()?,
        Arc::new(site.folder.scratch()?),
        Vec::new(),
    );
    for (student, own) in students
        .iter()
        .zip(counted)
        .filter(|(_, own)| !own.is_empty())
    {
        let folder = class.path().join(student.id.to_string());
        for (problem, id) in own {
            work::write(&site.store, id, &folder.join(problem)).await?;
        }
        all.push((student.for_gradebook(), folder));
    }
    let (title, out) = (assignment.name.clone(), Arc::clone(&pages));
    site.reading(move |reader| reader.write_similarity(&title, all, out.path()))
        .await?;
    cache.insert(assignment.id, (ids, Arc::clone(&pages)));
    Ok(pages)
}
