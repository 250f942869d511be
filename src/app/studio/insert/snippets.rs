//! What each entry of the Insert menu writes, in each language.

use rea_engine::program::Language;

use crate::app::command::InsertCommand;
use crate::app::editor::{Field, Insertion};

pub const GROUPS: &[&[InsertCommand]] = {
    use InsertCommand::*;
    &[
        &[Choice, ChoiceIf, Scene, Jump, Ending],
        &[Variable, Count, Condition, Value],
        &[Speaker, Picture, Sound, Link, Varying, Note],
        &[Bold, Italic],
    ]
};

/// A place to fill stands between `«` and `»`, or between `‹` and `›` if it is for a name that
/// the story has already. `None` if the language has no such thing.
pub fn pattern(command: InsertCommand, language: Language) -> Option<&'static str> {
    use InsertCommand::*;
    let (rea, loreline) = match command {
        Choice => ("+ [«Go in»] -> ‹Hall›", Some("«Go in»\n  -> ‹Hall›")),
        ChoiceIf => {
            ("+ {‹story.has_key›} [«Go in»] -> ‹Hall›", Some("«Go in» if ‹has_key›\n  -> ‹Hall›"))
        }
        Scene => ("## «Hall»\n\n«What happens here.»", Some("beat «Hall»\n  «What happens here.»")),
        Jump => ("-> ‹Hall›", Some("-> ‹Hall›")),
        Ending => ("-> END", Some("-> .")),
        Variable => ("{set story.«has_key» = «true»}", Some("«has_key» = «true»")),
        Count => ("{set story.«gold» = story.«gold» + «1»}", Some("«gold» += «1»")),
        Condition => (
            "{if ‹story.has_key› begin}\n  «Shown if so.»\n{else}\n  «Shown if not.»\n{end if}",
            Some("if ‹has_key›\n  «Shown if so.»\nelse\n  «Shown if not.»"),
        ),
        Value => ("{‹story.gold›}", Some("$‹gold›")),
        Speaker => ("@«Ida»: «Who is there?»", Some("«Ida»: «Who is there?»")),
        Picture => ("[!«A lamp» < lamp.png]", None),
        Sound => ("[?«Rain» < rain.ogg]", None),
        Link => ("[«the door» > #‹Hall›]", None),
        Varying => ("{«first time»|«later»}", Some("sequence\n  «First time.»\n  --\n  «Later.»")),
        Note => ("{// «Readers never see this.»}", Some("// «Readers never see this.»")),
        Bold => ("*«bold»*", Some("<b>«bold»</b>")),
        Italic => ("_«italic»_", Some("<i>«italic»</i>")),
    };
    match language {
        Language::Rea => Some(rea),
        Language::Loreline => loreline,
    }
}

/// Other words that a writer may look for it by.
pub fn keywords(command: InsertCommand) -> &'static str {
    use InsertCommand::*;
    match command {
        Choice => "option button branch link",
        ChoiceIf => "option if locked",
        Scene => "passage heading chapter beat knot",
        Jump => "go to goto divert",
        Ending => "finish stop",
        Variable => "set remember flag",
        Count => "variable score increase",
        Condition => "if else",
        Value => "print",
        Speaker => "dialogue character speech",
        Picture => "image photo illustration",
        Sound => "audio music",
        Link => "hyperlink",
        Varying => "sequence alternative",
        Note => "comment",
        Bold | Italic => "emphasis format",
    }
}

/// The pattern as the syntax sheet shows it.
pub fn example(pattern: &str) -> String {
    pattern.replace(['«', '»', '‹', '›'], "").replace("\n\n", "\n")
}

impl Insertion {
    /// Adds `pattern`, with `indent` before each of its later lines and `step` for each level.
    pub(super) fn push_pattern(&mut self, pattern: &str, indent: &str, step: &str) {
        let mut start = 0;
        for (index, line) in pattern.split('\n').enumerate() {
            let words = line.trim_start();
            if index > 0 {
                self.text.push('\n');
                self.text += if line.is_empty() { "" } else { indent };
                self.text += &step.repeat((line.len() - words.len()) / 2);
            }
            for letter in if index > 0 { words } else { line }.chars() {
                match letter {
                    '«' | '‹' => start = self.text.len(),
                    '»' | '›' => self
                        .fields
                        .push(Field {
                            range: start..self.text.len(), wants_names: letter == '›'
                        }),
                    _ => self.text.push(letter),
                }
            }
        }
    }

    /// Marks where the caret goes after the last place to fill.
    pub(super) fn push_end(&mut self) {
        self.fields.push(Field { range: self.text.len()..self.text.len(), wants_names: false });
    }
}
