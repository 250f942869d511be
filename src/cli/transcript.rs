//! What `rea play` prints: JSON for programs, or plain text for people.

use std::fmt;
use std::io::{self, BufWriter, StdoutLock, Write};

use ecow::EcoString;
use serde::Serialize;

use super::printable;
use crate::program::{Block, Media, MediaKind, Paragraph, ParagraphKind, Role, plain_text};
use crate::runtime::{Event, Prompt, Reading};

/// One line of the JSON output. Fields may be added, but none may change.
#[derive(Serialize)]
#[serde(tag = "event", rename_all = "snake_case")]
enum Line<'a> {
    Heading {
        level: u8,
        text: EcoString,
    },
    Text {
        text: EcoString,
        #[serde(skip_serializing_if = "Option::is_none")]
        speaker: Option<&'a str>,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        notes: Vec<&'a str>,
    },
    Rule,
    Image(MediaLine<'a>),
    Audio(MediaLine<'a>),
    Video(MediaLine<'a>),
    Stop {
        name: Option<&'a str>,
    },
    Choices {
        options: Vec<OptionLine>,
    },
    End,
}

#[derive(Serialize)]
struct MediaLine<'a> {
    source: &'a str,
    alt: &'a str,
}

#[derive(Serialize)]
struct OptionLine {
    text: EcoString,
    enabled: bool,
}

pub struct Transcript {
    out: BufWriter<StdoutLock<'static>>,
    json: bool,
}

impl Transcript {
    pub fn new(json: bool) -> Self {
        Self { out: BufWriter::with_capacity(1 << 16, io::stdout().lock()), json }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    pub fn event(&mut self, event: &Event) -> io::Result<()> {
        self.print(&match event {
            Event::Block(Block::Paragraph(paragraph)) => paragraph_line(paragraph),
            Event::Block(Block::Rule { .. }) => Line::Rule,
            Event::Block(Block::Media(media)) => media_line(media),
            Event::StopSound(name) => Line::Stop { name: name.as_deref() },
            Event::Block(Block::Answer(_) | Block::Warning(_)) | Event::Fault { .. } => {
                return Ok(());
            }
        })
    }

    pub fn prompt(&mut self, reading: &Reading) -> io::Result<()> {
        self.print(&match reading.prompt() {
            Some(Prompt::Choice) => {
                let labels = reading.offers().iter().map(|offer| plain_text(&offer.label));
                Line::Choices {
                    options: labels.map(|text| OptionLine { text, enabled: true }).collect(),
                }
            }
            Some(Prompt::End) | None => Line::End,
        })
    }

    fn print(&mut self, line: &Line) -> io::Result<()> {
        if self.json {
            serde_json::to_writer(&mut self.out, line)?;
            return self.out.write_all(b"\n");
        }
        match line.to_string() {
            text if text.is_empty() => Ok(()),
            text => writeln!(self.out, "{}\n", printable(&text)),
        }
    }
}

fn paragraph_line(paragraph: &Paragraph) -> Line<'_> {
    let text = plain_text(&paragraph.runs);
    let roles = paragraph.runs.iter().filter_map(|run| run.role.as_deref());
    let mut notes: Vec<&str> = roles
        .filter_map(|role| if let Role::Note(note) = role { Some(note.as_str()) } else { None })
        .collect();
    notes.dedup();
    match &paragraph.kind {
        ParagraphKind::Heading { level } => Line::Heading { level: *level, text },
        ParagraphKind::Dialogue { speaker } => Line::Text { text, speaker: Some(speaker), notes },
        _ => Line::Text { text, speaker: None, notes },
    }
}

fn media_line(media: &Media) -> Line<'_> {
    let line = MediaLine { source: &media.source, alt: &media.text };
    match media.kind {
        MediaKind::Image => Line::Image(line),
        MediaKind::Audio => Line::Audio(line),
        MediaKind::Video => Line::Video(line),
    }
}

impl fmt::Display for Line<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut media = |kind, MediaLine { source, alt }: &MediaLine| {
            write!(f, "[{kind}: {}]", if alt.is_empty() { source } else { alt })
        };
        match self {
            Self::Image(line) => media("Picture", line),
            Self::Audio(line) => media("Sound", line),
            Self::Video(line) => media("Film", line),
            Self::Heading { level, text } => {
                write!(f, "{} {text}", "#".repeat(usize::from(*level)))
            }
            Self::Text { text, speaker, notes } => {
                speaker.iter().try_for_each(|speaker| write!(f, "{speaker}: "))?;
                f.write_str(text)?;
                notes.iter().try_for_each(|note| write!(f, "\n  (Note: {note})"))
            }
            Self::Rule => f.write_str("* * *"),
            Self::Stop { .. } => Ok(()),
            Self::Choices { options } => (1..).zip(options).try_for_each(|(number, option)| {
                write!(f, "{}  {number}. {}", if number > 1 { "\n" } else { "" }, option.text)
            }),
            Self::End => f.write_str("The end."),
        }
    }
}
