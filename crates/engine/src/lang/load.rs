//! Reads and compiles the files that a story is made of, then links them.

use std::sync::Arc;

use ecow::EcoString;
use rustc_hash::{FxHashMap, FxHashSet};

use super::loreline::{self, Translations};
use super::module::{self, Interface};
use super::rea;
use super::sections::compile_sections;
use crate::program::{
    Component, Details, FileId, Language, Notation, PlacedChunk, Program, SourceFile,
};
use crate::source::{FileError, Files, StoryPath, decode, limits};

/// A file that the story needs, and that cannot be read.
#[derive(Debug, thiserror::Error)]
#[error("cannot read {path}: {cause}")]
pub struct Unreadable {
    pub path: StoryPath,
    pub cause: FileError,
}

/// Whether a story can start in this file.
pub fn is_source(path: &StoryPath) -> bool {
    path.has_extension(Language::of(path).traits().extension)
}

pub fn is_module(path: &StoryPath) -> bool {
    path.has_extension("reac")
}

/// Whether the file is a story, an extension or a module.
pub fn is_editable(path: &StoryPath) -> bool {
    is_source(path) || is_importable(path)
}

fn is_importable(path: &StoryPath) -> bool {
    path.has_extension("rext") || is_module(path)
}

pub(super) fn read_source(files: &dyn Files, path: &StoryPath) -> Result<String, FileError> {
    Ok(decode(files.read(path, limits::SOURCE_BYTES)?)?.0)
}

fn left_out<T>() -> Result<T, FileError> {
    Err(FileError::Other(Component::LEFT_OUT.into()))
}

/// How to build a program.
pub struct Build<'a> {
    pub files: &'a dyn Files,
    /// An earlier build with the same `highlights`, whose unchanged chunks are reused.
    pub previous: Option<&'a Program>,
    /// Whether to keep what an editor needs for colouring.
    pub highlights: bool,
}

impl Build<'_> {
    /// Mistakes in the story do not fail the build: `analysis::check` lists them.
    pub fn run(&self, entry: &StoryPath, details: Details) -> Result<Program, Unreadable> {
        // What a Loreline story declares is known once it is loaded, and seldom changes.
        let declared = self.previous.map(|it| it.notation.declared.clone()).unwrap_or_default();
        let mut notation = Notation { declared, ..details.notation.clone() };
        let mut loaded = self.load(entry, &details, &notation)?;
        let declared = loreline::names_beyond_ascii(&loaded.0);
        if declared != notation.declared {
            notation.declared = declared;
            loaded = self.load(entry, &details, &notation)?;
        }
        let mut program = Program::link(loaded.0, loaded.1, details);
        program.notation = notation;
        Ok(program)
    }

    /// The files, and which of them are plugins.
    fn load(
        &self,
        entry: &StoryPath,
        details: &Details,
        notation: &Notation,
    ) -> Result<(Vec<SourceFile>, Vec<FileId>), Unreadable> {
        let mut loader = Loader {
            build: self,
            details,
            notation,
            files: Vec::new(),
            ids: FxHashMap::default(),
            open: Vec::new(),
            unreadable_translation: None,
            modules: FxHashMap::default(),
        };
        let mut load = |path: &StoryPath| {
            loader.file(path.clone()).map_err(|cause| Unreadable { path: path.clone(), cause })
        };
        let first = load(entry)?;
        let plugins: Vec<_> = details.plugins.iter().map(&mut load).collect::<Result<_, _>>()?;
        let listed: Vec<_> = details.parts.iter().map(&mut load).collect::<Result<_, _>>()?;
        details.extensions.iter().try_for_each(|path| load(path).map(drop))?;
        loader.join_parts(first, listed, &plugins);
        if let Some((path, cause)) = loader.unreadable_translation {
            return Err(Unreadable { path, cause });
        }
        Ok((loader.files, plugins))
    }
}

type Module = (FileId, Arc<Interface>);

struct Loader<'a> {
    build: &'a Build<'a>,
    details: &'a Details,
    notation: &'a Notation,
    files: Vec<SourceFile>,
    ids: FxHashMap<StoryPath, FileId>,
    /// The chain of includes being followed.
    open: Vec<FileId>,
    unreadable_translation: Option<(StoryPath, FileError)>,
    /// Keyed by file name, as saves identify modules. The value is `None` while it is loading.
    modules: FxHashMap<EcoString, (StoryPath, Option<Module>)>,
}

