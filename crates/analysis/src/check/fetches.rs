//! External calls that the manifest does not allow, and addresses that cannot be called.

use rea_engine::program::{Address, CallSite, Details, Located, SourceFile};
use rea_engine::runtime::{alias_position, check_parameter, find_endpoint};
use rea_engine::source::{Code, Diagnostic, Files, Slice};
use rea_engine::story::Manifest;
use rustc_hash::FxHashSet;

use super::Checker;

impl Checker<'_> {
    /// An alias that is not written out can be checked only while reading.
    pub(super) fn fetch(&mut self, at: Address, site: &CallSite) {
        let Some(position) = alias_position(site) else { return };
        let (details, alias) = (&self.program.details, &site.arguments[position]);
        let Some(written) = &alias.literal else { return };
        let endpoint = match find_endpoint(details, &written.to_string(), &mut self.suggester) {
            Ok(endpoint) => endpoint,
            Err(error) => return self.report_in(at.section, alias.span, error),
        };
        for (_, argument) in site.arguments.iter().enumerate().filter(|it| it.0 != position) {
            if let Some(name) = &argument.name
                && let Err(error) = check_parameter(endpoint, name, &mut self.suggester)
            {
                self.report_in(at.section, argument.span, error);
            }
        }
    }
}

/// What is wrong with `allowed_urls`, at its place in the manifest.
pub(super) fn endpoints(details: &Details, files: &dyn Files) -> Vec<Located> {
    let manifest = (!details.endpoints.is_empty()).then(|| Manifest::source(files)).flatten();
    let Some((path, text)) = manifest else { return Vec::new() };
    let manifest = SourceFile::new(path, text, Vec::new());
    // Parsed JSON has no spans, so each entry is searched for in the text after the previous one.
    let find = |written: &str, from: usize| {
        let quoted = serde_json::Value::from(written).to_string();
        manifest.text.slice(from..).find(&quoted).map(|at| from + at..from + at + quoted.len())
    };
    let mut from = find("allowed_urls", 0).map_or(0, |key| key.end);
    let (mut found, mut aliases) = (Vec::new(), FxHashSet::default());
    for endpoint in &details.endpoints {
        let alias = find(&endpoint.alias, from).unwrap_or(from..from);
        if let Some(flaw) = endpoint.flaw() {
            let span = find(flaw.written, from).unwrap_or(alias.clone());
            found.push(Diagnostic::new(Code::BadValue, span, flaw.message, flaw.hint));
        } else if !aliases.insert(&endpoint.alias) {
            let message = format!("the alias `{}` is listed twice", endpoint.alias);
            let hint = "The first counts. Give this one another alias.";
            found.push(Diagnostic::new(Code::Duplicate, alias.clone(), message, hint));
        }
        from = alias.end;
    }
    found.into_iter().map(|diagnostic| manifest.locate(diagnostic)).collect()
}
