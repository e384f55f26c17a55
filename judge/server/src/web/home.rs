//! The first page: what is due, and what has been earned.

use std::slice;

use askama::Template;
use axum::extract::State;
use axum::http::HeaderMap;
use judge::site::Grade;

use super::error::HttpResult;
use super::session::{self, Viewer};
use super::site::SiteState;
use super::view::{self, page};
use crate::clock::Moment;
use crate::grades::grades;
use crate::standing::Standing;
use crate::store::{Assignment, Coursework, ProblemRow, Records, User};
use crate::window::SubmitWindow;

#[derive(Template)]
#[template(path = "welcome.html")]
struct Welcome {
    has_provider: bool,
}

#[derive(Template)]
#[template(path = "home.html")]
struct Home<'a> {
    viewer: &'a Viewer,
    cards: Vec<Card<'a>>,
    /// The points that have been earned, and those of the assignments that have opened.
    earned: f64,
    offered: f64,
    others: Vec<(&'a ProblemRow, SubmitWindow, &'a Standing)>,
}

/// One user's part in one assignment.
pub(super) struct Card<'a> {
    pub(super) assignment: &'a Assignment,
    pub(super) window: SubmitWindow,
    pub(super) full_marks: f64,
    pub(super) total: Grade,
    pub(super) parts: Vec<(&'a ProblemRow, Grade, &'a Standing)>,
}

impl<'a> Card<'a> {
    /// The coursework must have this user's extensions.
    pub(super) fn new(
        coursework: &'a Coursework,
        assignment: &'a Assignment,
        user: &User,
        records: &'a Records,
    ) -> Self {
        let grades = grades(coursework, assignment, slice::from_ref(user), records);
        let problems = coursework.problems_of(assignment).into_iter().enumerate();
        let part = |(index, problem): (usize, &'a ProblemRow)| {
            (
                problem,
                grades.part(0, index),
                records.standing(user.id, problem.id),
            )
        };
        Self {
            assignment,
            window: SubmitWindow::of_assignment(assignment, Moment::now()),
            full_marks: grades.full_marks(),
            total: grades.total(0),
            parts: problems.map(part).collect(),
        }
    }
}

pub(super) async fn show(State(site): SiteState, headers: HeaderMap) -> HttpResult {
    let Some(viewer) = session::viewer(&site, &headers).await? else {
        let has_provider = site.store.provider().await?.is_some();
        return page(&Welcome { has_provider });
    };
    let (user, now) = (&viewer.user, Moment::now());
    let coursework = site.store.coursework_for(user).await?;
    let records = site.store.records(slice::from_ref(user)).await?;
    let cards = coursework
        .assignments
        .iter()
        .map(|it| Card::new(&coursework, it, user, &records));
    // What is due first is at the top, then what takes late work, then what closed last.
    let (mut cards, closed): (Vec<_>, Vec<_>) = cards.partition(|card| card.window.is_open());
    cards.sort_by_key(|card| matches!(card.window, SubmitWindow::Late { .. }));
    cards.extend(closed.into_iter().rev());
    let opened = || cards.iter().filter(|card| card.assignment.has_opened(now));
    let other = |problem| {
        (
            problem,
            SubmitWindow::of(problem, now),
            records.standing(user.id, problem.id),
        )
    };
    page(&Home {
        viewer: &viewer,
        earned: opened().filter_map(|card| card.total.points).sum(),
        offered: opened().map(|card| card.full_marks).sum(),
        others: coursework.other_problems().map(other).collect(),
        cards,
    })
}
