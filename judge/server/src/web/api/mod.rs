//! The JSON API.

pub(super) mod problems;
pub(super) mod submissions;

use axum::Json;
use axum::extract::State;
use axum::response::IntoResponse;
use serde_json::json;

use super::error::HttpResult;
use super::site::SiteState;

pub(super) async fn health(State(site): SiteState) -> HttpResult {
    let (queued, running) = site.store.queue_counts().await?;
    Ok(Json(json!({ "status": "ok", "queued": queued, "running": running })).into_response())
}
