//! What a writer is told of a package's files, before it is written and after.

use std::io::{Seek, SeekFrom};

use rea_engine::source::{StoryPath, limits};
use rea_engine::story::layout::{MODERATOR, is_among, windows_objection};
use rea_engine::story::{Manifest, Story};

use crate::export::STYLE;
use crate::{Contents, Role};

/// How many files a remark names.
const MOST_NAMED: usize = 12;

#[derive(Debug)]
pub struct Listing {
    /// The text first, and the manifest last if the story has one.
    pub files: Vec<ListedFile>,
    /// Each is a sentence without its full stop.
    pub remarks: Vec<String>,
}

#[derive(Debug)]
pub struct ListedFile {
    pub path: StoryPath,
    pub bytes: u64,
    /// Why it ships although the text never names it.
    pub mark: Option<&'static str>,
}

impl Listing {
    pub fn of(story: &Story, contents: &Contents) -> Self {
        let mut rest: Vec<_> = contents.files.iter().filter(|it| *it.1 != Role::Source).collect();
        rest.sort_by_key(|(_, role)| **role == Role::Manifest);
        let sources = contents.sources.iter().map(|path| (path, &Role::Source));
        let files = sources.chain(rest).map(|(path, role)| {
            let size =
                story.files.open(path).ok().and_then(|mut it| it.seek(SeekFrom::End(0)).ok());
            let mark = match role {
                Role::Unnamed if is_among(path, &[MODERATOR]) => Some("for the moderator"),
                Role::Unnamed => Some("never named in the text"),
                Role::Possible => Some("may be meant by a computed path"),
                Role::Extra if path.has_extension("md") => Some("shown in Rea Studio"),
                Role::Listed => Some("named in the details"),
                Role::Translation => Some("a translation"),
                Role::Source | Role::Media | Role::Extra | Role::Manifest => None,
            };
            ListedFile { path: path.clone(), bytes: size.unwrap_or_default(), mark }
        });
        Self { files: files.collect(), remarks: remarks(story, contents) }
    }

    pub fn bytes(&self) -> u64 {
        self.files.iter().map(|file| file.bytes).sum()
    }
}

fn remarks(story: &Story, contents: &Contents) -> Vec<String> {
    let mut remarks = Vec::new();
    let first = &story.entry;
    match (&story.manifest, Manifest::locate(&*story.files)) {
        (None, Some(name)) => remarks.push(format!(
            "the {name} here is not taken to describe `{first}`, which is published as a story of its own"
        )),
        (Some(manifest), Some(name)) if manifest.parts.is_empty() && contents.left_out().next().is_some() => {
            remarks.push(format!("{name} lists no parts, so it is taken to describe `{first}`"));
        }
        _ => {}
    }
    let mut remark = |words: &str, files: &mut dyn Iterator<Item = &StoryPath>| {
        remarks.extend(in_words(files).map(|files| format!("{words}: {files}")));
    };
    let words = format!("left out, since the story that starts in `{first}` does not use them");
    remark(&words, &mut contents.left_out());
    if story.manifest.is_none() {
        remark(
            "shipped as translations, going by their names",
            &mut contents.with_role(Role::Translation),
        );
    }
    let style = StoryPath::new(STYLE).and_then(|it| story.files.read(&it, limits::SOURCE_BYTES));
    let style = String::from_utf8_lossy(style.as_deref().unwrap_or_default());
    let unnamed = contents.with_role(Role::Unnamed).filter(|it| !style.contains(it.file_name()));
    let words = "shipped, although the text never names them";
    remark(words, &mut unnamed.filter(|path| !is_among(path, &[MODERATOR])));
    let words = "shipped, since a path that is worked out while reading could mean them";
    remark(words, &mut contents.with_role(Role::Possible));
    let words = "left out, although a path that is worked out while reading could mean them; \
        move them under `assets/` to ship them";
    remark(words, &mut contents.out_of_reach());
    let words = "no file was found that a path worked out while reading could mean, in";
    remark(words, &mut contents.computed.unmatched.iter());
    let objections = contents.files.keys().filter_map(|path| {
        windows_objection(path.as_str()).map(|cause| format!("rename `{path}`: {cause}"))
    });
    remarks.extend(objections.take(MOST_NAMED));
    remarks
}

/// The first few files by name, and how many more there are. `None` if there are none.
pub fn in_words<'a>(mut files: impl Iterator<Item = &'a StoryPath>) -> Option<String> {
    let named: Vec<_> = files.by_ref().take(MOST_NAMED).map(|path| format!("`{path}`")).collect();
    let more = match files.count() {
        0 => String::new(),
        count => format!(" and {count} more"),
    };
    (!named.is_empty()).then(|| named.join(", ") + &more)
}

/// Such as "812 bytes" or "1.4 MB".
pub fn in_units(bytes: u64) -> String {
    match bytes {
        1 => "1 byte".into(),
        ..1000 => format!("{bytes} bytes"),
        1000..999_500 => format!("{:.0} kB", bytes as f64 / 1e3),
        _ => format!("{:.1} MB", bytes as f64 / 1e6),
    }
}
