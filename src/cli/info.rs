//! `rea info`.

use std::io::{self, Write};
use std::path::PathBuf;

use rea_engine::program::Endpoint;
use rea_engine::source::StoryPath;
use rea_engine::story::{Manifest, ModeratorNotes, Signature};
use rea_store::open_story;
use serde::Serialize;
use serde_json::Value as Json;

use super::{Failure, printable};

#[derive(clap::Args)]
pub struct Options {
    /// A package, folder or story file
    path: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Show the moderator's notes too, which may give the story away
    #[arg(long)]
    moderator: bool,
}

#[derive(Serialize)]
struct Info<'a> {
    title: &'a str,
    package: bool,
    signature: Signature,
    cover: Option<StoryPath>,
    calls: Vec<&'a Endpoint>,
    manifest: Json,
    readme: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    moderator: Option<ModeratorNotes>,
}

/// The manifest's keys that a reader cares for, each with its label.
const SHOWN: &[(&str, &str)] = &[
    ("author", "Author"),
    ("version", "Version"),
    ("date", "Date"),
    ("language", "Language"),
    ("description", "Description"),
    ("genre", "Genre"),
    ("tags", "Tags"),
    ("series", "Series"),
    ("readers", "Readers"),
    ("age", "Age"),
    ("content_warnings", "Warnings"),
    ("duration", "Minutes"),
    ("sensors", "Sensors"),
    ("license", "Licence"),
    ("id", "Id"),
];

pub fn run(options: &Options) -> Result<(), Failure> {
    let story = open_story(&options.path)?;
    let manifest = story.manifest.as_deref().cloned().unwrap_or_default();
    let manifest = Manifest { moderator: None, integrity: None, ..manifest }.to_json();
    let info = Info {
        title: &story.details.title,
        package: story.is_package(),
        signature: story.signature(),
        cover: story.cover(),
        calls: story.details.valid_endpoints().collect(),
        manifest: manifest.and_then(|it| serde_json::from_str(&it)).map_err(io::Error::from)?,
        readme: story.readme()?,
        moderator: if options.moderator { story.moderator_notes()? } else { None },
    };
    let text = if options.json {
        serde_json::to_string(&info).map_err(io::Error::from)?
    } else {
        printable(&describe(&info, options.moderator).join("\n")).into_owned()
    };
    Ok(writeln!(io::stdout(), "{text}")?)
}

fn describe(info: &Info, with_notes: bool) -> Vec<String> {
    // Line breaks are removed, or a value could forge a "Signature" line.
    let line = |label: &str, value: &str| format!("{label:<12} {}", value.replace('\n', " "));
    let signature = match &info.signature {
        Signature::Unsigned => "unsigned".into(),
        Signature::Unverified => "unverified".into(),
        Signature::Verified { fingerprint } => format!("verified, key {fingerprint}"),
    };
    let mut lines = vec![line("Title", info.title), line("Signature", &signature)];
    let detail = |(key, label): &(&str, &str)| Some(line(label, &plain(info.manifest.get(key)?)));
    lines.extend(SHOWN.iter().filter_map(detail));
    lines.extend(info.calls.iter().map(|endpoint| line("May call", &endpoint.to_string())));
    lines.extend(info.cover.iter().map(|cover| line("Cover", cover.as_str())));
    match &info.moderator {
        Some(ModeratorNotes { text, files }) => {
            lines.push(format!("\nFor the moderator\n\n{}", text.trim_end()));
            lines.extend(files.iter().map(|file| line("File", file.as_str())));
        }
        None if with_notes => lines.push("\nThere are no notes for a moderator.".into()),
        None => {}
    }
    lines
}

fn plain(value: &Json) -> String {
    match value {
        Json::String(text) => text.clone(),
        Json::Array(items) => items.iter().map(plain).collect::<Vec<_>>().join(", "),
        Json::Object(keys) => keys.get("name").map(plain).unwrap_or_else(|| {
            let pairs = keys.iter().map(|(key, value)| format!("{key} {}", plain(value)));
            pairs.collect::<Vec<_>>().join(", ")
        }),
        other => other.to_string(),
    }
}
