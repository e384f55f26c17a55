//! One problem's gradebook, as `judge grade --csv` writes it.

use axum::Extension;
use axum::extract::{Path, State};
use judge::Graded;
use judge::gradebook::{Gradebook, Student};

use crate::standing::Standing;
use crate::web::refusal::Outcome;
use crate::web::session::Viewer;
use crate::web::site::Shared;
use crate::web::view;

pub(in crate::web) async fn download(
    State(site): Shared,
    Extension(viewer): Extension<Viewer>,
    Path(name): Path<String>,
) -> Outcome {
    let problem = site.assignment(&viewer.user, &name).await?;
    let entries = site.store.entries(problem.id).await?;
    let standings = Standing::by_user(&entries);
    let mut gradebook = Gradebook::new(site.handout(&problem).await?.max_score);
    for user in site.store.students().await? {
        let standing = standings.get(&user.id).copied().unwrap_or_default();
        let result = match standing.counted() {
            Some(entry) => site
                .store
                .details(entry.id)
                .await?
                .and_then(|found| found.result),
            None if standing.waiting > 0 => Some(Graded::judge_error("", "not graded yet")),
            None => None,
        };
        let id = Some(user.login).filter(|login| *login != user.name);
        gradebook.add(Student::new(user.name, id), false, result.as_ref());
    }
    view::download(
        &format!("{name}.csv"),
        "text/csv; charset=utf-8",
        gradebook.to_csv(),
    )
}
