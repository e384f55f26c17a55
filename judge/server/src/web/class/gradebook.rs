//! One problem's gradebook, as `judge grade --csv` writes it.

use axum::extract::Path;
use judge::Graded;
use judge::gradebook::{Gradebook, Student};

use crate::score::ProblemScore;
use crate::web::error::HttpResult;
use crate::web::request::PageRequest;
use crate::web::view;

pub(in crate::web) async fn download(request: PageRequest, Path(name): Path<String>) -> HttpResult {
    let (site, problem) = (&request.site, request.problem(&name).await?);
    let submissions = site.store.submissions_to(problem.id).await?;
    let scores = ProblemScore::by_user(&submissions);
    let mut gradebook = Gradebook::new(site.problem_info(&problem).await?.max_score);
    for user in site.store.students().await? {
        let score = scores.get(&user.id).copied().unwrap_or_default();
        let result = match score.for_gradebook() {
            Some(submission) => {
                let details = site.store.details(submission.id).await?;
                details.and_then(|details| details.result)
            }
            None if score.waiting > 0 => Some(Graded::judge_error("", "not graded yet")),
            None => None,
        };
        let id = Some(user.login).filter(|login| *login != user.name);
        gradebook.add(Student::new(user.name, id), false, result.as_ref());
    }
    view::download(&format!("{name}.csv"), view::CSV, gradebook.to_csv())
}
