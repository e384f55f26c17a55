//! The fields of a form, in either of the encodings that browsers send.

use std::collections::HashMap;
use std::sync::Arc;

use axum::Form;
use axum::body::Bytes;
use axum::extract::{FromRequest, Multipart, Request};
use axum::http::header::CONTENT_TYPE;
use jiff::tz::TimeZone;
use serde::de::DeserializeOwned;
use serde::de::value::{Error, StrDeserializer};

use super::error::{HttpError, HttpResult};
use crate::clock::Moment;

#[derive(Clone, Default)]
pub(super) struct FormData(Arc<HashMap<String, Field>>);

struct Field {
    filename: Option<String>,
    content: Bytes,
}

impl FormData {
    pub(super) async fn read(request: Request) -> Option<Self> {
        let kind = request.headers().get(CONTENT_TYPE);
        let fields = match kind.is_some_and(|kind| kind.as_bytes().starts_with(b"multipart/")) {
            true => read_multipart(request).await,
            false => read_urlencoded(request).await,
        };
        Some(Self(Arc::new(fields?)))
    }

    /// Empty if the field is missing.
    pub(super) fn text(&self, name: &str) -> &str {
        let field = self.0.get(name);
        field
            .and_then(|field| str::from_utf8(&field.content).ok())
            .unwrap_or_default()
    }

    /// The name and the content, if a file was chosen.
    pub(super) fn file(&self, name: &str) -> Option<(&str, &[u8])> {
        let field = self.0.get(name)?;
        let filename = field.filename.as_deref().filter(|name| !name.is_empty())?;
        Some((filename, &field.content))
    }

    /// Parses the field as a variant of the enum `T`.
    pub(super) fn choice<T: DeserializeOwned>(&self, name: &str) -> HttpResult<T> {
        T::deserialize(StrDeserializer::<Error>::new(self.text(name)))
            .map_err(|error| HttpError::bad_request(format!("in the field `{name}`: {error}")))
    }

    /// `None` if the field is empty.
    pub(super) fn deadline(&self, name: &str) -> HttpResult<Option<Moment>> {
        let text = Some(self.text(name)).filter(|text| !text.trim().is_empty());
        let deadline = text.map(|text| Moment::deadline(text, &TimeZone::system()));
        deadline.transpose().map_err(HttpError::bad_request)
    }
}

async fn read_multipart(request: Request) -> Option<HashMap<String, Field>> {
    let mut parts = Multipart::from_request(request, &()).await.ok()?;
    let mut fields = HashMap::new();
    while let Some(part) = parts.next_field().await.ok()? {
        let name = part.name()?.to_owned();
        let filename = part.file_name().map(str::to_owned);
        let content = part.bytes().await.ok()?;
        fields.insert(name, Field { filename, content });
    }
    Some(fields)
}

async fn read_urlencoded(request: Request) -> Option<HashMap<String, Field>> {
    let form = Form::<Vec<(String, String)>>::from_request(request, &()).await;
    let fields = form.ok()?.0.into_iter().map(|(name, text)| {
        let (filename, content) = (None, text.into());
        (name, Field { filename, content })
    });
    Some(fields.collect())
}
