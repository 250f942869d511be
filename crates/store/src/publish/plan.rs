//! Decides which files go into a package, and where.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use rea_engine::lang::{is_source, translation_files};
use rea_engine::program::{Program, SourceFile};
use rea_engine::source::{Files, MemoryFiles, StoryPath};
use rea_engine::story::layout::{
    ASSETS, EXTENSIONS, MEDIA, MODERATOR, README, STORY, find_listed, fold, has_any_extension,
    is_among, is_litter,
};
use rea_engine::story::{
    HardLocks, Manifest, Relocated, Sealed, Story, TOO_MANY, WRITTEN_REA, presets,
};

use super::PublishError;
use crate::folder::Folder;

/// The folders whose files ship even if nothing names them.
const SHIPPED_WHOLE: &[&str] = &[ASSETS, MEDIA, EXTENSIONS, MODERATOR];
/// Where the extensions that are built into the program seem to lie.
const STANDARD: &str = "std";

pub struct Plan {
    /// For each path in the package, the story's file that goes there.
    pub files: BTreeMap<StoryPath, StoryPath>,
    /// Complete but for its hashes.
    pub manifest: Manifest,
    pub warnings: Vec<String>,
}

impl Plan {
    pub fn new(
        story: &Story,
        program: &Program,
        sealed: &Sealed,
        output: &Path,
    ) -> Result<Self, PublishError> {
        let mut planner = Planner { story, sealed, moves: BTreeMap::new(), warnings: Vec::new() };
        planner.add_sources(program)?;
        let named = named_files(program, &*story.files);
        for (_, _, file) in &named {
            planner.add(file, ASSETS)?;
        }
        let mut manifest = planner.add_listed()?;
        planner.add_unnamed(output)?;
        let Planner { moves, warnings, .. } = planner;
        manifest.relocated |= moves.iter().any(|(from, to)| from != to);
        let files = without_clashes(&moves)?;
        if manifest.relocated {
            check_paths(&named, &moves)?;
        }
        Ok(Self { files, manifest, warnings })
    }
}

/// For each of the story's files that ships, its path in the package.
type Moves = BTreeMap<StoryPath, StoryPath>;

struct Planner<'a> {
    story: &'a Story,
    sealed: &'a Sealed,
    moves: Moves,
    warnings: Vec<String>,
}

impl Planner<'_> {
    fn add_sources(&mut self, program: &Program) -> Result<(), PublishError> {
        let sources: BTreeSet<_> = program.files.iter().map(|file| &file.path).collect();
        for file in self.sealed.files.keys().filter(|file| !is_standard(file, &*self.story.files)) {
            if sources.contains(file) {
                self.add(file, STORY)?;
            } else {
                self.moves.insert(file.clone(), file.clone());
            }
        }
        if program.traits().has_translations {
            let listing = self.story.files.list();
            for (file, _) in sources.iter().flat_map(|source| translation_files(source, &listing)) {
                self.add(file, STORY)?;
            }
        }
        Ok(())
    }

    /// Ships a file that the story needs, moved under `home` unless it is in a usual folder.
    /// Returns its path in the package.
    fn add(&mut self, file: &StoryPath, home: &str) -> Result<StoryPath, PublishError> {
        if let Some(moved) = self.moves.get(file) {
            return Ok(moved.clone());
        }
        if self.sealed.withheld.contains(file) {
            return Ok(file.clone());
        }
        if is_litter(file.as_str()) || is_key(file, &*self.story.files) {
            return Err(PublishError::Unfit(format!(
                "the story uses `{file}`, but hidden files and keys are never published"
            )));
        }
        let in_place = if home == STORY { &[STORY, EXTENSIONS] } else { SHIPPED_WHOLE };
        let moved = if is_among(file, in_place) { file.clone() } else { file.under(home) };
        self.moves.insert(file.clone(), moved.clone());
        Ok(moved)
    }

    /// Ships what the manifest names, and gives the manifest with the new paths.
    fn add_listed(&mut self) -> Result<Manifest, PublishError> {
        let mut manifest = self.story.manifest.as_deref().cloned().unwrap_or_default();
        manifest.rea.get_or_insert_with(|| WRITTEN_REA.into());
        if manifest.parts.is_empty() {
            manifest.parts.push(self.story.entry.to_string().into());
        }
        for listed in manifest.parts.iter_mut().chain(&mut manifest.plugins) {
            self.follow(&mut listed.file, STORY)?;
        }
        for written in manifest.assets.iter_mut().map(|it| &mut it.file).chain(&mut manifest.cover)
        {
            self.follow(written, ASSETS)?;
        }
        if let Some(moderator) = &mut manifest.moderator {
            // The instructions may be the text itself.
            let is_file = |it: &&mut String| find_listed(&*self.story.files, it).is_ok();
            let instructions = moderator.instructions.as_mut().filter(is_file);
            for written in moderator.assets.iter_mut().map(|it| &mut it.file).chain(instructions) {
                self.follow(written, MODERATOR)?;
            }
        }
        Ok(manifest)
    }

    /// A missing file stays listed, so that the assets after it keep their numbers.
    fn follow(&mut self, written: &mut String, home: &str) -> Result<(), PublishError> {
        match find_listed(&*self.story.files, written) {
            Ok(file) => *written = self.add(&file, home)?.to_string(),
            Err(cause) => {
                self.warnings
                    .push(format!("cannot read `{written}`, which the manifest names: {cause}"));
            }
        }
        Ok(())
    }

    fn add_unnamed(&mut self, output: &Path) -> Result<(), PublishError> {
        let Story { files, root, .. } = self.story;
        let mut found = match root {
            Some(root) => Folder::new(root).list_under(SHIPPED_WHOLE),
            None => {
                Some(files.list().into_iter().filter(|it| is_among(it, SHIPPED_WHOLE)).collect())
            }
        }
        .ok_or_else(|| PublishError::Unfit(TOO_MANY.into()))?;
        let presets = presets::are_possible(&**files).then_some(Manifest::OLDER_FILE);
        let at_root = [README].into_iter().chain(presets);
        found.extend(at_root.filter_map(|name| files.find(&StoryPath::new(name).ok()?).ok()));

        // A link to a file that is sealed or withheld would give it away under another name.
        let on_disk = |file: &StoryPath| root.as_ref()?.join(file.as_str()).canonicalize().ok();
        let secret = self.sealed.files.keys().chain(&self.sealed.withheld).filter_map(on_disk);
        let barred: BTreeSet<_> = secret.chain(output.canonicalize().ok()).collect();
        for file in found {
            let is_barred = self.sealed.withheld.contains(&file)
                || on_disk(&file).is_some_and(|real| barred.contains(&real));
            if !is_barred && !is_draft(&file) && !is_key(&file, &**files) {
                self.moves.entry(file.clone()).or_insert(file);
            }
        }
        Ok(())
    }
}