impl Loader<'_> {
    fn file(&mut self, path: StoryPath) -> Result<FileId, FileError> {
        match self.ids.get(&path) {
            Some(id) if self.open.contains(id) => return Err(FileError::Cycle),
            Some(id) => return Ok(*id),
            None if self.open.len() > limits::NESTING => return Err(FileError::TooDeep),
            None => {}
        }
        if is_module(&path) || self.details.runs_alone {
            return self.module(path).map(|(id, _)| id);
        }
        let language = Language::of(&path);
        if self.files.first().is_some_and(|first| Language::of(&first.path) != language) {
            return Err(FileError::Other("a story cannot mix Rea and Loreline".into()));
        }
        match language {
            Language::Rea => self.rea_file(path),
            Language::Loreline => self.loreline_file(path, None),
        }
    }

    fn rea_file(&mut self, path: StoryPath) -> Result<FileId, FileError> {
        if !Component::Rea.is_built_in() {
            return left_out();
        }
        let text = match rea::standard_extension(path.as_str()) {
            Some(text) => text.to_owned(),
            None => read_source(self.build.files, &path)?,
        };
        let (is_extension, highlights) = (path.has_extension("rext"), self.build.highlights);
        let notation = self.notation;
        let section = |rest: &str| rea::section(rest, notation, is_extension, highlights);
        let chunks = compile_sections(&text, self.previous(&path), section);
        let id = self.add(SourceFile::new(path, text, chunks));
        self.open.push(id);
        self.follow_includes(id);
        self.open.pop();
        self.look_for_media(id);
        Ok(id)
    }

    fn previous(&self, path: &StoryPath) -> Option<&SourceFile> {
        let previous = self.build.previous.filter(|it| it.notation == *self.notation)?;
        Some(previous.file(previous.file_id(path)?)).filter(|file| !file.is_translated)
    }

    fn add(&mut self, file: SourceFile) -> FileId {
        let id = FileId(self.files.len() as u32);
        self.ids.insert(file.path.clone(), id);
        self.files.push(file);
        id
    }

    /// Loads a Loreline file and those it imports, each once however often it is named.
    fn loreline_file(
        &mut self,
        path: StoryPath,
        importer: Option<&Translations>,
    ) -> Result<FileId, FileError> {
        match self.ids.get(&path) {
            Some(id) => return Ok(*id),
            None if self.open.len() > limits::NESTING => return Err(FileError::TooDeep),
            None => {}
        }
        if !Component::Loreline.is_built_in() {
            return left_out();
        }
        let files = self.build.files;
        let text = read_source(files, &path)?;
        let (translations, unreadable) =
            Translations::read(files, &path, &self.details.translation, importer);
        let previous = self.previous(&path).filter(|_| translations.is_empty());
        let (notation, highlights) = (self.notation, self.build.highlights);
        let chunks = compile_sections(&text, previous, |rest: &str| {
            loreline::section(rest, notation, &translations, highlights)
        });
        let imports = chunks.iter().flat_map(|placed| &placed.chunk.imports);
        let imports = Vec::from_iter(imports.map(|import| import.path.clone()));
        let mut file = SourceFile::new(path.clone(), text, chunks);
        file.is_translated = !translations.is_empty();
        self.unreadable_translation = self.unreadable_translation.take().or(unreadable);
        let id = self.add(file);
        self.open.push(id);
        for written in imports {
            // An import's path is relative to the file that it stands in.
            let found = path.sibling(&written).and_then(|it| files.find(&it));
            let imported = found.and_then(|path| self.loreline_file(path, Some(&translations)));
            self.note(id, written, imported);
        }
        self.open.pop();
        Ok(id)
    }

    /// Loads a class module. Its imports come first, since it is compiled against them.
    fn module(&mut self, path: StoryPath) -> Result<Module, FileError> {
        if !Component::Modules.is_built_in() {
            return left_out();
        }
        let (files, name) = (self.build.files, EcoString::from(path.file_name()));
        match self.modules.get(&name) {
            Some((own, loaded)) if *own == path => return loaded.clone().ok_or(FileError::Cycle),
            Some((other, _)) => {
                let message = format!("the module `{other}` has the same file name");
                return Err(FileError::Other(message));
            }
            None if self.open.len() > limits::NESTING => return Err(FileError::TooDeep),
            None => {}
        }
        let text = read_source(files, &path)?;
        let tree = module::parse(&text);
        let id = self.add(SourceFile::new(path.clone(), String::new(), Vec::new()));
        self.modules.insert(name.clone(), (path.clone(), None));
        self.open.push(id);
        let mut import = |written: &EcoString| {
            let beside = path.sibling(written).and_then(|it| files.find(&it));
            let imported =
                beside.or_else(|_| files.resolve(written, &path)).and_then(|it| self.module(it));
            self.note(id, written.clone(), imported.clone().map(|(id, _)| id));
            imported.ok().map(|(_, interface)| interface)
        };
        let imported = Vec::from_iter(tree.imports.iter().map(|it| import(&it.path.value)));
        self.open.pop();
        let (chunk, interface) =
            module::compile(&text, tree, &name, &imported, self.build.highlights);
        let (file, loaded) = (&mut self.files[id.0 as usize], (id, Arc::new(interface)));
        file.text = text;
        file.is_module = true;
        file.chunks.push(PlacedChunk { start: 0, chunk: Arc::new(chunk) });
        self.modules.insert(name, (path, Some(loaded.clone())));
        Ok(loaded)
    }

    /// Loads the parts that gates and links lead to. If there are none, the listed parts play
    /// in order, apart from those that are included somewhere.
    fn join_parts(&mut self, first: FileId, mut listed: Vec<FileId>, plugins: &[FileId]) {
        let includes = self.files.iter().flat_map(|file| file.includes.values());
        let included: FxHashSet<_> = includes.chain(plugins).copied().collect();
        listed.retain(|part| !included.contains(part));
        let mut parts = [&[first], &listed[..]].concat();
        let mut has_gates = self.details.is_gated;
        let mut index = 0;
        while let Some(file) = self.files.get(index) {
            let named = file.chunks.iter().flat_map(|placed| &placed.chunk.parts);
            let named = Vec::from_iter(named.map(|(_, written)| written.clone()));
            let from = file.path.clone();
            for written in named {
                let part = self.find(&written, &from, false).and_then(|path| self.file(path));
                parts.extend(part.iter().filter(|part| !included.contains(part)));
                self.note(FileId(index as u32), written, part);
                has_gates = true;
            }
            index += 1;
        }
        parts.iter().for_each(|part| self.files[part.0 as usize].is_part = true);
        for pair in listed.windows(2).filter(|_| !has_gates) {
            self.files[pair[0].0 as usize].next_part = Some(pair[1]);
        }
    }

    fn note(&mut self, from: FileId, written: EcoString, found: Result<FileId, FileError>) {
        let file = &mut self.files[from.0 as usize];
        match found {
            Ok(found) => _ = file.includes.insert(written, found),
            Err(cause) => _ = file.unreadable.insert(written, cause),
        }
    }

    fn follow_includes(&mut self, id: FileId) {
        let file = &self.files[id.0 as usize];
        let chunks = || file.chunks.iter().map(|placed| &placed.chunk);
        let includes =
            chunks().flat_map(|chunk| &chunk.includes).map(|(_, written)| (written.clone(), false));
        let imports =
            chunks().flat_map(|chunk| &chunk.imports).map(|import| (import.path.clone(), true));
        let (from, named): (_, Vec<(EcoString, bool)>) =
            (file.path.clone(), includes.chain(imports).collect());
        for (written, is_import) in named {
            let included = self.find(&written, &from, is_import).and_then(|path| self.file(path));
            self.note(id, written, included);
        }
    }

    fn find(
        &self,
        written: &str,
        from: &StoryPath,
        is_import: bool,
    ) -> Result<StoryPath, FileError> {
        let path = match rea::standard_extension(written) {
            Some(_) => StoryPath::new(written)?,
            None => self.build.files.resolve(written, from)?,
        };
        if is_importable(&path) != is_import {
            let message = "`use` is for .rext and .reac files, and `include` for the others";
            return Err(FileError::Other(message.into()));
        }
        Ok(path)
    }

    fn look_for_media(&mut self, id: FileId) {
        let file = &mut self.files[id.0 as usize];
        let mut seen = FxHashSet::default();
        for (_, written) in file.chunks.iter().flat_map(|placed| &placed.chunk.media) {
            if seen.insert(written)
                && let Err(cause) =
                    self.build.files.resolve(self.details.asset(written), &file.path)
            {
                file.unreadable.insert(written.clone(), cause);
            }
        }
    }
}
