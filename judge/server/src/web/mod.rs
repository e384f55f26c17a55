//! The site. Its routes are all here, grouped by who may use them.

mod account;
mod api;
mod class;
mod fields;
mod gate;
mod handout;
mod problems;
mod refusal;
mod shield;
mod sign_in;
mod submissions;
mod view;

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use axum::Router;
use axum::extract::State;
use axum::http::HeaderMap;
use axum::http::header::{CONTENT_TYPE, HOST};
use axum::middleware::{from_fn, from_fn_with_state};
use axum::routing::{get, post};

use self::handout::Handout;
use self::refusal::{Outcome, Refusal};
use crate::admission::{self, Denial, Window};
use crate::catalog::Catalog;
use crate::clock::Moment;
use crate::store::{Assignment, Details, Draft, Store, User};

const STYLESHEET: &str = include_str!("../../assets/site.css");
const SCRIPT: &str = include_str!("../../assets/watch.js");

type Shared = State<Arc<Site>>;

pub(crate) struct Site {
    store: Store,
    catalog: Catalog,
    /// Where students reach it, if it was told.
    url: Option<String>,
    rate_limit: u32,
    /// By the problem's id and revision.
    handouts: Mutex<HashMap<(i64, String), Arc<Handout>>>,
}

#[rustfmt::skip]
pub(crate) fn router(site: Site) -> Router {
    let site = Arc::new(site);
    let instructors = Router::new()
        .route("/class", get(class::table::show))
        .route("/class/problems/{name}", get(class::problem::show))
        .route("/class/problems/{name}/schedule", post(class::problem::schedule))
        .route("/class/problems/{name}/regrade", post(class::problem::regrade))
        .route("/class/problems/{name}/gradebook.csv", get(class::gradebook::download))
        .route("/class/submissions/{id}/regrade", post(submissions::regrade))
        .route("/class/roster", get(class::roster::show).post(class::roster::import))
        .route("/class/roster/links", post(class::roster::hand_out_links))
        .route("/class/users", post(class::user::add))
        .route("/class/users/{id}", get(class::user::show))
        .route("/class/users/{id}/issue", post(class::user::issue))
        .route("/class/users/{id}/revoke", post(class::user::revoke))
        .route("/class/users/{id}/extension", post(class::user::extend))
        .route_layer(from_fn(gate::instructors));
    let signed_in = Router::new()
        .route("/problems/{name}", get(problems::show).post(problems::submit))
        .route("/problems/{name}/statement", get(problems::statement))
        .route("/submissions", get(submissions::list))
        .route("/submissions/{id}", get(submissions::show))
        .route("/submissions/{id}/source", get(submissions::source))
        .route("/account", get(account::show))
        .route("/account/issue", post(account::issue))
        .route("/sign-out", post(sign_in::leave))
        .merge(instructors)
        .route_layer(from_fn_with_state(site.clone(), gate::browsers));
    let with_token = Router::new()
        .route("/api/submissions", post(api::submit))
        .route("/api/submissions/{id}", get(api::show))
        .route_layer(from_fn_with_state(site.clone(), gate::programs));
    let stylesheet = || async { ([(CONTENT_TYPE, "text/css")], [judge::html::STYLESHEET, STYLESHEET].concat()) };
    let script = || async { ([(CONTENT_TYPE, "text/javascript")], SCRIPT) };
    Router::new()
        .route("/", get(problems::list))
        .route("/sign-in/{link}", get(sign_in::offer).post(sign_in::enter))
        .route("/healthz", get(api::health))
        .route("/site.css", get(stylesheet))
        .route("/watch.js", get(script))
        .merge(signed_in)
        .merge(with_token)
        .layer(from_fn_with_state(site.clone(), shield::around))
        .with_state(site)
}

impl Site {
    pub(crate) fn new(
        store: &Store,
        catalog: &Catalog,
        url: Option<String>,
        rate_limit: u32,
    ) -> Self {
        Self {
            store: store.clone(),
            catalog: catalog.clone(),
            url,
            rate_limit,
            handouts: Mutex::default(),
        }
    }

    /// The start of a link that is shown to whoever made this request.
    fn address(&self, headers: &HeaderMap) -> String {
        let host = headers.get(HOST).and_then(|host| host.to_str().ok());
        let guess = || format!("http://{}", host.unwrap_or("localhost"));
        self.url.clone().unwrap_or_else(guess)
    }

    fn has_tls(&self) -> bool {
        self.url
            .as_ref()
            .is_some_and(|url| url.starts_with("https:"))
    }

    async fn assignment(&self, user: &User, name: &str) -> Outcome<Assignment> {
        let all = self.store.assignments(user).await?;
        let found = all.iter().find(|problem| problem.name == name).cloned();
        found.ok_or_else(|| {
            let names = Vec::from_iter(all.iter().map(|problem| &*problem.name)).join(", ");
            Refusal::not_found(format!(
                "there is no such problem; the problems are: {names}"
            ))
        })
    }

    /// A classmate's submission looks like one that does not exist.
    async fn submission(&self, user: &User, id: &str) -> Outcome<Details> {
        let found = match id.parse() {
            Ok(id) => self.store.details(id).await?,
            Err(_) => None,
        };
        found
            .filter(|found| user.teaches() || found.entry.user_id == user.id)
            .ok_or_else(|| Refusal::not_found("you have no such submission"))
    }

    /// Takes a submission, and returns its id once it is on disk.
    async fn submit(
        &self,
        user: &User,
        problem: &Assignment,
        filename: &str,
        source: &[u8],
    ) -> Outcome<i64> {
        let at = Moment::now();
        let window = Window::of(problem, at);
        if !window.is_open() && !user.teaches() {
            return Err(Denial::Closed(window).into());
        }
        let draft = Draft {
            user: user.id,
            problem: problem.id,
            filename,
            source,
            at,
        };
        admission::check_file(&draft)?;
        let admit = |recent: &_| admission::check_pace(recent, self.rate_limit, at);
        Ok(self.store.submit(&draft, admit).await??)
    }
}
