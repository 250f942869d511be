//! The manifest's own words for the domains of variables.

use super::Manifest;
use crate::program::{Name, Notation};
use crate::source::{FileError, normalize};

const DOMAINS: [&str; 4] = ["part", "story", "shared", "context"];
const RESERVED: [&str; 7] = ["begin", "end", "else", "elseif", "true", "false", "undefined"];

impl Manifest {
    pub(super) fn notation(&self) -> Result<Notation, FileError> {
        let mut renames: Vec<(Name, Name)> = Vec::new();
        let pairs = |key| {
            let object = self.unknown.get(key).and_then(|it| it.as_object());
            object
                .into_iter()
                .flatten()
                .filter_map(|(name, own)| Some((name.as_str(), own.as_str()?)))
        };
        for (domain, own) in pairs("domains").filter(|(it, own)| it != own && DOMAINS.contains(it))
        {
            let own = word(own, "domains")?;
            if DOMAINS.contains(&own.as_str()) || renames.iter().any(|(other, _)| *other == own) {
                return Err(FileError::Other(format!(
                    "in `domains`: two domains are called `{own}`"
                )));
            }
            renames.push((own, domain.into()));
        }
        let own_context =
            renames.iter().find(|(_, domain)| domain == "context").map(|it| it.0.clone());
        for (path, own) in pairs("context") {
            for domain in own_context.as_deref().into_iter().chain(["context"]) {
                let own = word(own, "context")?;
                renames.insert(
                    0,
                    (format!("{domain}.{own}").into(), format!("context.{path}").into()),
                );
            }
        }
        let is_minified = self.unknown.get("build").is_some_and(|build| build["minified"] == true);
        Ok(Notation { renames, is_minified, declared: Vec::new() })
    }
}

fn word(written: &str, key: &str) -> Result<Name, FileError> {
    let word = normalize(written);
    if crate::lang::is_variable_name(&word) && !RESERVED.contains(&word.as_str()) {
        return Ok(word);
    }
    Err(FileError::Other(format!("in `{key}`: `{written}` cannot be the name of a variable")))
}
