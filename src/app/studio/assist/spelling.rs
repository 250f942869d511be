//! Checks the words in view on another thread, and remembers what it has found.

use std::fs;
use std::io::ErrorKind;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rea_analysis::spelling::prose_words;
use rea_engine::source::Severity;
use rustc_hash::{FxHashMap, FxHashSet};

use super::list::{ListAction, ListItem};
use crate::app::dictionary::Dictionary;
use crate::app::host::Host;
use crate::app::studio::document::{Document, write};
use crate::app::widgets;
use crate::app::work::{Outcome, Task, finished};

/// The story's own words, one a line, in its folder.
const WORD_LIST: &str = "words.txt";
/// Spelling is off while a file of this name exists in the data folder.
const OFF_MARKER: &str = "spelling-off";

/// A dictionary or why there is none, and the story's own words. `None` if spelling is off.
type Loaded = Option<(Outcome<Arc<Dictionary>>, Vec<String>)>;

#[derive(Default)]
pub struct Spelling {
    pub is_off: bool,
    /// The language and the story's folder that the rest is for.
    loaded_for: Option<(String, Option<PathBuf>)>,
    loading: Option<Task<Loaded>>,
    dictionary: Option<Outcome<Arc<Dictionary>>>,
    /// The story's word list, in lower case.
    own_words: FxHashSet<String>,
    is_right: FxHashMap<String, bool>,
    checking: Option<Task<Vec<(String, bool)>>>,
    suggested: Option<(String, Option<Vec<String>>)>,
    suggesting: Option<Task<Vec<String>>>,
    /// The misspelt words in view.
    wrong: Vec<Range<usize>>,
    /// Whether spelling was just turned on, so that a missing dictionary is to be reported.
    is_asked: bool,
}

impl Spelling {
    pub fn switch(&mut self, is_on: bool, host: &mut Host) {
        let marker = host.platform.data_folder.join(OFF_MARKER);
        let own_words = self.own_words.clone();
        *self = Self { is_off: !is_on, is_asked: is_on, own_words, ..Self::default() };
        host.queue_job(move || match is_on {
            true => fs::remove_file(&marker).or_else(|cause| unless_missing(cause, &marker)),
            false => write(&marker, b""),
        });
    }

    /// `language` is the story's, or empty.
    pub fn catch_up(&mut self, language: &str, root: Option<&Path>, host: &mut Host) {
        let wanted = Some((language.to_owned(), root.map(Path::to_owned)));
        if self.loaded_for != wanted && !self.is_off {
            let (is_asked, own_words) = (self.is_asked, std::mem::take(&mut self.own_words));
            let loading = Some(load(language, root, host));
            *self = Self { loaded_for: wanted, loading, is_asked, own_words, ..Self::default() };
        }
        match host.notices.take_result(&mut self.loading) {
            Some(Some((dictionary, words))) => {
                if let (Err(why), true) = (&dictionary, std::mem::take(&mut self.is_asked)) {
                    host.notices.tell(Severity::Info, why);
                }
                self.own_words.extend(words);
                self.dictionary = Some(dictionary);
            }
            Some(None) => self.is_off = true,
            None => {}
        }
        match finished(&mut self.checking) {
            Some(Ok(verdicts)) => self.is_right.extend(verdicts),
            Some(Err(why)) => self.dictionary = Some(Err(why)),
            None => {}
        }
        if let Some(((_, slot), found)) =
            self.suggested.as_mut().zip(finished(&mut self.suggesting))
        {
            *slot = Some(found.unwrap_or_default());
        }
    }

    /// Underlines what is known to be wrong, and asks about words that are new.
    pub fn mark(&mut self, document: &mut Document, host: &Host) {
        self.wrong.clear();
        if let Some(Ok(dictionary)) = &self.dictionary {
            let (start, text, highlights) = document.buffer.in_view(&document.editor.seen);
            let mut new = FxHashSet::default();
            for (range, word) in prose_words(&text, start, &highlights) {
                match self.is_right.get(word) {
                    Some(false) if !self.is_own(word) => self.wrong.push(range),
                    Some(_) => {}
                    None => _ = new.insert(word.to_owned()),
                }
            }
            if !new.is_empty() && self.checking.is_none() {
                let dictionary = dictionary.clone();
                self.checking = Some(Task::spawn(&host.ctx, move || {
                    Ok(new.iter().map(|word| (word.clone(), dictionary.knows(word))).collect())
                }));
            }
        }
        // A word that is still being typed is not yet wrong.
        let caret = document.buffer.selection();
        let shown =
            Vec::from_iter(self.wrong.iter().filter(|it| caret != (it.end..it.end)).cloned());
        if document.editor.assisted.misspelt != shown {
            document.editor.assisted.misspelt = shown;
            host.ctx.request_repaint();
        }
    }

