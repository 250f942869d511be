//! Where a story keeps what, and which names mean the same file.

use icu::casemap::CaseMapper;

use crate::source::{FileError, Files, StoryPath, normalize};

pub const STORY: &str = "story";
pub const ASSETS: &str = "assets";
pub const MEDIA: &str = "media";
pub const EXTENSIONS: &str = "extensions";
pub const MODERATOR: &str = "moderator";
pub const README: &str = "README.md";

/// Where parts lie, in the current layout and in the older one.
pub const PART_FOLDERS: &[&str] = &[STORY, "parts"];

pub fn is_among(file: &StoryPath, folders: &[&str]) -> bool {
    folders.iter().any(|folder| file.within(folder).is_some())
}

pub fn has_any_extension(file: &StoryPath, extensions: &[&str]) -> bool {
    extensions.iter().any(|extension| file.has_extension(extension))
}

/// What a name has in common with its spellings in other letter cases and Unicode forms.
pub fn fold(name: &str) -> String {
    if name.is_ascii() {
        return name.to_ascii_lowercase();
    }
    normalize(&CaseMapper::new().fold_string(&normalize(name))).into()
}

/// Whether a path is hidden, or is what a file manager leaves behind.
pub fn is_litter(path: &str) -> bool {
    const LITTER: [&str; 3] = ["__MACOSX", "Thumbs.db", "desktop.ini"];
    path.split('/')
        .any(|name| name.starts_with('.') || LITTER.iter().any(|it| it.eq_ignore_ascii_case(name)))
}

/// Why Windows could not give a file or folder this path, if it could not.
pub fn windows_objection(path: &str) -> Option<String> {
    let is_device = |name: &str| {
        let stem = name.split('.').next().unwrap_or_default().trim_end().to_ascii_uppercase();
        let number = stem.strip_prefix("COM").or(stem.strip_prefix("LPT"));
        ["CON", "PRN", "AUX", "NUL"].contains(&&*stem)
            || number.is_some_and(|it| matches!(it.as_bytes(), [b'1'..=b'9']))
    };
    path.split('/').find_map(|name| match name.chars().find(|c| is_barred_in_names(*c)) {
        Some(c) => Some(format!("Windows allows no `{}` in a name", c.escape_debug())),
        None if name.ends_with(['.', ' ']) => {
            Some("Windows allows no dot or space at the end of a name".into())
        }
        None => is_device(name).then(|| format!("Windows keeps the name `{name}` for a device")),
    })
}

pub fn is_barred_in_names(c: char) -> bool {
    c.is_control() || r#"/\:*?"<>|"#.contains(c)
}

/// A manifest names a file from the root, or else from one of the usual folders.
pub fn find_listed(files: &dyn Files, written: &str) -> Result<StoryPath, FileError> {
    let path = StoryPath::new(written)?;
    files.find(&path).or_else(|cause| {
        let mut folders = PART_FOLDERS.iter().chain(&[EXTENSIONS, ASSETS, MEDIA, MODERATOR]);
        folders.find_map(|folder| files.find(&path.under(folder)).ok()).ok_or(cause)
    })
}
