//! Lists that are shown a page at a time, so that no page grows with the term.

use serde::Deserialize;

use super::error::HttpResult;
use crate::store::{Listing, Store, SubmissionRow, User};

const SUBMISSIONS_A_PAGE: usize = 25;
const STUDENTS_A_PAGE: usize = 50;

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct PageQuery {
    /// The id of the latest submission to list.
    from: Option<i64>,
    /// The number of a page of students, from 0.
    page: usize,
    /// Part of a student's name or ID.
    name: String,
}

pub(super) struct SubmissionPage {
    pub(super) rows: Vec<SubmissionRow>,
    /// Where the next page starts.
    pub(super) older: Option<i64>,
}

pub(super) struct StudentPage {
    pub(super) students: Vec<User>,
    pub(super) name: String,
    pub(super) number: usize,
    /// How many pages there are.
    pub(super) pages: usize,
}

impl PageQuery {
    pub(super) async fn submissions(
        &self,
        store: &Store,
        listing: Listing,
    ) -> HttpResult<SubmissionPage> {
        let mut rows = store
            .submissions(listing, self.from, SUBMISSIONS_A_PAGE + 1)
            .await?;
        let older = rows.get(SUBMISSIONS_A_PAGE).map(|row| row.id);
        rows.truncate(SUBMISSIONS_A_PAGE);
        Ok(SubmissionPage { rows, older })
    }

    pub(super) async fn students(self, store: &Store) -> HttpResult<StudentPage> {
        let (mut all, wanted) = (store.students().await?, self.name.trim().to_lowercase());
        let has_it = |text: &str| wanted.is_empty() || text.to_lowercase().contains(&wanted);
        all.retain(|user| has_it(&user.name) || has_it(&user.login));
        let pages = all.len().div_ceil(STUDENTS_A_PAGE);
        let number = self.page.min(pages.saturating_sub(1));
        let students = all.into_iter().skip(number * STUDENTS_A_PAGE);
        Ok(StudentPage {
            students: students.take(STUDENTS_A_PAGE).collect(),
            name: self.name,
            number,
            pages,
        })
    }
}
