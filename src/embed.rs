//! The API for reading a story inside another program. It is supported in every later release.

#![warn(missing_docs)]

use std::path::Path;
use std::sync::Arc;

use rea_engine::program::{Array, Block, MediaKind, ParagraphKind, Value, plain_text};
use rea_engine::runtime::{self, Action, Audience, Event};
use rea_engine::session::{Effect, LockAnswer, Session};
use rea_engine::story::{Book, Save};
use serde_json::Value as Json;

/// Why something could not be done, as a sentence that names the file and the cause.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

fn failed(cause: impl ToString) -> Error {
    Error(cause.to_string())
}

/// A compiled story. Copies share it.
#[derive(Clone)]
pub struct Story(Arc<Book>);

impl Story {
    /// Loads a `.rea` or `.lor` file, a `.reast` package or a project folder.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load_translated(path, "")
    }

    /// Like [`load`](Self::load), with a Loreline story's lines in `language`, such as `de`.
    pub fn load_translated(path: impl AsRef<Path>, language: &str) -> Result<Self, Error> {
        let story = rea_store::open_story(path.as_ref()).map_err(failed)?.in_language(language);
        Book::open(story).map(|book| Self(Arc::new(book))).map_err(failed)
    }

    /// A reading from the beginning. Equal seeds roll equal dice.
    pub fn start(&self, seed: u64) -> Reading {
        self.reading(runtime::Reading::new(self.0.program(), seed, Audience::Reader))
    }

    /// The reading that [`Reading::save`] wrote, with this or an earlier edition of the story.
    pub fn resume(&self, save: &[u8]) -> Result<Reading, Error> {
        let resumed = Save::from_json(save).and_then(|save| self.0.resume(&save));
        Ok(self.reading(resumed.map_err(|cause| failed(format!("cannot load the save: {cause}")))?))
    }

    fn reading(&self, mut inner: runtime::Reading) -> Reading {
        inner.world = rea_store::world_now();
        inner.stops_at_calls = false;
        Reading { story: self.clone(), session: Session::new(inner) }
    }
}

/// Something that a story puts on the page. Its text is plain: it holds no markup.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Passage {
    /// The title of a chapter or scene.
    #[non_exhaustive]
    Heading {
        /// Its words.
        text: String,
        /// From 1, the greatest.
        level: u8,
    },
    /// A paragraph.
    #[non_exhaustive]
    Text {
        /// Its words.
        text: String,
        /// Who says them, if it is a line of dialogue.
        speaker: Option<String>,
    },
    /// A picture, with the text that stands for it.
    Picture(Media),
    /// A sound, with its caption.
    Sound(Media),
    /// A film, with its caption.
    Film(Media),
    /// A dividing line.
    #[non_exhaustive]
    Rule {},
    /// A message from the program, such as that a save's place is gone.
    #[non_exhaustive]
    Notice {
        /// Its words.
        text: String,
    },
}

/// A file that a story shows or plays.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Media {
    /// As the author wrote it.
    pub path: String,
    /// What goes with it, or stands for it.
    pub text: String,
}

/// What a reading is waiting for.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Prompt {
    /// [`Reading::choose`], or [`Reading::skip`] if none is enabled.
    #[non_exhaustive]
    Choices {
        /// In the order in which they are counted.
        options: Vec<Choice>,
    },
    /// [`Reading::answer`].
    #[non_exhaustive]
    Input {},
    /// [`Reading::wait`], or [`Reading::skip`] if the story allows that.
    #[non_exhaustive]
    Wait {},
    /// Nothing: the story is over.
    #[non_exhaustive]
    End {},
}

/// An option of a menu.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Choice {
    /// Its words.
    pub text: String,
    /// Whether it can be chosen. Only Loreline lists those that cannot.
    pub enabled: bool,
}

/// One reader's way through a story. Call [`read`](Self::read) first, and after each action.
pub struct Reading {
    story: Story,
    session: Session,
}

