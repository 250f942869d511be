//! Which files are the story. The file tree, searching, renaming, Save As and packing all ask here.

mod computed;
mod references;

use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;

use rea_engine::lang::{is_editable, is_source, translation_files};
use rea_engine::program::Program;
use rea_engine::source::{Files, StoryPath};
use rea_engine::story::layout::{
    ASSETS, EXTENSIONS, MEDIA, MODERATOR, README, find_listed, has_any_extension, is_among,
};
use rea_engine::story::{HardLocks, Manifest, Story, presets};

use self::computed::Computed;
pub use self::references::{Reference, ReferenceKind, references};
use crate::export::STYLE;
use crate::folder::Folder;

/// The folders of a project whose files belong to it even if nothing names them.
pub const SHIPPED_WHOLE: &[&str] = &[ASSETS, MEDIA, EXTENSIONS, MODERATOR];

/// Why a file belongs to a story.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Source,
    Translation,
    /// A picture, sound or film that the text names.
    Media,
    /// The manifest names it.
    Listed,
    /// A path that is worked out while reading could mean it.
    Possible,
    /// It lies in one of a project's folders, and nothing names it.
    Unnamed,
    /// A project's README, presets or style sheet.
    Extra,
    Manifest,
}

#[derive(Clone, Default, PartialEq)]
pub struct Contents {
    /// The story's text, in the order in which it is first reached.
    pub sources: Vec<StoryPath>,
    pub files: BTreeMap<StoryPath, Role>,
    /// The rest of its folder, apart from the folders of other projects.
    pub others: Vec<StoryPath>,
    pub computed: Computed,
    /// Whether a project's folders hold more files than could be listed.
    pub is_too_large: bool,
}

impl Contents {
    /// `story` starts at its first part, and `program` is compiled from it.
    pub fn of(story: &Story, program: &Program) -> Self {
        let (files, mut contents) = (&*story.files, Self::default());
        let listing = files.list();
        let sources = program.files.iter().map(|file| file.path.clone());
        // The extensions that are built into the program are in no folder.
        contents.sources = sources.filter(|path| files.probe(path).is_ok()).collect();
        contents.add(contents.sources.clone(), Role::Source);
        if program.traits().has_translations {
            let found = program.files.iter().flat_map(|it| translation_files(&it.path, &listing));
            contents.add(found.map(|(path, _)| path.clone()), Role::Translation);
        }
        let media = references(program, files).into_iter();
        let media = media.filter(|it| it.kind == ReferenceKind::Media).filter_map(|it| it.target);
        contents.add(media, Role::Media);

        let listing = without_other_projects(listing);
        contents.computed = Computed::of(program, &listing);
        let possible = contents.computed.files.clone();
        match story.manifest.as_deref() {
            None => {
                let presets = StoryPath::new(Manifest::OLDER_FILE).ok();
                contents.add(presets.filter(|_| !story.details.presets.is_empty()), Role::Extra);
                contents.add(possible, Role::Possible);
            }
            Some(manifest) => contents.add_project(story, manifest, possible),
        }
        contents.others = listing;
        contents.others.retain(|path| !contents.files.contains_key(path));
        contents
    }

    /// A file keeps the first role that it is given.
    fn add(&mut self, paths: impl IntoIterator<Item = StoryPath>, role: Role) {
        for path in paths {
            self.files.entry(path).or_insert(role);
        }
    }

    fn add_project(&mut self, story: &Story, manifest: &Manifest, possible: BTreeSet<StoryPath>) {
        let files = &*story.files;
        let at_root = |name: &str| files.find(&StoryPath::new(name).ok()?).ok();
        self.add(Manifest::locate(files).and_then(at_root), Role::Manifest);
        let mut manifest = manifest.clone();
        let listed = listed_paths(&mut manifest).filter_map(|it| find_listed(files, it).ok());
        self.add(listed, Role::Listed);
        let presets = presets::are_possible(files).then_some(Manifest::OLDER_FILE);
        self.add([README, STYLE].into_iter().chain(presets).filter_map(at_root), Role::Extra);

        self.add(possible.into_iter().filter(|it| is_among(it, SHIPPED_WHOLE)), Role::Possible);
        let found = match &story.root {
            Some(root) => Folder::new(root).list_under(SHIPPED_WHOLE),
            None => {
                Some(files.list().into_iter().filter(|it| is_among(it, SHIPPED_WHOLE)).collect())
            }
        };
        self.is_too_large = found.is_none();
        let is_meant = |file: &StoryPath| !is_draft(file) && !is_key(file, files);
        self.add(found.into_iter().flatten().filter(is_meant), Role::Unnamed);
    }

    /// The files that a project's computed paths could mean, and that lie outside its folders.
    pub fn out_of_reach(&self) -> impl Iterator<Item = &StoryPath> {
        self.computed.files.iter().filter(|path| !self.files.contains_key(path))
    }

    pub fn with_role(&self, role: Role) -> impl Iterator<Item = &StoryPath> {
        self.files.iter().filter(move |(_, own)| **own == role).map(|(path, _)| path)
    }

    /// The stories, extensions and modules in its folder that are no part of it.
    pub fn left_out(&self) -> impl Iterator<Item = &StoryPath> {
        self.others.iter().filter(|path| is_editable(path))
    }
}

/// Every place in a manifest that may name a file. The moderator's instructions may be text.
pub fn listed_paths(manifest: &mut Manifest) -> impl Iterator<Item = &mut String> {
    let Manifest { parts, plugins, assets, cover, moderator, unknown, .. } = manifest;
    let for_moderator = moderator.iter_mut().flat_map(|moderator| {
        moderator.assets.iter_mut().map(|it| &mut it.file).chain(&mut moderator.instructions)
    });
    let listed = parts.iter_mut().chain(plugins).chain(assets).map(|it| &mut it.file);
    listed.chain(cover).chain(for_moderator).chain(Manifest::later_paths(unknown))
}

fn without_other_projects(mut listing: Vec<StoryPath>) -> Vec<StoryPath> {
    let manifests = listing.iter().filter(|path| path.file_name() == Manifest::FILE);
    let projects: BTreeSet<_> = manifests.filter_map(|path| path.folders().last()).collect();
    listing.retain(|path| !path.folders().any(|folder| projects.contains(&folder)));
    listing
}

/// Source that the story does not use, an editor's backup, or an earlier package or its locks.
fn is_draft(file: &StoryPath) -> bool {
    let is_unused_source = is_source(file) && !is_among(file, &[MODERATOR]);
    let name = file.file_name();
    is_unused_source
        || name.ends_with(['~', '#'])
        || name.starts_with("~$")
        || has_any_extension(file, &["bak", "orig", "swp", "tmp", "reast", HardLocks::EXTENSION])
}

/// Known by its content, since it may have any name.
pub fn is_key(file: &StoryPath, files: &dyn Files) -> bool {
    let mut start = Vec::new();
    _ = files.open(file).map(|reader| reader.take(256).read_to_end(&mut start));
    let is_header = |line: &str| line.contains("-----BEGIN") && line.contains("PRIVATE KEY-----");
    String::from_utf8_lossy(&start).lines().any(is_header)
}
