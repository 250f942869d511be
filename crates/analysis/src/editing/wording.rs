//! A writer's words as a title, a label or a jump, with nothing in them taken for markup.

use rea_engine::lang::is_name_part;
use rea_engine::program::{END, Language, Op, Program, slug};

use crate::map::Scene;

/// Whether a jump can name a heading just as it is written.
pub fn is_plain_title(title: &str) -> bool {
    title.starts_with(char::is_alphabetic)
        && title.chars().all(|c| is_name_part(c) || matches!(c, ' ' | '\'' | '’'))
}

/// The first line of a new scene, and the name that jumps know it by.
pub fn heading(language: Language, title: &str, level: u8) -> Result<(String, String), String> {
    let (line, name) = match language {
        Language::Rea => {
            (format!("{} {}", "#".repeat(level.into()), escaped(title)), slug(title).to_string())
        }
        Language::Loreline => {
            let name = beat_name(title);
            (format!("beat {name}"), name)
        }
    };
    let starts_well = language == Language::Rea || !name.starts_with(char::is_numeric);
    match name.as_str() {
        _ if title.trim().is_empty() => Err("give the scene a title".into()),
        name if matches!(name, "" | END) || !starts_well => {
            Err(format!("a jump could not lead to “{title}”; choose another title"))
        }
        _ => Ok((line, name)),
    }
}

/// `old mill` becomes `OldMill`. A single word stays as it is.
fn beat_name(title: &str) -> String {
    let title = title.replace(['\'', '’'], "");
    let words = Vec::from_iter(title.split(|c| !is_name_part(c)).filter(|it| !it.is_empty()));
    if let [word] = words[..] {
        return word.into();
    }
    words.into_iter().map(capitalised).collect()
}

pub fn capitalised(words: &str) -> String {
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// What a jump to `scene` says after its arrow.
pub fn jump_to(program: &Program, scene: &Scene) -> Option<String> {
    let section = program.section(scene.at);
    let Op::Anchor(index) = section.chunk.ops.get(scene.at.offset as usize)? else { return None };
    let name = &program.anchor(program.anchor_in(section, *index)).name;
    Some(match program.language() {
        Language::Rea if is_plain_title(&scene.title) && slug(&scene.title) == *name => {
            scene.title.to_string()
        }
        Language::Rea => name.to_string(),
        Language::Loreline => name.rsplit('.').next()?.trim_end().into(),
    })
}

/// What a jump that ends the story says after its arrow.
pub fn ending(language: Language) -> &'static str {
    match language {
        Language::Rea => END,
        Language::Loreline => ".",
    }
}

/// The words of an option.
pub fn label(language: Language, words: &str) -> String {
    match language {
        Language::Rea => escaped(words),
        Language::Loreline => {
            let words = one_line(words);
            let is_plain = words.starts_with(char::is_alphabetic)
                && words.chars().all(|c| c.is_alphanumeric() || " ,.!?'’".contains(c))
                && !words.split(' ').any(|word| word == "if");
            if is_plain { words } else { format!("\"{}\"", with_backslashes(&words, "\\\"$<|")) }
        }
    }
}

fn escaped(words: &str) -> String {
    let words = with_backslashes(&one_line(words), "\\[]{}*_`<>^|");
    // After a bracket, these would start a picture, a card or the like.
    if words.starts_with(['!', '?', '@', '$', '&', '#']) { format!("\\{words}") } else { words }
}

fn one_line(words: &str) -> String {
    Vec::from_iter(words.split_whitespace()).join(" ")
}

fn with_backslashes(words: &str, signs: &str) -> String {
    words.chars().flat_map(|c| signs.contains(c).then_some('\\').into_iter().chain([c])).collect()
}
