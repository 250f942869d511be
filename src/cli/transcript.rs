//! What `rea play` prints: JSON for programs, or plain text for people.

use std::fmt::{self, Write as _};
use std::io::{self, BufWriter, StdoutLock, Write};

use ecow::EcoString;
use rea_engine::program::{
    Block, Media, MediaKind, Paragraph, ParagraphKind, Requirement, Role, is_default, plain_text,
};
use rea_engine::runtime::{Event, Prompt, Reading};
use serde::Serialize;

use super::group_line::GroupLine;
use super::printable;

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
        notes: Vec<EcoString>,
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
        #[serde(skip_serializing_if = "is_default")]
        takes_text: bool,
    },
    Input {
        #[serde(skip_serializing_if = "str::is_empty")]
        placeholder: &'a str,
    },
    Wait {
        skippable: bool,
    },
    Replace {
        id: &'a str,
        text: &'a str,
    },
    Notice {
        text: &'a str,
    },
    OpenStory {
        id: &'a str,
    },
    Vibrate,
    Require {
        name: &'a str,
        optional: bool,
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
    /// Room for one line, kept from one to the next.
    words: String,
}

impl Transcript {
    pub fn new(json: bool) -> Self {
        let out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
        Self { out, json, words: String::new() }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    pub fn event(&mut self, event: &Event) -> io::Result<()> {
        self.print(&match event {
            Event::Block(Block::Paragraph(it))
                if it.runs.iter().all(|run| {
                    run.text.is_empty() && matches!(run.role.as_deref(), Some(Role::Label(_)))
                }) =>
            {
                return Ok(());
            }
            Event::Block(Block::Paragraph(paragraph)) => paragraph_line(paragraph),
            Event::Block(Block::Rule { .. }) => Line::Rule,
            Event::Block(Block::Media(media)) => media_line(media),
            Event::StopSound(name) => Line::Stop { name: name.as_deref() },
            Event::Rewrite { role: Role::Label(id) | Role::Cycle { variable: id, .. }, text } => {
                Line::Replace { id, text }
            }
            Event::Block(Block::Notice(text)) => Line::Notice { text },
            Event::OpenStory(id) => Line::OpenStory { id },
            Event::Pulse => Line::Vibrate,
            _ => return Ok(()),
        })
    }

    pub fn requirements(&mut self, requirements: &[Requirement]) -> io::Result<()> {
        requirements.iter().try_for_each(|it| {
            self.print(&Line::Require { name: &it.sensor, optional: it.optional })
        })
    }

    pub fn prompt(&mut self, reading: &Reading) -> io::Result<()> {
        self.print(&match reading.prompt() {
            Some(Prompt::Input(input)) => Line::Input { placeholder: &input.placeholder },
            Some(Prompt::Wait { skippable }) => Line::Wait { skippable: *skippable },
            Some(Prompt::Group) => Line::Wait { skippable: false },
            Some(Prompt::Choice) if reading.offers().is_empty() => Line::Input { placeholder: "" },
            Some(Prompt::Choice) => {
                let options = reading.offers().iter().map(|offer| OptionLine {
                    text: plain_text(&offer.label),
                    enabled: !offer.barred,
                });
                Line::Choices { options: options.collect(), takes_text: reading.takes_text() }
            }
            Some(Prompt::Fetch(_)) => return Ok(()),
            Some(Prompt::End) | None => Line::End,
        })
    }

    pub fn notice(&mut self, text: &str) -> io::Result<()> {
        self.print(&Line::Notice { text })
    }

    pub fn group(&mut self, line: &GroupLine) -> io::Result<()> {
        self.print(line)
    }

    fn print(&mut self, line: &(impl Serialize + fmt::Display)) -> io::Result<()> {
        if self.json {
            serde_json::to_writer(&mut self.out, line)?;
            return self.out.write_all(b"\n");
        }
        self.words.clear();
        write!(self.words, "{line}").map_err(io::Error::other)?;
        if !self.words.is_empty() {
            self.out.write_all(printable(&self.words).as_bytes())?;
            self.out.write_all(b"\n\n")?;
        }
        Ok(())
    }
}

fn paragraph_line(paragraph: &Paragraph) -> Line<'_> {
    let text = plain_text(&paragraph.runs);
    let roles = paragraph.runs.iter().filter_map(|run| run.role.as_deref());
    let mut notes: Vec<EcoString> = roles
        .filter_map(
            |role| if let Role::Note(note) = role { Some(plain_text(&note.0)) } else { None },
        )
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
                if let Some(speaker) = speaker {
                    write!(f, "{speaker}: ")?;
                }
                f.write_str(text)?;
                notes.iter().try_for_each(|note| write!(f, "\n  (Note: {note})"))
            }
            Self::Rule => f.write_str("* * *"),
            Self::Stop { .. } | Self::Vibrate => Ok(()),
            Self::Input { placeholder: "" } => f.write_str("  (Type your answer.)"),
            Self::Input { placeholder } => write!(f, "  ({placeholder})"),
            Self::Wait { skippable: true } => {
                f.write_str("  (The story is waiting. An empty line moves on.)")
            }
            Self::Wait { skippable: false } => f.write_str("  (The story is waiting.)"),
            Self::Notice { text } => write!(f, "[{text}]"),
            Self::OpenStory { id } => write!(f, "[This leads to another story: {id}]"),
            Self::Replace { text, .. } => write!(f, "[Now reads: {text}]"),
            Self::Require { name, optional } => {
                write!(f, "[This story {} {name}.]", if *optional { "can use" } else { "needs" })
            }
            Self::Choices { options, .. } => (1..).zip(options).try_for_each(|(number, option)| {
                let note = if option.enabled { "" } else { " (not now)" };
                write!(f, "{}  {number}. {}{note}", if number > 1 { "\n" } else { "" }, option.text)
            }),
            Self::End => f.write_str("The end."),
        }
    }
}
