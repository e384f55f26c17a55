//! The site. Its routes are all here, grouped by who may use them.

mod account;
mod api;
mod auth;
mod body;
mod class;
mod error;
mod form;
mod home;
mod middleware;
mod paging;
mod problem_changes;
mod problem_info;
mod problems;
mod request;
mod session;
mod sign_in;
mod site;
mod statement;
mod submissions;
mod view;

use std::sync::Arc;

use axum::Router;
use axum::http::header::CONTENT_TYPE;
use axum::middleware::from_fn_with_state;
use axum::routing::{get, post, put};

use self::auth::Guard;
use self::body::Limit;
pub(crate) use self::site::Site;
use crate::store::Role::{Assistant, Instructor, Student};

const STYLESHEET: &str = include_str!("../../assets/site.css");
const SCRIPT: &str = include_str!("../../assets/watch.js");

#[rustfmt::skip]
pub(crate) fn router(site: Site) -> Router {
    let site = Arc::new(site);
    // Each group is for one role and those above it.
    let session = |role, limit| from_fn_with_state((site.clone(), Guard { role, limit }), auth::require_session);
    let token = |role| from_fn_with_state((site.clone(), role), auth::require_token);
    let members = Router::new()
        .route("/problems/{name}", get(problems::show).post(problems::submit))
        .route("/problems/{name}/statement", get(problems::statement))
        .route("/problems/{name}/files/{number}", get(problems::file))
        .route("/submissions", get(submissions::list))
        .route("/submissions/{id}", get(submissions::show))
        .route("/submissions/{id}/source", get(submissions::source))
        .route("/submissions/{id}/code", get(submissions::code))
        .route("/account", get(account::show))
        .route("/account/issue", post(account::issue))
        .route("/sign-out", post(sign_in::sign_out))
        .route_layer(session(Student, Limit::Submission));
    let staff = Router::new()
        .route("/class", get(class::scoreboard::show))
        .route("/class/gradebook", get(class::gradebook::show).post(class::gradebook::fill))
        .route("/class/gradebook.csv", get(class::gradebook::download))
        .route("/class/problems", get(class::problems::list))
        .route("/class/problems/{name}", get(class::problem::show))
        .route("/class/problems/{name}/regrade", post(class::problem::regrade))
        .route("/class/problems/{name}/gradebook.csv", get(class::gradebook::of_problem))
        .route("/class/problems/{name}/harden", get(class::harden::show))
        .route("/class/problems/{name}/harden/trials/{id}", get(class::harden::trial))
        .route("/class/submissions/{id}/regrade", post(submissions::regrade))
        .route("/class/assignments", get(class::assignment::list))
        .route("/class/assignments/{id}", get(class::assignment::show))
        .route("/class/assignments/{id}/students/{user}", get(class::exceptions::show).post(class::exceptions::save))
        .route("/class/assignments/{id}/similarity/{*page}", get(class::similarity::show))
        .route("/class/roster", get(class::roster::show))
        .route("/class/users/{id}", get(class::user::show))
        .route("/class/users/{id}/extension", post(class::user::extend))
        .route_layer(session(Assistant, Limit::Form));
    let instructors = Router::new()
        .route("/class/problems/{name}/schedule", post(class::problem::schedule))
        .route("/class/problems/{name}/verify", post(class::problem::verify))
        .route("/class/problems/{name}/remove", post(class::problems::remove))
        .route("/class/problems/{name}/restore", post(class::problems::restore))
        .route("/class/problems/{name}/settings", get(class::editing::settings).post(class::editing::save_settings))
        .route("/class/problems/{name}/samples", post(class::editing::save_samples))
        .route("/class/problems/{name}/statement", get(class::editing::statement).post(class::editing::save_statement))
        .route("/class/problems/{name}/harden", post(class::harden::start))
        .route("/class/problems/{name}/harden/adopt", post(class::harden::adopt))
        .route("/class/problems/{name}/harden/undo", post(class::harden::undo))
        .route("/class/assignments/new", get(class::assignment_form::new).post(class::assignment_form::add))
        .route("/class/assignments/{id}/edit", get(class::assignment_form::edit).post(class::assignment_form::save))
        .route("/class/assignments/{id}/open", post(class::assignment::open))
        .route("/class/assignments/{id}/delete", post(class::assignment::delete))
        .route("/class/roster", post(class::roster::import))
        .route("/class/roster/links", post(class::roster::download_links))
        .route("/class/users", post(class::user::add))
        .route("/class/users/{id}/issue", post(class::user::issue))
        .route("/class/users/{id}/revoke", post(class::user::revoke))
        .route("/class/users/{id}/role", post(class::user::set_role))
        .route("/class/users/{id}/enrolment", post(class::user::set_enrolment))
        .route("/class/sign-in", get(class::provider::show).post(class::provider::save))
        .route_layer(session(Instructor, Limit::Form));
    let uploads = Router::new()
        .route("/class/problems", post(class::problems::add))
        .route("/class/problems/{name}/replace", post(class::problems::replace))
        .route_layer(session(Instructor, Limit::Problem));
    let members_api = Router::new()
        .route("/api/submissions", post(api::submissions::submit))
        .route("/api/submissions/{id}", get(api::submissions::show))
        .route("/api/problems", get(api::problems::list))
        .route_layer(token(Student));
    let staff_api = Router::new()
        .route("/api/problems/{name}", get(api::problems::show))
        .route("/api/problems/{name}/regrade", post(api::problems::regrade))
        .route_layer(token(Assistant));
    let instructors_api = Router::new()
        .route("/api/problems/{name}", put(api::problems::upload).patch(api::problems::change).delete(api::problems::remove))
        .route_layer(token(Instructor));
    let stylesheet = || async { ([(CONTENT_TYPE, "text/css")], [judge::html::STYLESHEET, STYLESHEET].concat()) };
    let script = || async { ([(CONTENT_TYPE, "text/javascript")], SCRIPT) };
    let public = Router::new()
        .route("/", get(home::show))
        .route("/sign-in/{link}", get(sign_in::confirm).post(sign_in::sign_in))
        .route("/sign-in/provider", get(sign_in::go_to_provider))
        .route("/sign-in/provider/callback", get(sign_in::return_from_provider))
        .route("/healthz", get(api::health))
        .route("/site.css", get(stylesheet))
        .route("/watch.js", get(script));
    [members, staff, instructors, uploads, members_api, staff_api, instructors_api]
        .into_iter()
        .fold(public, Router::merge)
        .layer(from_fn_with_state(site.clone(), middleware::wrap_request))
        .with_state(site)
}
