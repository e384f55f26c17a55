//! Signing in through an OpenID Connect provider, by the authorisation code flow with PKCE.
//!
//! Its functions wait for the provider, so call them where blocking is allowed.

use std::collections::HashMap;
use std::net::IpAddr;
use std::sync::LazyLock;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use openidconnect::core::{
    CoreAuthenticationFlow, CoreClient, CoreClientAuthMethod, CoreGenderClaim,
    CoreJweContentEncryptionAlgorithm, CoreJwsSigningAlgorithm, CoreProviderMetadata,
};
use openidconnect::url::Url;
use openidconnect::{
    AdditionalClaims, AuthType, AuthorizationCode, ClientId, ClientSecret, CsrfToken,
    EndpointMaybeSet, EndpointNotSet, EndpointSet, HttpRequest, HttpResponse, IdToken, IssuerUrl,
    Nonce, OAuth2TokenResponse, PkceCodeChallenge, PkceCodeVerifier, RedirectUrl, Scope,
    TokenResponse, UserInfoClaims,
};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use ureq::Agent;
use ureq::tls::{RootCerts, TlsConfig};

use crate::secret::Secret;

const TIMEOUT: Duration = Duration::from_secs(15);

/// It has no `Debug`, so that the secret cannot reach a log by accident.
#[derive(Clone, Default, Deserialize, Serialize)]
pub(crate) struct Provider {
    pub(crate) issuer: String,
    pub(crate) client_id: String,
    /// Empty for a public client.
    pub(crate) client_secret: String,
    /// The claim that holds a user's ID or sign-in name.
    pub(crate) claim: String,
    /// Those besides `openid`, with spaces between them.
    pub(crate) scopes: String,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
struct OtherClaims(HashMap<String, Value>);

impl AdditionalClaims for OtherClaims {}

type Client = CoreClient<
    EndpointSet,
    EndpointNotSet,
    EndpointNotSet,
    EndpointNotSet,
    EndpointMaybeSet,
    EndpointMaybeSet,
>;
type TokenWithAllClaims = IdToken<
    OtherClaims,
    CoreGenderClaim,
    CoreJweContentEncryptionAlgorithm,
    CoreJwsSigningAlgorithm,
>;

impl Provider {
    /// Fails unless the provider answers, and is what it says.
    pub(crate) fn check(&self, callback: &str) -> Result<()> {
        self.client(callback).map(drop)
    }

    /// Where to send a browser. It must keep `attempt`, from which all one-time values are derived.
    pub(crate) fn start(&self, callback: &str, attempt: &Secret) -> Result<String> {
        let (state, nonce) = (attempt.for_provider("state"), attempt.for_provider("nonce"));
        let scopes = self.scopes.split_whitespace().filter(|&it| it != "openid");
        let (url, ..) = (self.client(callback)?)
            .authorize_url(
                CoreAuthenticationFlow::AuthorizationCode,
                || CsrfToken::new(state),
                || Nonce::new(nonce),
            )
            .add_scopes(scopes.map(|scope| Scope::new(scope.to_owned())))
            .set_pkce_challenge(PkceCodeChallenge::from_code_verifier_sha256(&verifier(
                attempt,
            )))
            .url();
        Ok(url.into())
    }

    /// Exchanges the code that the browser brought back for the value of the claim.
    pub(crate) fn finish(&self, callback: &str, attempt: &Secret, code: String) -> Result<String> {
        let client = self.client(callback)?;
        let exchange = client.exchange_code(AuthorizationCode::new(code))?;
        // The error's source may quote the reply, and so a token.
        let tokens = (exchange.set_pkce_verifier(verifier(attempt)).request(&send))
            .map_err(|error| anyhow!("the provider did not accept the code: {error}"))?;
        let token = tokens.id_token().context("the provider sent no ID token")?;
        let token: TokenWithAllClaims = token.to_string().parse()?;
        let nonce = Nonce::new(attempt.for_provider("nonce"));
        let signed = token.claims(&client.id_token_verifier(), &nonce);
        let signed = signed.context("the provider's ID token is not valid")?;

        let mut claims = serde_json::to_value(signed)?;
        if claims.get(&self.claim).is_none() {
            let subject = Some(signed.subject().clone());
            if let Ok(request) = client.user_info(tokens.access_token().clone(), subject) {
                let info: UserInfoClaims<OtherClaims, CoreGenderClaim> = (request.request(&send))
                    .map_err(|error| {
                    anyhow!("the provider did not describe the user: {error}")
                })?;
                claims = serde_json::to_value(info)?;
            }
        }
        self.value_in(&claims)
    }

