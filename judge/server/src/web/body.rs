//! Reading a request's body in pieces, up to a limit.

use std::path::Path;
use std::time::Duration;

use anyhow::Context;
use axum::body::{Body, BodyDataStream, Bytes, HttpBody};
use axum::extract::Request;
use axum::http::StatusCode;
use axum::http::header::EXPECT;
use futures_util::{Stream, StreamExt, TryStreamExt, stream};
use problems::archive::Bounds;
use tokio::fs::File;
use tokio::io::AsyncWriteExt;
use tokio::time::timeout;

use super::error::{HttpError, HttpResult};
use crate::submission_rules::{MAX_SOURCE_KIB, MAX_SUBMISSION_MIB};

/// The limits on an uploaded problem.
pub(super) const PROBLEM: Bounds = Bounds {
    archive_bytes: 2 << 30,
    file_bytes: 2 << 30,
    unpacked_bytes: 4 << 30,
    files: 50_000,
    outward_links: false,
};
/// The most that is kept in memory. It has room for the largest source with every byte escaped.
pub(super) const MAX_TEXT_BYTES: u64 = 2 << 20;
const MAX_FORM_MIB: u64 = 16;
/// Room for a form's other fields and its framing, beside its files.
const SLACK_BYTES: u64 = 256 << 10;
/// A client that is cut off while it sends sees a broken connection instead of the error. So a body
/// that is refused is read and dropped, up to this much.
const MAX_DROPPED_BYTES: usize = 128 << 20;
/// The longest wait for the next piece.
const TIMEOUT: Duration = Duration::from_secs(60);

#[derive(Clone, Copy)]
pub(super) enum Limit {
    Text,
    Submission,
    /// A roster, a gradebook or pictures.
    Form,
    Problem,
}

impl Limit {
    fn bytes(self) -> u64 {
        match self {
            Self::Text => MAX_TEXT_BYTES,
            Self::Submission => (MAX_SUBMISSION_MIB << 20) + SLACK_BYTES,
            Self::Form => MAX_FORM_MIB << 20,
            Self::Problem => PROBLEM.archive_bytes + SLACK_BYTES,
        }
    }

    pub(super) fn error(self) -> HttpError {
        let source = format!("{MAX_SOURCE_KIB} KiB for a source");
        let limit = match self {
            Self::Text => format!(
                "{source}, and {} MiB for the text of a request",
                MAX_TEXT_BYTES >> 20
            ),
            Self::Submission => format!("{source}, and {MAX_SUBMISSION_MIB} MiB for a submission"),
            Self::Form => format!("{MAX_FORM_MIB} MiB for this form"),
            Self::Problem => format!(
                "{} GiB for a problem's archive",
                PROBLEM.archive_bytes >> 30
            ),
        };
        HttpError::new(
            StatusCode::PAYLOAD_TOO_LARGE,
            format!("that is too large: the limit is {limit}"),
        )
    }
}

/// What has not been read of a body.
struct Unread {
    pieces: Option<BodyDataStream>,
    /// A client that has sent `Expect: 100-continue` sends nothing until the body is first read.
    is_coming: bool,
}

impl Drop for Unread {
    fn drop(&mut self) {
        let Some(mut pieces) = self.pieces.take().filter(|_| self.is_coming) else {
            return;
        };
        tokio::spawn(timeout(TIMEOUT, async move {
            let mut dropped = 0;
            while dropped <= MAX_DROPPED_BYTES
                && let Some(Ok(piece)) = pieces.next().await
            {
                dropped += piece.len();
            }
        }));
    }
}

/// The body's length, if the request states it.
#[derive(Clone, Copy)]
struct StatedLength(u64);

/// Lets a handler refuse a request without reading its body.
pub(super) fn droppable(request: Request) -> Request {
    let (mut head, body) = request.into_parts();
    if body.is_end_stream() {
        return Request::from_parts(head, body);
    }
    head.extensions
        .insert(StatedLength(body.size_hint().lower()));
    let unread = Unread {
        pieces: Some(body.into_data_stream()),
        is_coming: !head.headers.contains_key(EXPECT),
    };
    let pieces = stream::unfold(unread, async |mut unread| {
        unread.is_coming = true;
        let piece = unread.pieces.as_mut()?.next().await;
        unread.is_coming = piece.is_some();
        Some((piece?, unread))
    });
    Request::from_parts(head, Body::from_stream(pieces))
}

pub(super) fn pieces(
    request: Request,
    limit: Limit,
) -> HttpResult<impl Stream<Item = HttpResult<Bytes>> + Send + Unpin> {
    let stated = request.extensions().get::<StatedLength>();
    if stated.is_some_and(|length| length.0 > limit.bytes()) {
        return Err(limit.error());
    }
    let start = (request.into_body().into_data_stream(), limit.bytes());
    Ok(Box::pin(stream::try_unfold(
        start,
        move |(mut rest, room)| async move {
            let too_slow = |_| {
                HttpError::new(
                    StatusCode::REQUEST_TIMEOUT,
                    "the request took too long to arrive",
                )
            };
            let piece = timeout(TIMEOUT, rest.try_next()).await.map_err(too_slow)?;
            let Some(piece) =
                piece.map_err(|_| HttpError::bad_request("the request was cut short"))?
            else {
                return Ok(None);
            };
            let room = room
                .checked_sub(piece.len() as u64)
                .ok_or_else(|| limit.error())?;
            Ok(Some((piece, (rest, room))))
        },
    )))
}

pub(super) async fn text(request: Request) -> HttpResult<Vec<u8>> {
    let (mut pieces, mut whole) = (pieces(request, Limit::Text)?, Vec::new());
    while let Some(piece) = pieces.try_next().await? {
        whole.extend_from_slice(&piece);
    }
    Ok(whole)
}

/// Writes pieces to a new file, and returns its size.
pub(super) async fn save(
    mut pieces: impl Stream<Item = HttpResult<Bytes>> + Unpin,
    path: &Path,
) -> HttpResult<u64> {
    let cannot = "cannot save an upload";
    let (mut file, mut bytes) = (File::create_new(path).await.context(cannot)?, 0);
    while let Some(piece) = pieces.try_next().await? {
        file.write_all(&piece).await.context(cannot)?;
        bytes += piece.len() as u64;
    }
    file.flush().await.context(cannot)?;
    Ok(bytes)
}
