//! The secrets that identify a user: API tokens, sign-in links and sessions.

use anyhow::{Context, Result};

/// It has no `Debug` or `Display`, so that it cannot reach a log by accident.
#[derive(Clone)]
pub(crate) struct Secret(String);

impl Secret {
    /// 192 random bits, in hexadecimal.
    pub(crate) fn random() -> Result<Self> {
        let words = [random_number()?, random_number()?, random_number()?];
        Ok(Self(words.map(|word| format!("{word:016x}")).concat()))
    }

    /// Wraps text from a request, which has not been checked yet.
    pub(crate) fn from_request(text: &str) -> Self {
        Self(text.trim().to_owned())
    }

    pub(crate) fn reveal(&self) -> &str {
        &self.0
    }

    /// The address at which this secret signs its user in.
    pub(crate) fn sign_in_url(&self, site: &str) -> String {
        format!("{site}/sign-in/{}", self.0)
    }

    /// The hash that the database stores. A random secret cannot be guessed, so a fast hash will
    /// do.
    pub(crate) fn hash(&self) -> String {
        self.derive("judge-server 1 stored secret").to_string()
    }

    /// The token that a session's forms carry against cross-site requests. `==` is constant-time.
    pub(crate) fn csrf_token(&self) -> blake3::Hash {
        self.derive("judge-server 1 form key")
    }

    /// A value for one step of a sign-in through the provider, which reveals nothing of the others.
    pub(crate) fn for_provider(&self, step: &str) -> String {
        self.derive(&format!("judge-server 1 provider {step}"))
            .to_string()
    }

    fn derive(&self, purpose: &str) -> blake3::Hash {
        blake3::derive_key(purpose, self.0.as_bytes()).into()
    }
}

pub(crate) fn random_number() -> Result<u64> {
    getrandom::u64().context("the system gave no random numbers")
}
