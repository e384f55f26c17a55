//! The site. Its routes are all here, grouped by who may use them.

mod account;
mod api;
mod auth;
mod class;
mod error;
mod form;
mod middleware;
mod problem_info;
mod problems;
mod request;
mod session;
mod sign_in;
mod site;
mod submissions;
mod view;

use std::sync::Arc;

use axum::Router;
use axum::http::header::CONTENT_TYPE;
use axum::middleware::{from_fn, from_fn_with_state};
use axum::routing::{get, post};

pub(crate) use self::site::Site;

const STYLESHEET: &str = include_str!("../../assets/site.css");
const SCRIPT: &str = include_str!("../../assets/watch.js");

#[rustfmt::skip]
pub(crate) fn router(site: Site) -> Router {
    let site = Arc::new(site);
    let instructors = Router::new()
        .route("/class", get(class::scoreboard::show))
        .route("/class/problems/{name}", get(class::problem::show))
        .route("/class/problems/{name}/schedule", post(class::problem::schedule))
        .route("/class/problems/{name}/regrade", post(class::problem::regrade))
        .route("/class/problems/{name}/gradebook.csv", get(class::gradebook::download))
        .route("/class/submissions/{id}/regrade", post(submissions::regrade))
        .route("/class/roster", get(class::roster::show).post(class::roster::import))
        .route("/class/roster/links", post(class::roster::download_links))
        .route("/class/users", post(class::user::add))
        .route("/class/users/{id}", get(class::user::show))
        .route("/class/users/{id}/issue", post(class::user::issue))
        .route("/class/users/{id}/revoke", post(class::user::revoke))
        .route("/class/users/{id}/extension", post(class::user::extend))
        .route_layer(from_fn(auth::require_instructor));
    let signed_in = Router::new()
        .route("/problems/{name}", get(problems::show).post(problems::submit))
        .route("/problems/{name}/statement", get(problems::statement))
        .route("/submissions", get(submissions::list))
        .route("/submissions/{id}", get(submissions::show))
        .route("/submissions/{id}/source", get(submissions::source))
        .route("/account", get(account::show))
        .route("/account/issue", post(account::issue))
        .route("/sign-out", post(sign_in::sign_out))
        .merge(instructors)
        .route_layer(from_fn_with_state(site.clone(), auth::require_session));
    let with_token = Router::new()
        .route("/api/submissions", post(api::submit))
        .route("/api/submissions/{id}", get(api::show))
        .route_layer(from_fn_with_state(site.clone(), auth::require_token));
    let stylesheet = || async { ([(CONTENT_TYPE, "text/css")], [judge::html::STYLESHEET, STYLESHEET].concat()) };
    let script = || async { ([(CONTENT_TYPE, "text/javascript")], SCRIPT) };
    Router::new()
        .route("/", get(problems::list))
        .route("/sign-in/{link}", get(sign_in::confirm).post(sign_in::sign_in))
        .route("/healthz", get(api::health))
        .route("/site.css", get(stylesheet))
        .route("/watch.js", get(script))
        .merge(signed_in)
        .merge(with_token)
        .layer(from_fn_with_state(site.clone(), middleware::wrap_request))
        .with_state(site)
}
