//! Decides which files go into a package, and where.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use rea_engine::program::Program;
use rea_engine::source::{Files, MemoryFiles, StoryPath};
use rea_engine::story::layout::{
    ASSETS, EXTENSIONS, MODERATOR, STORY, find_listed, fold, is_among, is_litter,
};
use rea_engine::story::{Manifest, Relocated, Sealed, Story, TOO_MANY, WRITTEN_REA};

use super::PublishError;
use crate::contents::{Contents, Reference, Role, SHIPPED_WHOLE, is_key, references};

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
        contents: &Contents,
        sealed: &Sealed,
        output: &Path,
    ) -> Result<Self, PublishError> {
        if contents.is_too_large {
            return Err(PublishError::Unfit(TOO_MANY.into()));
        }
        let mut planner = Planner { story, sealed, moves: BTreeMap::new(), warnings: Vec::new() };
        planner.add_named(contents)?;
        let mut manifest = planner.add_listed()?;
        planner.add_unnamed(contents, output)?;
        let Planner { moves, warnings, .. } = planner;
        manifest.relocated |= moves.iter().any(|(from, to)| from != to);
        manifest.gated |=
            program.has_locks && program.sections.iter().any(|it| !it.chunk.parts.is_empty());
        let files = without_clashes(&moves)?;
        if manifest.relocated {
            check_paths(&references(program, &*story.files), &moves)?;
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
    fn add_named(&mut self, contents: &Contents) -> Result<(), PublishError> {
        for file in self.sealed.files.keys() {
            if contents.files.get(file) == Some(&Role::Source) {
                self.add(file, STORY)?;
            } else {
                self.moves.insert(file.clone(), file.clone());
            }
        }
        for (role, home) in [(Role::Translation, STORY), (Role::Media, ASSETS)] {
            contents.with_role(role).try_for_each(|file| self.add(file, home).map(drop))?;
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
        for written in Manifest::later_paths(&mut manifest.unknown) {
            self.follow(written, STORY)?;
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

    fn add_unnamed(&mut self, contents: &Contents, output: &Path) -> Result<(), PublishError> {
        let root = &self.story.root;
        // A link to a file that is sealed or withheld would give it away under another name.
        let on_disk = |file: &StoryPath| root.as_ref()?.join(file.as_str()).canonicalize().ok();
        let secret = self.sealed.files.keys().chain(&self.sealed.withheld).filter_map(on_disk);
        let barred: BTreeSet<_> = secret.chain(output.canonicalize().ok()).collect();
        let is_barred = |file: &StoryPath| on_disk(file).is_some_and(|it| barred.contains(&it));
        for (file, role) in &contents.files {
            match role {
                Role::Source | Role::Translation | Role::Media | Role::Listed | Role::Manifest => {}
                _ if is_barred(file) || self.sealed.withheld.contains(file) => {}
                Role::Possible | Role::Unnamed => _ = self.add(file, ASSETS)?,
                Role::Extra => _ = self.moves.insert(file.clone(), file.clone()),
            }
        }
        Ok(())
    }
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
fn check_paths(named: &[Reference], moves: &Moves) -> Result<(), PublishError> {
    let folded = |path: &StoryPath| StoryPath::new(&fold(path.as_str())).ok();
    let origins: BTreeMap<_, _> =
        moves.iter().filter_map(|(from, to)| Some((folded(to)?, from))).collect();
    let mut names = MemoryFiles::default();
    origins.keys().for_each(|path| names.insert(path.clone(), []));
    let package = Relocated(Arc::new(names));
    for Reference { file, written, target, .. } in named {
        let (Some(from), Some(meant)) = (moves.get(&file.path).and_then(folded), target) else {
            continue;
        };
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
