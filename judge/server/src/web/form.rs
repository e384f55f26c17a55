//! The fields of a form, in either of the encodings that browsers send. Its files go to disk.

use std::sync::Arc;

use axum::extract::Request;
use axum::http::HeaderMap;
use axum::http::header::CONTENT_TYPE;
use futures_util::TryStreamExt;
use jiff::tz::TimeZone;
use multer::Multipart;
use serde::de::DeserializeOwned;
use serde::de::value::{Error, StrDeserializer};
use tempfile::TempDir;

use super::body::{self, Limit, MAX_TEXT_BYTES};
use super::error::{HttpError, HttpResult};
use crate::clock::Moment;
use crate::data_folder::DataFolder;
use crate::store::{Content, IncomingFile};
use crate::submission_rules::{MAX_FILES, SubmitError};

const MAX_FIELDS: usize = 5000;

#[derive(Clone, Default)]
pub(super) struct FormData(Arc<Fields>);

#[derive(Default)]
struct Fields {
    texts: Vec<(String, Vec<u8>)>,
    files: Vec<(String, IncomingFile)>,
    /// Holds the files.
    scratch: Option<TempDir>,
}

/// What separates the parts, if the body is a multipart form.
pub(super) fn boundary(headers: &HeaderMap) -> Option<String> {
    multer::parse_boundary(headers.get(CONTENT_TYPE)?.to_str().ok()?).ok()
}

impl FormData {
    pub(super) async fn read(
        request: Request,
        limit: Limit,
        folder: &DataFolder,
    ) -> HttpResult<Self> {
        let mut fields = Fields::default();
        match boundary(request.headers()) {
            Some(boundary) => {
                let parts = Multipart::new(body::pieces(request, limit)?, boundary);
                fields.read_parts(parts, folder).await?;
            }
            None => {
                let text = body::text(request).await?;
                let pairs = form_urlencoded::parse(&text).into_owned();
                fields
                    .texts
                    .extend(pairs.map(|(name, text)| (name, text.into())));
            }
        }
        Ok(Self(Arc::new(fields)))
    }

    /// Empty if the field is missing.
    pub(super) fn text(&self, name: &str) -> &str {
        self.texts(name).last().unwrap_or_default()
    }

    /// Every value of a field, such as those of the boxes that are ticked.
    pub(super) fn texts(&self, name: &str) -> impl Iterator<Item = &str> {
        let own = self.0.texts.iter().filter(move |(field, _)| field == name);
        own.filter_map(|(_, text)| str::from_utf8(text).ok())
    }

    /// The files that were chosen in a field.
    pub(super) fn files(&self, name: &str) -> impl Iterator<Item = &IncomingFile> {
        let own = self.0.files.iter().filter(move |(field, _)| field == name);
        own.map(|(_, file)| file)
    }

    /// The one file of the field `file`. `what` names it, if there is none.
    pub(super) fn file(&self, what: &str) -> HttpResult<&IncomingFile> {
        let file = self.files("file").next();
        file.ok_or_else(|| HttpError::bad_request(format!("choose {what}")))
    }

    /// Parses the field as a variant of the enum `T`.
    pub(super) fn choice<T: DeserializeOwned>(&self, name: &str) -> HttpResult<T> {
        T::deserialize(StrDeserializer::<Error>::new(self.text(name)))
            .map_err(|error| HttpError::bad_request(format!("in the field `{name}`: {error}")))
    }

    /// `None` if the field is empty. `what` names it in an error.
    pub(super) fn parsed<T>(
        &self,
        name: &str,
        what: &str,
        parse: impl Fn(&str) -> Result<T, String>,
    ) -> HttpResult<Option<T>> {
        let text = Some(self.text(name).trim()).filter(|text| !text.is_empty());
        let named = |why| HttpError::bad_request(format!("in {what}: {why}"));
        text.map(parse).transpose().map_err(named)
    }

    pub(super) fn deadline(&self, name: &str, what: &str) -> HttpResult<Option<Moment>> {
        self.parsed(name, what, |text| {
            Moment::deadline(text, &TimeZone::system())
        })
    }
}

impl Fields {
    async fn read_parts(
        &mut self,
        mut parts: Multipart<'_>,
        folder: &DataFolder,
    ) -> HttpResult<()> {
        let mut room = MAX_TEXT_BYTES;
        for _ in 0..MAX_FIELDS {
            let Some(mut part) = parts.next_field().await.map_err(unreadable)? else {
                return Ok(());
            };
            let field = part.name().unwrap_or_default().to_owned();
            match part.file_name().map(str::to_owned) {
                // A browser sends this for a field in which no file was chosen.
                Some(name) if name.is_empty() => {}
                Some(_) if self.files.len() == MAX_FILES => {
                    return Err(SubmitError::TooLarge.into());
                }
                Some(name) => {
                    let scratch = self.scratch.take().map_or_else(|| folder.scratch(), Ok)?;
                    let path = self
                        .scratch
                        .insert(scratch)
                        .path()
                        .join(self.files.len().to_string());
                    let bytes = body::save(part.map_err(unreadable), &path).await?;
                    let content = Content::Upload(path, bytes);
                    self.files.push((field, IncomingFile { name, content }));
                }
                None => {
                    let mut text = Vec::new();
                    while let Some(piece) = part.chunk().await.map_err(unreadable)? {
                        room = (room.checked_sub(piece.len() as u64))
                            .ok_or_else(|| Limit::Text.error())?;
                        text.extend_from_slice(&piece);
                    }
                    self.texts.push((field, text));
                }
            }
        }
        Err(HttpError::bad_request(format!(
            "a form has fewer than {MAX_FIELDS} fields"
        )))
    }
}

fn unreadable(error: multer::Error) -> HttpError {
    let own = match &error {
        multer::Error::StreamReadFailed(cause) => cause.downcast_ref().cloned(),
        _ => None,
    };
    own.unwrap_or_else(|| HttpError::bad_request(format!("the form cannot be read: {error}")))
}
