//! The addresses that a story may call, from its manifest's `allowed_urls`.

use std::fmt;

use ecow::EcoString;
use http::Uri;
use serde::{Deserialize, Serialize};

use super::{Details, Name};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Endpoint {
    pub alias: Name,
    pub url: EcoString,
    /// The only query parameters that may be sent.
    pub params: Vec<Name>,
}

/// Why an endpoint is never called.
pub struct Flaw<'a> {
    /// The text in the manifest that is at fault.
    pub written: &'a str,
    pub message: String,
    pub hint: &'static str,
}

impl Endpoint {
    /// Why the endpoint may not be called. A URL without a flaw cannot disguise its real host.
    pub fn flaw(&self) -> Option<Flaw<'_>> {
        let is_word = |name: &str| {
            !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c))
        };
        if let Some(name) = [&self.alias].into_iter().chain(&self.params).find(|it| !is_word(it)) {
            let message = format!("{name:?} cannot name an address or a parameter");
            return Some(Flaw { written: name, message, hint: "Use letters, digits and `_`." });
        }
        let (cause, hint) = address_flaw(&self.url)?;
        let message = format!("the address of `{}` {cause}", self.alias);
        Some(Flaw { written: &self.url, message, hint })
    }

    pub fn host(&self) -> String {
        let uri = self.url.parse::<Uri>().unwrap_or_default();
        uri.host().unwrap_or_default().to_owned()
    }
}

fn address_flaw(url: &str) -> Option<(&'static str, &'static str)> {
    const EXAMPLE: &str = "Write it like \"https://example.com/weather\".";
    let scheme = url.split_once("://").map(|(scheme, _)| scheme);
    if !matches!(scheme, Some("http" | "https")) {
        return Some(("does not start with `https://` or `http://`", EXAMPLE));
    }
    if url.contains(|c: char| !c.is_ascii_graphic() || c == '\\') {
        let hint = "Percent-encode it in the path, and write the host in its ASCII form.";
        return Some(("holds a space, a backslash or a character outside ASCII", hint));
    }
    if url.contains('#') {
        return Some(("has a part after `#`, which is never sent", "Remove that part."));
    }
    let uri = url.parse::<Uri>().unwrap_or_default();
    let Some(authority) = uri.authority().filter(|it| !it.host().is_empty()) else {
        return Some(("cannot be read", EXAMPLE));
    };
    if authority.as_str().contains('@') {
        let hint = "Remove all up to the `@`: it hides the real host, and any reader can see it.";
        return Some(("holds a user name or password", hint));
    }
    (authority.as_str() != authority.host() && authority.port().is_none())
        .then_some(("has a port that is not a number up to 65535", EXAMPLE))
}

impl fmt::Display for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.params[..] {
            [] => write!(f, "{}", self.url),
            params => write!(f, "{} (may send {})", self.url, params.join(", ")),
        }
    }
}

impl Details {
    /// The first endpoint with this alias.
    pub fn endpoint(&self, alias: &str) -> Option<&Endpoint> {
        self.endpoints.iter().find(|it| it.alias == alias)
    }

    /// The endpoints without a flaw, which are the ones that a reader is told about.
    pub fn valid_endpoints(&self) -> impl Iterator<Item = &Endpoint> {
        self.endpoints.iter().filter(|it| it.flaw().is_none())
    }
}

#[cfg(test)]
mod tests {
    use super::address_flaw;

    #[test]
    fn only_a_plain_web_address_is_sound() {
        for url in ["https://example.com", "http://[::1]:80/a@b?key=1", "http://localhost:8080/"] {
            assert_eq!(address_flaw(url), None, "{url}");
        }
        for (url, cause) in [
            ("file:///story.rea", "does not start"),
            ("example.com/?u=http://a", "does not start"),
            ("https://example.com@example.org/", "user name"),
            ("https://example.com\\.example.org/", "backslash"),
            ("https://ex\u{430}mple.com/", "outside ASCII"),
            ("https://example.com/\r\nHost: a", "a space"),
            ("https://example.com/#top", "after `#`"),
            ("https:///path", "cannot be read"),
            ("https://:80/", "cannot be read"),
            ("https://example.com:99999/", "port"),
        ] {
            assert!(address_flaw(url).is_some_and(|it| it.0.contains(cause)), "{url}");
        }
    }
}