impl Reading {
    /// Reads on until the story waits, and gives what is new.
    pub fn read(&mut self) -> (Vec<Passage>, Prompt) {
        self.session.run(|| true);
        let passages = self.session.take_effects().into_iter().filter_map(passage).collect();
        let reading = self.session.reading();
        let choice = |offer: &runtime::Offer| Choice {
            text: plain_text(&offer.label).into(),
            enabled: !offer.barred,
        };
        let prompt = match reading.prompt() {
            _ if !reading.offers().is_empty() => {
                Prompt::Choices { options: reading.offers().iter().map(choice).collect() }
            }
            Some(runtime::Prompt::Choice | runtime::Prompt::Input(_)) => Prompt::Input {},
            Some(
                runtime::Prompt::Wait { .. } | runtime::Prompt::Group | runtime::Prompt::Fetch(_),
            ) => Prompt::Wait {},
            Some(runtime::Prompt::End) | None => Prompt::End {},
        };
        (passages, prompt)
    }

    /// Picks an option, counting from 0.
    pub fn choose(&mut self, index: usize) -> Result<(), Error> {
        self.act(Action::Choose(index))
    }

    /// Types at an input or a lock.
    pub fn answer(&mut self, text: &str) -> Result<(), Error> {
        self.act(Action::Answer(text.into()))
    }

    /// Lets the story's time pass. It returns at once.
    pub fn wait(&mut self, time: std::time::Duration) -> Result<(), Error> {
        self.act(Action::Wait(time))
    }

    /// Gives up a wait, or leaves a menu that has no option enabled.
    pub fn skip(&mut self) -> Result<(), Error> {
        self.act(Action::Skip)
    }

    /// The JSON of a save file.
    pub fn save(&self) -> Result<Vec<u8>, Error> {
        let reading = self.session.reading();
        let save = Save::brief(reading, jiff::Timestamp::now()).made_in(reading.program());
        save.to_json().map_err(failed)
    }

    /// Gives a body to a function that a Loreline story declares without one. A save does not
    /// keep it, so bind it again after resuming.
    pub fn bind(&mut self, name: &str, function: impl Fn(&[Json]) -> Json + Send + Sync + 'static) {
        let external = move |values: &[Value]| {
            from_json(function(&Vec::from_iter(values.iter().map(to_json))))
        };
        self.session.world_mut().externals.bind(name.into(), Arc::new(external));
    }

    fn act(&mut self, action: Action) -> Result<(), Error> {
        self.session.act(action).map_err(failed)?;
        let Some(LockAnswer { lock, answer }) = self.session.take_attempt() else { return Ok(()) };
        self.session.finish_attempt(self.story.0.unlock(&lock, &answer)).map_err(failed)
    }
}

fn passage(effect: Effect) -> Option<Passage> {
    let Effect::Event(Event::Block(block)) = effect else { return None };
    Some(match block {
        Block::Paragraph(paragraph) => match (paragraph.kind, plain_text(&paragraph.runs).into()) {
            (ParagraphKind::Heading { level }, text) => Passage::Heading { text, level },
            (ParagraphKind::Dialogue { speaker }, text) => {
                Passage::Text { text, speaker: Some(speaker.into()) }
            }
            (_, text) => Passage::Text { text, speaker: None },
        },
        Block::Media(shown) => {
            let media = Media { path: shown.source.to_string(), text: shown.text.to_string() };
            match shown.kind {
                MediaKind::Image => Passage::Picture(media),
                MediaKind::Audio => Passage::Sound(media),
                MediaKind::Video => Passage::Film(media),
            }
        }
        Block::Rule { .. } => Passage::Rule {},
        Block::Notice(text) => Passage::Notice { text: text.into() },
        Block::Answer(_) | Block::Warning(_) => return None,
    })
}

fn to_json(value: &Value) -> Json {
    match value.as_array() {
        Some(map) if map.named().len() > 0 => {
            map.named().map(|(name, item)| (name.as_str(), to_json(item))).collect()
        }
        Some(list) => list.values().map(to_json).collect(),
        None => {
            serde_json::to_value(value).ok().filter(|json| !json.is_object()).unwrap_or_default()
        }
    }
}

/// What passes the limits on values is null.
fn from_json(json: Json) -> Value {
    match json {
        Json::Array(items) => Array::from_items(items.into_iter().map(from_json)).ok().into(),
        Json::Object(fields) => {
            Array::from_named(fields.into_iter().map(|(name, item)| (name, from_json(item))))
                .ok()
                .into()
        }
        Json::Number(number) => number.as_f64().map(Value::double).into(),
        plain => serde_json::from_value(plain).unwrap_or_default(),
    }
}
