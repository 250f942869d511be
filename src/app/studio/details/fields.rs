//! The manifest's keys as text that a writer types.

use icu::locale::Locale;
use rea_engine::program::major_version;
use rea_engine::story::{Author, Manifest};
use serde_json::Value as Json;

pub struct Field {
    pub label: &'static str,
    pub hint: &'static str,
    pub rows: usize,
    pub spell: fn(&Manifest) -> String,
    /// Takes trimmed text; empty text removes the key. The error says what to type.
    pub set: fn(&mut Manifest, &str) -> Result<(), &'static str>,
}

pub const FIELDS: [Field; 11] = [
    Field {
        label: "Title",
        hint: "",
        rows: 1,
        spell: |it| spelt(&it.title),
        set: |it, typed| set_text(&mut it.title, typed),
    },
    Field {
        label: "Author",
        hint: "with a semicolon between several",
        rows: 1,
        spell: |it| Vec::from_iter(it.author.iter().map(|author| &*author.name)).join("; "),
        set: set_authors,
    },
    Field {
        label: "Version",
        hint: "e.g. 1.0; a new first number ends readers’ saves",
        rows: 1,
        spell: |it| spelt(&it.version),
        set: |it, typed| match major_version(typed) {
            None if !typed.is_empty() => Err("Start with a number, as in 1.0."),
            _ => set_text(&mut it.version, typed),
        },
    },
    Field {
        label: "Language",
        hint: "e.g. en or pt-BR",
        rows: 1,
        spell: |it| spelt(&it.language),
        set: set_language,
    },
    Field {
        label: "Description",
        hint: "a few lines that invite the reader in",
        rows: 3,
        spell: |it| spelt(&it.description),
        set: |it, typed| set_text(&mut it.description, typed),
    },
    Field {
        label: "Genre",
        hint: "e.g. Mystery",
        rows: 1,
        spell: |it| spelt(&it.genre),
        set: |it, typed| set_text(&mut it.genre, typed),
    },
    Field { label: "Age", hint: "e.g. 12+ or 8-12", rows: 1, spell: spell_age, set: set_age },
    Field {
        label: "Content warnings",
        hint: "one on each line",
        rows: 2,
        spell: |it| it.content_warnings.join("\n"),
        set: |it, typed| {
            it.content_warnings = items(typed, '\n').map(Into::into).collect();
            Ok(())
        },
    },
    Field {
        label: "Series",
        hint: "its name, if the story belongs to one",
        rows: 1,
        spell: |it| spelt_json(it.series.get("name").unwrap_or(&it.series)),
        set: |it, typed| {
            match it.series.get_mut("name").filter(|_| !typed.is_empty()) {
                Some(name) => *name = typed.into(),
                None => it.series = given(typed).into(),
            }
            Ok(())
        },
    },
    Field {
        label: "Entry",
        hint: "its number in the series",
        rows: 1,
        spell: |it| spelt_json(&it.entry),
        set: |it, typed| {
            it.entry = typed.parse::<u32>().map_or_else(|_| given(typed).into(), Json::from);
            Ok(())
        },
    },
    Field {
        label: "Duration (min)",
        hint: "how many minutes a reading takes",
        rows: 1,
        spell: |it| spelt(&it.duration),
        set: |it, typed| {
            let minutes = given(typed).map(str::parse::<u32>).transpose();
            it.duration = minutes.map_err(|_| "Give the minutes, such as 20.")?.map(Into::into);
            Ok(())
        },
    },
];

fn given(typed: &str) -> Option<&str> {
    Some(typed.trim()).filter(|typed| !typed.is_empty())
}

fn items(typed: &str, separator: char) -> impl Iterator<Item = &str> {
    typed.split(separator).filter_map(given)
}

fn spelt(value: &Option<impl ToString>) -> String {
    value.as_ref().map(ToString::to_string).unwrap_or_default()
}

fn spelt_json(value: &Json) -> String {
    match value {
        Json::Null => String::new(),
        Json::String(text) => text.clone(),
        other => other.to_string(),
    }
}

fn set_text(key: &mut Option<String>, typed: &str) -> Result<(), &'static str> {
    *key = given(typed).map(Into::into);
    Ok(())
}

/// An author whose name is still listed keeps their other manifest keys.
fn set_authors(manifest: &mut Manifest, typed: &str) -> Result<(), &'static str> {
    let author = |name: &str| {
        let known = manifest.author.iter().find(|author| author.name == name);
        known.cloned().unwrap_or_else(|| Author::from(name.to_owned()))
    };
    manifest.author = items(typed, ';').map(author).collect();
    Ok(())
}

fn set_language(manifest: &mut Manifest, typed: &str) -> Result<(), &'static str> {
    let tag = given(typed).map(|typed| typed.replace('_', "-").parse::<Locale>()).transpose();
    let tag = tag.map_err(|_| "Give a language tag, such as en or pt-BR.")?;
    manifest.language = tag.map(|tag| tag.to_string());
    Ok(())
}

fn spell_age(manifest: &Manifest) -> String {
    match manifest.age.as_ref().map_or((None, None), |age| (age.min, age.max)) {
        (None, None) => String::new(),
        (Some(min), None) => format!("{min}+"),
        (min, Some(max)) => format!("{}-{max}", min.unwrap_or(0)),
    }
}

fn set_age(manifest: &mut Manifest, typed: &str) -> Result<(), &'static str> {
    let (min, max) = typed.split_once(['-', '–']).unwrap_or((typed.trim_end_matches('+'), ""));
    match [min, max].map(|years| given(years).map(str::parse::<u32>).transpose()) {
        _ if typed.is_empty() => manifest.age = None,
        [Ok(min @ Some(_)), Ok(max)] if max.is_none() || min <= max => {
            let age = manifest.age.get_or_insert_default();
            age.min = min;
            age.max = max;
        }
        _ => return Err("Give the youngest age or a range, such as 12+ or 8-12."),
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_age_is_a_least_or_a_range() {
        let respelt = |typed| {
            let mut manifest = Manifest::default();
            set_age(&mut manifest, typed).ok().map(|()| spell_age(&manifest))
        };
        for (typed, spelt) in [("12", "12+"), ("12+", "12+"), ("8 – 12", "8-12"), ("", "")] {
            assert_eq!(respelt(typed).as_deref(), Some(spelt));
        }
        assert_eq!(["12-8", "teens", "+", "-3"].map(respelt), [None, None, None, None]);
    }
}
