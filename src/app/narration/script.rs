//! Which words of a block are spoken, and by whom.

use std::sync::{Arc, Weak};
use std::time::Duration;

use icu::locale::{LanguageIdentifier, Locale, langid};
use indexmap::IndexSet;
use rea_engine::program::{
    Block, Command, Name, Op, Paragraph, ParagraphKind, Program, Role, Voice,
};
use rea_engine::runtime::Reading;
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

/// The middle of the levels from 1 to 9.
pub const ORDINARY: u8 = 5;
/// Pauses grow by squares: none at 1, 0.4 seconds at 5, and 1.6 at 9.
const PAUSE_UNIT: Duration = Duration::from_millis(25);

/// Words to be said in one voice.
#[derive(Clone, Debug, PartialEq)]
pub struct Utterance {
    pub text: String,
    pub language: LanguageIdentifier,
    /// The speaker's place in the cast. The narrator has none.
    pub speaker: Option<usize>,
    /// From 1 to 9.
    pub speed: u8,
    pub pitch: u8,
    pub volume: u8,
    /// The silence after it.
    pub pause: Duration,
}

pub fn utterances(
    block: &Block,
    reads_all: bool,
    reading: &Reading,
    cast: &mut Cast,
) -> Vec<Utterance> {
    let Some(paragraph) = block.as_paragraph() else { return Vec::new() };
    let usual = usual_voice(&paragraph.kind, reads_all);
    let voiced: Vec<_> = paragraph.runs.iter().zip(marked_voices(paragraph)).collect();
    let stretches = voiced.chunk_by(|(_, a), (_, b)| a == b).filter_map(|stretch| {
        let voice = stretch[0].1.or(usual.as_ref())?;
        let text: String = stretch.iter().map(|(run, _)| run.text.as_str()).collect();
        let speaker = [voice].into_iter().chain(&usual).find(|it| !it.speaker.is_empty());
        // Clamped, because a save file can hold any number.
        let [speed, pitch, volume, pause] =
            [voice.speed, voice.pitch, voice.volume, voice.pause].map(|level| level.clamp(1, 9));
        text.contains(char::is_alphanumeric).then(|| Utterance {
            text: text.trim().into(),
            language: language(&reading.program().details.language),
            speaker: speaker.map(|it| cast.place_of(&it.speaker, reading)),
            speed,
            pitch,
            volume,
            pause: PAUSE_UNIT * u32::from(pause - 1).pow(2),
        })
    });
    stretches.collect()
}

/// The voice for a paragraph's unmarked text. `None` if that text is not spoken.
fn usual_voice(kind: &ParagraphKind, reads_all: bool) -> Option<Voice> {
    let speaker = match kind {
        ParagraphKind::Dialogue { speaker } => speaker.clone(),
        _ if reads_all => Name::new(),
        _ => return None,
    };
    let [speed, pitch, volume, pause] = [ORDINARY; 4];
    Some(Voice { speaker, speed, pitch, volume, pause, manner: Name::new() })
}

/// The voice of each run. A run has one role, so a link or card takes the voice that it touches.
fn marked_voices(Paragraph { runs, .. }: &Paragraph) -> Vec<Option<&Voice>> {
    let mut voices = Vec::new();
    for touching in runs.chunk_by(|a, b| a.role.is_some() && b.role.is_some()) {
        let own = touching.iter().map(|run| match run.role.as_deref() {
            Some(Role::Voice(voice)) => Some(voice),
            _ => None,
        });
        let mut nearest = own.clone().flatten().next();
        voices.extend(own.map(|voice| {
            nearest = voice.or(nearest);
            nearest
        }));
    }
    voices
}

/// Only the language and region of a well-formed tag, and otherwise English.
fn language(tag: &str) -> LanguageIdentifier {
    let parsed = tag.replace('_', "-").parse::<Locale>().ok();
    let known = parsed.map(|it| it.id).filter(|id| !id.language.is_unknown());
    known.map_or(langid!("en"), |id| (id.language, None, id.region).into())
}

/// A story's speakers in the order of its text, so that each has the same voice in any reading.
#[derive(Default)]
pub struct Cast {
    program: Weak<Program>,
    /// Each speaker's index, under both their id and the name on their card.
    places: FxHashMap<Name, usize>,
}

impl Cast {
    fn place_of(&mut self, speaker: &Name, reading: &Reading) -> usize {
        if self.program.as_ptr() != Arc::as_ptr(reading.program()) {
            *self = Self::of(reading);
        }
        let name = speaker.to_lowercase();
        // A speaker whose name is computed at run time is not in the cast, so the name is hashed.
        self.places.get(&name).copied().unwrap_or_else(|| xxh3_64(name.as_bytes()) as usize)
    }

    fn of(reading: &Reading) -> Self {
        let ids = reading.program().ops().filter_map(|(_, op)| match op {
            Op::Speaker(id) => Some(id.clone()),
            Op::Call(site) if site.command() == Some(Command::Voice) => {
                site.argument("speaker")?.literal.as_ref()?.as_str().map(Name::from)
            }
            _ => None,
        });
        let (mut people, mut places) = (IndexSet::new(), FxHashMap::default());
        for id in ids.collect::<IndexSet<_>>() {
            let name = reading.card(&id).name.to_lowercase();
            let (place, _) = people.insert_full(name.clone());
            places.extend([(id.to_lowercase(), place), (name, place)]);
        }
        Self { program: Arc::downgrade(reading.program()), places }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_language_tag_is_validated_and_trimmed() {
        let cases = [("sk", "sk"), ("pt_br", "pt-BR"), ("sr-Latn-RS-u-nu-latn", "sr-RS")];
        let refused = ["", "und", "-w out.wav", "../en", "en+f2"].map(|tag| (tag, "en"));
        for (tag, spoken) in cases.into_iter().chain(refused) {
            assert_eq!(language(tag).to_string(), spoken);
        }
    }
}