    fn value_in(&self, claims: &Value) -> Result<String> {
        ensure!(
            self.claim != "email" || claims["email_verified"] != false,
            "the provider has not verified this mail address"
        );
        match &claims[&self.claim] {
            Value::String(text) if !text.trim().is_empty() => Ok(text.clone()),
            Value::Number(number) => Ok(number.to_string()),
            _ => bail!(
                "the provider sent no claim `{}` that is a text or a number",
                self.claim
            ),
        }
    }

    /// Asks the provider each time, so that its new keys are known at once.
    fn client(&self, callback: &str) -> Result<Client> {
        let issuer = IssuerUrl::new(self.issuer.clone()).context("the issuer is not an address")?;
        let metadata = CoreProviderMetadata::discover(&issuer, &send)
            .with_context(|| format!("cannot use the provider {}", self.issuer))?;
        let methods = metadata.token_endpoint_auth_methods_supported();
        let sends_secret = match methods
            .is_none_or(|all| all.contains(&CoreClientAuthMethod::ClientSecretBasic))
        {
            true => AuthType::BasicAuth,
            false => AuthType::RequestBody,
        };
        let secret = Some(self.client_secret.clone()).filter(|secret| !secret.is_empty());
        let id = ClientId::new(self.client_id.clone());
        Ok(
            CoreClient::from_provider_metadata(metadata, id, secret.map(ClientSecret::new))
                .set_auth_type(sends_secret)
                .set_redirect_uri(RedirectUrl::new(callback.to_owned())?),
        )
    }
}

fn verifier(attempt: &Secret) -> PkceCodeVerifier {
    PkceCodeVerifier::new(attempt.for_provider("verifier"))
}

/// Secrets go only over TLS, or to this machine. No redirect is followed.
fn send(request: HttpRequest) -> Result<HttpResponse, ureq::Error> {
    static AGENT: LazyLock<Agent> = LazyLock::new(|| {
        #[expect(
            deprecated,
            reason = "the database driver uses ring too, so one library does for both"
        )]
        let _ = rustls::crypto::ring::default_provider().install_default();
        let tls = TlsConfig::builder().root_certs(RootCerts::PlatformVerifier);
        let config = Agent::config_builder()
            .tls_config(tls.build())
            .timeout_global(Some(TIMEOUT));
        config
            .max_redirects(0)
            .http_status_as_error(false)
            .build()
            .into()
    });
    let address = request.uri().to_string();
    let is_local =
        Url::parse(&address).is_ok_and(|url| is_this_machine(url.host_str().unwrap_or_default()));
    if !is_local && !address.starts_with("https:") {
        return Err(ureq::Error::RequireHttpsOnly(address));
    }
    let request = AGENT.configure_request(request);
    let request = if is_local {
        request.proxy(None)
    } else {
        request
    };
    let (head, mut body) = AGENT.run(request.build())?.into_parts();
    Ok(HttpResponse::from_parts(head, body.read_to_vec()?))
}

fn is_this_machine(host: &str) -> bool {
    let address = host.trim_matches(['[', ']']).parse::<IpAddr>();
    host == "localhost" || address.is_ok_and(|address| address.is_loopback())
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_claim_is_a_text_or_a_number_and_a_mail_address_must_not_be_unverified() {
        let value = |claim: &str, claims| {
            let provider = Provider {
                claim: claim.to_owned(),
                ..Provider::default()
            };
            provider.value_in(&claims).ok()
        };
        assert_eq!(value("number", json!({ "number": 1815 })).unwrap(), "1815");
        assert_eq!(value("email", json!({ "email": "a@b" })).unwrap(), "a@b");
        assert_eq!(
            value("email", json!({ "email": "a@b", "email_verified": false })),
            None
        );
        assert_eq!(value("uid", json!({ "uid": ["a", "b"] })), None);
        assert_eq!(value("uid", json!({ "uid": "" })), None);
    }
}