    fn is_own(&self, word: &str) -> bool {
        let word = word.to_lowercase();
        let stem = word.strip_suffix("'s").or(word.strip_suffix("’s")).unwrap_or(&word);
        self.own_words.contains(&word) || self.own_words.contains(stem)
    }

    /// What can be done about the word at the caret.
    pub fn offers(&mut self, document: &Document, host: &Host) -> Vec<ListItem> {
        let dictionary = match &self.dictionary {
            Some(Ok(dictionary)) => dictionary.clone(),
            Some(Err(why)) => return vec![ListItem::remark(widgets::sentence(why))],
            None => return Vec::new(),
        };
        let caret = document.buffer.selection().start;
        let Some(range) = self.wrong.iter().find(|it| (it.start..=it.end).contains(&caret)) else {
            return Vec::new();
        };
        let word = document.buffer.excerpt(range.clone()).into_owned();
        if self.suggested.as_ref().is_none_or(|(own, _)| *own != word) {
            let asked = word.clone();
            self.suggested = Some((word.clone(), None));
            self.suggesting =
                Some(Task::spawn(&host.ctx, move || Ok(dictionary.suggestions(&asked))));
        }
        let Some((_, Some(found))) = &self.suggested else {
            return vec![ListItem::remark("Looking for suggestions…")];
        };
        let change =
            |it: &String| ListItem::new(it, "", ListAction::Write(range.clone(), it.clone()));
        let label = format!("Add “{word}” to the story's word list");
        found
            .iter()
            .map(change)
            .chain([ListItem::new(label, "", ListAction::Learn(word))])
            .collect()
    }

    pub fn learn(&mut self, word: String, root: Option<&Path>, host: &mut Host) {
        self.own_words.insert(word.to_lowercase());
        let Some(list) = root.map(|root| root.join(WORD_LIST)) else { return };
        host.queue_job(move || {
            let old = read_list(&list)?;
            let gap = if old.is_empty() || old.ends_with('\n') { "" } else { "\n" };
            write(&list, format!("{old}{gap}{word}\n").as_bytes())
        });
    }
}

fn load(language: &str, root: Option<&Path>, host: &Host) -> Task<Loaded> {
    let language = if language.is_empty() { system_language() } else { language.to_owned() };
    let (data, list) = (&host.platform.data_folder, root.map(|root| root.join(WORD_LIST)));
    let folders = [&[data.join("dictionaries")], &host.platform.dictionaries[..]].concat();
    // Read through the disk queue, so that any pending change to the marker is seen.
    let marker = data.join(OFF_MARKER);
    let is_off = host.disk.run(move || Ok(marker.exists()));
    Task::spawn(&host.ctx, move || {
        if is_off.wait()? {
            return Ok(None);
        }
        let words = list.map(|list| read_list(&list)).transpose()?.unwrap_or_default();
        let words = words.split_whitespace().map(str::to_lowercase).collect();
        Ok(Some((Dictionary::find(&language, &folders).map(Arc::new), words)))
    })
}

fn read_list(list: &Path) -> Outcome<String> {
    fs::read_to_string(list).or_else(|cause| unless_missing(cause, list))
}

fn unless_missing<T: Default>(cause: std::io::Error, path: &Path) -> Outcome<T> {
    match cause.kind() {
        ErrorKind::NotFound => Ok(T::default()),
        _ => Err(format!("cannot use {}: {cause}", path.display())),
    }
}

fn system_language() -> String {
    let set = ["LC_ALL", "LC_MESSAGES", "LANG"].into_iter().flat_map(std::env::var);
    let mut names = set.map(|it| it.split(['.', '@']).next().unwrap_or_default().to_owned());
    names.find(|it| !matches!(it.as_str(), "" | "C" | "POSIX")).unwrap_or_else(|| "en".into())
}
