//! What the rows of a block hold, and the space between one row and the next.

use std::sync::Arc;

use rea_engine::program::{Block, Media, MediaKind, Paragraph, ParagraphKind, Role, Run};

use super::column::Column;
use super::echo;
use super::passage::{Passage, TextKind};
use crate::app::theme::page;

pub enum Content {
    Text(Passage),
    Rule {
        weight: u8,
    },
    /// A picture or a film's poster, with the words that stand in for it.
    Picture(Arc<Media>, Passage),
    Sound(Arc<Media>, Passage),
    Option(Passage),
    /// An option that is not on offer, with the reason.
    Barred(Passage),
}

impl Content {
    pub fn of(blocks: &[Block], index: usize) -> Vec<Self> {
        match &blocks[index] {
            Block::Answer(text) if text.is_empty() || echo::is_at(blocks, index + 1) => Vec::new(),
            Block::Paragraph(paragraph) if echo::is_at(blocks, index) => {
                echo::passages(&close_gaps(&paragraph.runs)).into_iter().map(Self::Text).collect()
            }
            Block::Paragraph(paragraph) => Self::of_paragraph(paragraph),
            Block::Rule { weight } => vec![Self::Rule { weight: *weight }],
            Block::Media(media) => Self::of_media(media),
            Block::Answer(text) => Self::text(&[Run::plain(text.clone())], TextKind::Answer),
            Block::Warning(text) => Self::text(&[Run::plain(text.clone())], TextKind::Warning),
            Block::Notice(text) => Self::text(&[Run::plain(text.clone())], TextKind::Notice),
        }
    }

    fn text(runs: &[Run], kind: TextKind) -> Vec<Self> {
        Passage::split(runs, kind).into_iter().map(Self::Text).collect()
    }

    fn of_paragraph(Paragraph { kind, runs }: &Paragraph) -> Vec<Self> {
        let runs = &close_gaps(runs);
        let has_marker = |run: &Run| matches!(run.role.as_deref(), Some(Role::Note(_)));
        if runs.iter().all(|run| run.text.is_empty() && !has_marker(run)) {
            return Vec::new();
        }
        let kind = match *kind {
            ParagraphKind::Plain => TextKind::Body,
            ParagraphKind::Heading { level } => TextKind::Heading(level),
            ParagraphKind::Aligned { align, indent } => TextKind::Aligned(align, indent),
            ParagraphKind::Quote { depth } => TextKind::Quote(depth),
            ParagraphKind::Verbatim => TextKind::Verbatim,
            ParagraphKind::Caption => TextKind::Caption,
            ParagraphKind::Dialogue { ref speaker } => {
                let speech = Passage::split(runs, TextKind::Speech);
                let mut name = Passage::label(&[Run::plain(speaker.clone())], TextKind::Speaker);
                name.right_to_left = speech.iter().any(|passage| passage.right_to_left);
                name.has_direction = speech.iter().any(|passage| passage.has_direction);
                return std::iter::once(name).chain(speech).map(Self::Text).collect();
            }
        };
        Self::text(runs, kind)
    }

    fn of_media(media: &Arc<Media>) -> Vec<Self> {
        let caption = Some(media.text.as_str()).filter(|text| !text.trim().is_empty());
        let label = |text: &str, kind| Passage::label(&[Run::plain(text)], kind);
        let picture = |text| Self::Picture(media.clone(), label(text, TextKind::Placeholder));
        match media.kind {
            MediaKind::Image => vec![picture(caption.unwrap_or("Picture"))],
            MediaKind::Video => {
                let caption = caption.map(|text| Self::Text(label(text, TextKind::Caption)));
                std::iter::once(picture("Video")).chain(caption).collect()
            }
            MediaKind::Audio if caption.is_none() && media.autoplay => Vec::new(),
            MediaKind::Audio => {
                vec![Self::Sound(media.clone(), label(caption.unwrap_or("Sound"), TextKind::Sound))]
            }
        }
    }

    /// Gives the story's direction to text that has none of its own.
    pub fn with_default_direction(mut self, right_to_left: bool) -> Self {
        if let Self::Text(text) | Self::Sound(_, text) | Self::Option(text) | Self::Barred(text) =
            &mut self
            && !text.has_direction
        {
            text.right_to_left = right_to_left;
        }
        self
    }

    /// The text that can be selected and searched.
    pub fn prose(&self) -> Option<&Passage> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    pub fn is_answer(&self) -> bool {
        self.prose().is_some_and(|text| text.kind == TextKind::Answer)
    }

    pub fn guess_height(&self, column: Column) -> f32 {
        match self {
            Self::Text(text) | Self::Sound(_, text) | Self::Option(text) | Self::Barred(text) => {
                text.guess_height(column)
            }
            Self::Rule { .. } => page::BAR_POINTS,
            Self::Picture(..) => column.ems(page::LOADING_PICTURE),
        }
    }

    /// The space it wants above and below, in ems.
    fn margins(&self) -> (f32, f32) {
        match self {
            Self::Text(text) | Self::Option(text) | Self::Barred(text) => {
                (text.measures().above, text.measures().below)
            }
            Self::Sound(..) => (page::BODY.above, page::BODY.below),
            Self::Rule { .. } | Self::Picture(..) => (page::FIGURE_SPACE, page::FIGURE_SPACE),
        }
    }

    /// The space between this and `next`, or the footer, in ems.
    pub fn gap_before(&self, next: Option<&Self>) -> f32 {
        match (self, next) {
            (Self::Text(text), _) if !text.closes => 0.0,
            (Self::Option(_) | Self::Barred(_), Some(_)) => page::OPTION_GAP,
            (_, Some(Self::Text(text))) if text.kind == TextKind::Caption => page::CAPTION.above,
            (_, Some(next)) => self.margins().1.max(next.margins().0),
            (_, None) => page::FIGURE_SPACE,
        }
    }
}

/// Drops the space or line break that an empty label would double. No run is added or removed.
fn close_gaps(runs: &[Run]) -> Vec<Run> {
    let mut runs = runs.to_vec();
    let (mut last, mut follows_gap) = ('\n', false);
    for run in &mut runs {
        if follows_gap
            && let Some(rest) = run.text.strip_prefix([' ', last]).filter(|_| last.is_whitespace())
        {
            run.text = rest.into();
        }
        follows_gap = run.text.is_empty() && matches!(run.role.as_deref(), Some(Role::Label(_)));
        last = run.text.chars().next_back().unwrap_or(last);
    }
    runs
}
