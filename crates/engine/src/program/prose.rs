//! What a story puts on the page. Text here is never parsed as markup.

use std::sync::Arc;

use ecow::EcoString;
use serde::{Deserialize, Serialize};

use crate::source::StoryPath;

/// How a run of text is set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default)]
pub struct Style {
    #[serde(skip_serializing_if = "is_default")]
    pub bold: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub italic: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub underline: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub strike: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub mono: bool,
    /// Red, green and blue.
    #[serde(skip_serializing_if = "is_default")]
    pub color: Option<[u8; 3]>,
}

impl Style {
    /// Switches on what a Loreline tag such as `b` names, or off for `/b`. Returns whether the tag
    /// is one of style.
    pub fn follow_tag(&mut self, tag: &str) -> bool {
        let flag = match tag.trim_start_matches('/').trim().to_lowercase().as_str() {
            "b" | "bold" | "strong" => &mut self.bold,
            "i" | "italic" | "em" => &mut self.italic,
            "u" | "underline" => &mut self.underline,
            "s" | "strike" | "del" => &mut self.strike,
            "code" | "tt" | "mono" => &mut self.mono,
            _ => return false,
        };
        *flag = !tag.starts_with('/');
        true
    }

    /// This style with `inner` applied on top.
    pub fn with(self, inner: Style) -> Style {
        Style {
            bold: self.bold || inner.bold,
            italic: self.italic || inner.italic,
            underline: self.underline || inner.underline,
            strike: self.strike || inner.strike,
            mono: self.mono || inner.mono,
            color: inner.color.or(self.color),
        }
    }
}

/// What a run of text does, beyond being read.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    /// Tapping it moves the story to an anchor, as seen from the file the link is in.
    Link {
        anchor: EcoString,
        from: StoryPath,
    },
    /// A footnote, shown on request.
    Note(Note),
    /// Help for a reader who has asked for it: each level from 1 to 9, with its text.
    Hint(Vec<(u8, EcoString)>),
    /// Tapping it fires an event, or moves the story as a link does, or both.
    Button {
        anchor: Option<EcoString>,
        event: Option<EcoString>,
        from: StoryPath,
    },
    /// Tapping it asks the host to open the story with this id.
    Story(EcoString),
    /// Tapping it opens the card with this id.
    Card(EcoString),
    /// The story may rewrite it later.
    Label(EcoString),
    /// Tapping it moves on to the next of the words, which the variable then holds.
    Cycle {
        variable: EcoString,
        words: Vec<EcoString>,
    },
    /// Verbs can be used on it.
    Target(EcoString),
    Voice(Voice),
    /// A Loreline tag, which is passed on to the host. Its run has no text.
    Tag(EcoString),
}

/// The text of a footnote. Its runs have styles, and no roles.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(from = "SavedNote")]
pub struct Note(pub Vec<Run>);

#[derive(Deserialize)]
#[serde(untagged)]
enum SavedNote {
    /// In a version 1 save.
    Plain(EcoString),
    Styled(Vec<Run>),
}

impl From<SavedNote> for Note {
    fn from(saved: SavedNote) -> Self {
        match saved {
            SavedNote::Plain(text) => Self(vec![Run::plain(text)]),
            SavedNote::Styled(runs) => Self(runs),
        }
    }
}

impl Note {
    /// `None` if it says nothing.
    pub fn new(runs: Vec<Run>) -> Option<Self> {
        let mut runs = Vec::from_iter(runs.into_iter().map(|run| Run { role: None, ..run }));
        let is_blank = |run: &Run| run.text.trim().is_empty();
        runs.truncate(runs.iter().rposition(|run| !is_blank(run))? + 1);
        runs.drain(..runs.iter().take_while(|run| is_blank(run)).count());
        let first = runs.first_mut()?;
        first.text = first.text.trim_start().into();
        let last = runs.last_mut()?;
        last.text = last.text.trim_end().into();
        Some(Self(runs))
    }
}

