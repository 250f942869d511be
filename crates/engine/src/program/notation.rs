//! What a story says about how its own text is to be read.

use ecow::eco_format;

use super::Name;

#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Notation {
    /// The story's own word for a domain or a `context` path, and the language's. Longest first.
    pub renames: Vec<(Name, Name)>,
    /// Whether a build tool may have removed its indentation.
    pub is_minified: bool,
    /// The names with letters beyond ASCII that a Loreline story declares, sorted. Any other
    /// name in its prose ends before such a letter.
    pub declared: Vec<Name>,
}

impl Notation {
    pub const PLAIN: &Self =
        &Self { renames: Vec::new(), is_minified: false, declared: Vec::new() };

    /// `path` with the language's own word for its domain.
    pub fn canonical(&self, path: Name) -> Name {
        let renamed = self.renames.iter().find_map(|(own, canonical)| {
            let rest = path.strip_prefix(own.as_str())?;
            let is_whole = rest.starts_with('.') || (rest.is_empty() && own.contains('.'));
            is_whole.then(|| eco_format!("{canonical}{rest}"))
        });
        renamed.unwrap_or(path)
    }
}
