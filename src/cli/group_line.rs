//! What `rea play --join` prints beside the story.

use std::collections::BTreeMap;
use std::fmt;

use ecow::EcoString;
use rea_engine::program::Name;
use rea_net::Role;
use serde::Serialize;

/// One line of the JSON output. Fields may be added, but none may change.
#[derive(Serialize)]
#[serde(tag = "event", rename_all = "snake_case")]
pub enum GroupLine<'a> {
    Roles {
        roles: &'a [Role],
    },
    Group {
        readers: usize,
        begun: bool,
    },
    /// Comes before the options of a vote or race.
    Poll {
        kind: &'a str,
        seconds: Option<f64>,
    },
    Ballot {
        text: &'a str,
    },
    /// While the class decides.
    Slide {
        text: &'a [String],
        options: &'a [EcoString],
        numbers: &'a [usize],
    },
    Presence {
        places: &'a BTreeMap<Name, Vec<EcoString>>,
    },
    Reactions {
        options: &'a [EcoString],
    },
    Reaction {
        reader: &'a str,
        text: &'a str,
    },
    Consent {
        to: &'a str,
        by: Option<&'a str>,
    },
}

impl fmt::Display for GroupLine<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Roles { roles } => {
                f.write_str("Pick a role:")?;
                (1..).zip(*roles).try_for_each(|(number, role)| {
                    let note = if role.is_free() { "" } else { " (taken)" };
                    write!(f, "\n  {number}. {}{note}  {}", role.name, role.description)
                })
            }
            Self::Group { readers, begun: true } => write!(f, "[Reading together: {readers}.]"),
            Self::Group { readers, .. } => write!(f, "[Waiting to begin. Here so far: {readers}.]"),
            Self::Poll { kind, seconds: None } => write!(f, "[A {kind}.]"),
            Self::Poll { kind, seconds: Some(seconds) } => {
                write!(f, "[A {kind}, for {seconds} seconds.]")
            }
            Self::Ballot { text } => write!(f, "[You picked “{text}”. Waiting for the others.]"),
            Self::Slide { text, options, numbers } => {
                f.write_str(&text.join("\n\n"))?;
                numbers
                    .iter()
                    .zip(*options)
                    .try_for_each(|(number, it)| write!(f, "\n  {number}. {it}"))
            }
            Self::Presence { places } => {
                let place = |(scene, names): (&Name, &Vec<EcoString>)| match scene.as_str() {
                    "" => format!("{} at the start", names.join(", ")),
                    scene => format!("{} at “{scene}”", names.join(", ")),
                };
                write!(f, "[{}.]", Vec::from_iter(places.iter().map(place)).join("; "))
            }
            Self::Reactions { options } => write!(f, "[You can :react {}]", options.join(" | ")),
            Self::Reaction { reader, text } => write!(f, "[{reader}: {text}]"),
            Self::Consent { to, by } => {
                let by = by.unwrap_or("The host");
                write!(f, "[{by} would go back to “{to}”. Type :agree or :refuse.]")
            }
        }
    }
}