/// A file of the story, a path as it is written there, and the file that this means.
type Naming<'a> = (&'a StoryPath, &'a str, StoryPath);

fn named_files<'a>(program: &'a Program, files: &dyn Files) -> Vec<Naming<'a>> {
    let named_in = |file: &'a SourceFile| {
        let media = file.chunks.iter().flat_map(|placed| &placed.chunk.media).map(|(_, it)| it);
        let paths: BTreeSet<_> = media.chain(file.includes.keys()).collect();
        paths.into_iter().filter_map(move |written| {
            Some((&file.path, written.as_str(), files.resolve(written, &file.path).ok()?))
        })
    };
    program.files.iter().flat_map(named_in).collect()
}

fn without_clashes(moves: &Moves) -> Result<BTreeMap<StoryPath, StoryPath>, PublishError> {
    let mut taken = BTreeMap::new();
    for (from, to) in moves {
        if to.as_str().contains(char::is_control) {
            let cause = format!("the name {:?} has a control character; rename it", from.as_str());
            return Err(PublishError::Unfit(cause));
        }
        // Most readers' computers would take names that differ in case for one file.
        if let Some(other) = taken.insert(fold(to.as_str()), from) {
            return Err(mistakable(from, other));
        }
    }
    Ok(moves.iter().map(|(from, to)| (to.clone(), from.clone())).collect())
}

/// Every path in the text must still lead to the same file after the move.
fn check_paths(named: &[Naming], moves: &Moves) -> Result<(), PublishError> {
    let folded = |path: &StoryPath| StoryPath::new(&fold(path.as_str())).ok();
    let origins: BTreeMap<_, _> =
        moves.iter().filter_map(|(from, to)| Some((folded(to)?, from))).collect();
    let mut names = MemoryFiles::default();
    origins.keys().for_each(|path| names.insert(path.clone(), []));
    let package = Relocated(Arc::new(names));
    for (from, written, meant) in named {
        let Some(from) = moves.get(from).and_then(folded) else { continue };
        let found = package.resolve(&fold(written), &from).ok().and_then(|it| origins.get(&it));
        if let Some(other) = found.filter(|found| **found != meant) {
            return Err(mistakable(meant, other));
        }
    }
    Ok(())
}

fn mistakable(one: &StoryPath, other: &StoryPath) -> PublishError {
    PublishError::Unfit(format!(
        "in a package, `{one}` would be mistaken for `{other}`; rename one of them"
    ))
}

fn is_standard(file: &StoryPath, files: &dyn Files) -> bool {
    file.within(STANDARD).is_some() && files.probe(file).is_err()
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
fn is_key(file: &StoryPath, files: &dyn Files) -> bool {
    let mut start = Vec::new();
    _ = files.open(file).map(|reader| reader.take(256).read_to_end(&mut start));
    let is_header = |line: &str| line.contains("-----BEGIN") && line.contains("PRIVATE KEY-----");
    String::from_utf8_lossy(&start).lines().any(is_header)
}
