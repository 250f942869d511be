//! Makes a story's external call. Whoever uses this has the reader's consent.

use std::net::IpAddr;
use std::sync::Arc;

use rea_engine::program::{Details, Value};
use rea_engine::runtime::Request;
use rea_engine::source::{limits, read_limited};
use ureq::tls::TlsConfig;
use ureq::{Agent, Proxy};

/// The JSON reply, or `undefined` after any failure. It blocks for up to `limits::CALL_TIME`.
pub fn fetch(details: &Details, request: &Request) -> Value {
    get(details, request).into()
}

fn get(details: &Details, request: &Request) -> Option<Value> {
    let endpoint = request.endpoint(details).ok()?;
    let params = request.params.iter().map(|(name, value)| (name.as_str(), value.as_str()));
    let call = agent(&endpoint.host()).get(endpoint.url.as_str()).query_pairs(params);
    let response = call.call().ok().filter(|it| it.status().is_success())?;
    let body = read_limited(response.into_body().into_reader(), limits::REPLY_BYTES).ok()?;
    Value::from_plain_json(str::from_utf8(&body).ok()?).ok()
}

/// A new one for each call, so that nothing links one call to the next.
fn agent(host: &str) -> Agent {
    #[allow(deprecated, reason = "ring has no post-quantum key exchange, but is sound otherwise")]
    let ring = Arc::new(rustls::crypto::ring::default_provider());
    let address = host.trim_matches(['[', ']']).parse::<IpAddr>();
    let is_this_computer = host == "localhost" || address.is_ok_and(|it| it.is_loopback());
    Agent::config_builder()
        .tls_config(TlsConfig::builder().unversioned_rustls_crypto_provider(ring).build())
        .proxy(Proxy::try_from_env().filter(|_| !is_this_computer))
        .max_redirects(0)
        .timeout_global(Some(limits::CALL_TIME))
        .user_agent("rea-studio")
        .accept("application/json")
        .build()
        .new_agent()
}