/// How text is to be spoken. The numbers go from 1 to 9, and 5 is ordinary.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Voice {
    pub speaker: EcoString,
    pub speed: u8,
    pub pitch: u8,
    pub volume: u8,
    /// The silence after it.
    pub pause: u8,
    /// The emotion, tone and description, as the author wrote them.
    pub manner: EcoString,
}

/// Text in one style. It may hold line breaks.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Run {
    pub text: EcoString,
    #[serde(default, skip_serializing_if = "is_default")]
    pub style: Style,
    #[serde(default, skip_serializing_if = "is_default")]
    pub role: Option<Arc<Role>>,
}

impl Run {
    pub fn plain(text: impl Into<EcoString>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }
}

/// The words of `runs`, without their styles.
pub fn plain_text(runs: &[Run]) -> EcoString {
    match runs {
        [only] => only.text.clone(),
        _ => runs.iter().map(|run| run.text.as_str()).collect(),
    }
}

/// Gives `text` to each stretch of runs that has `role`.
pub fn rewrite_runs(runs: &mut Vec<Run>, role: &Role, text: &str) {
    let has_role = |run: &Run| run.role.as_deref() == Some(role);
    runs.dedup_by(|next, first| has_role(next) && has_role(first));
    runs.iter_mut().filter(|run| has_role(run)).for_each(|run| run.text = text.into());
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Align {
    Left,
    Center,
    Right,
}

/// What sort of text a paragraph is.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ParagraphKind {
    #[default]
    Plain,
    /// Level 1 is a chapter; there is no deepest level.
    Heading {
        level: u8,
    },
    /// Aligned, and moved in from that side by `indent` steps.
    Aligned {
        align: Align,
        indent: u8,
    },
    /// Depth 1 is a quotation, 2 a quotation inside one, and so on.
    Quote {
        depth: u8,
    },
    Dialogue {
        speaker: EcoString,
    },
    /// Lines shown exactly as written, spaces included.
    Verbatim,
    /// Describes the block before it.
    Caption,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Paragraph {
    #[serde(default, skip_serializing_if = "is_default")]
    pub kind: ParagraphKind,
    pub runs: Vec<Run>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum MediaKind {
    Image,
    Audio,
    Video,
}

/// A picture, sound or film. Paths are as the author wrote them: see `Files::resolve`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Media {
    pub kind: MediaKind,
    pub source: EcoString,
    /// The file that names it.
    pub from: StoryPath,
    /// A picture's alt text, or the caption of a sound or film.
    pub text: EcoString,
    /// Tried when `source` cannot be shown or played.
    pub fallback: Option<EcoString>,
    pub poster: Option<EcoString>,
    pub width: Option<u32>,
    pub height: Option<u32>,
    /// From 0 to 100.
    pub volume: u8,
    pub looping: bool,
    /// Whether a sound starts by itself. Otherwise the reader starts it.
    pub autoplay: bool,
    /// What `{stop}` calls it.
    pub name: Option<EcoString>,
}

impl Media {
    /// With no attributes.
    pub fn new(kind: MediaKind, source: EcoString, from: StoryPath) -> Self {
        Self {
            kind,
            source,
            from,
            text: EcoString::new(),
            fallback: None,
            poster: None,
            width: None,
            height: None,
            volume: 100,
            looping: false,
            autoplay: kind == MediaKind::Audio,
            name: None,
        }
    }
}

/// One thing on the page.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Block {
    Paragraph(Paragraph),
    /// A dividing line: weight 1 is the heaviest and 5 the lightest.
    Rule {
        weight: u8,
    },
    Media(Arc<Media>),
    /// What the reader chose or typed here.
    Answer(EcoString),
    /// Something that the program has to tell the reader.
    Notice(EcoString),
    /// A run-time warning, which only the author's preview holds.
    Warning(EcoString),
}

impl Block {
    pub fn as_paragraph(&self) -> Option<&Paragraph> {
        if let Self::Paragraph(paragraph) = self { Some(paragraph) } else { None }
    }
}

/// Keeps saves short: fields with their default value are left out.
pub fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
