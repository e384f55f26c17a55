//! The pages of `judge similar`, for the submissions that count towards an assignment.

use std::sync::Arc;

use anyhow::{Context, Result};
use axum::extract::Path;
use axum::http::header::CONTENT_SECURITY_POLICY;
use axum::response::{Html, IntoResponse};
use tempfile::TempDir;

use crate::grades::grades;
use crate::problem_settings::join_inside;
use crate::store::{Assignment, Coursework, User};
use crate::web::error::{HttpError, HttpResult};
use crate::web::request::{PageRequest, assignment_in};
use crate::web::site::{Compared, Site};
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
) -> Result<Arc<TempDir>> {
    let mut cache = site.similarity_pages.lock().await;
    let cached = cache.get(&assignment.id);
    if let Some((_, pages)) = cached.filter(|_| !is_index) {
        return Ok(Arc::clone(pages));
    }
    let problems = coursework.problems_of(assignment).into_iter();
    let now = Compared {
        assignment: assignment.clone(),
        problems: problems.map(|it| (it.id, it.points)).collect(),
        students: site.store.students().await?,
        records: site.store.records_edition(assignment.id).await?,
    };
    if let Some((_, pages)) = cached.filter(|(then, _)| *then == now) {
        return Ok(Arc::clone(pages));
    }
    let pages = compare(site, coursework, assignment, &now.students).await?;
    cache.insert(assignment.id, (now, Arc::clone(&pages)));
    Ok(pages)
}

async fn compare(
    site: &Site,
    coursework: &Coursework,
    assignment: &Assignment,
    students: &[User],
) -> Result<Arc<TempDir>> {
    let records = site.store.records(students).await?;
    let grades = grades(coursework, assignment, students, &records);
    let problems = coursework.problems_of(assignment);
    let (class, mut all) = (site.folder.scratch()?, Vec::new());
    for (row, student) in students.iter().enumerate() {
        let folder = class.path().join(student.id.to_string());
        for (column, problem) in problems.iter().enumerate() {
            if let Some(id) = grades.part(row, column).attempt {
                work::write(&site.store, id, &folder.join(problem.name())).await?;
            }
        }
        if folder.exists() {
            all.push((student.for_gradebook(), folder));
        }
    }
    let pages = Arc::new(site.folder.scratch()?);
    let (title, out) = (assignment.name.clone(), Arc::clone(&pages));
    site.reading(move |reader| reader.write_similarity(&title, all, out.path()))
        .await?;
    Ok(pages)
}
