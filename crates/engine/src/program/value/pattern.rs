use std::fmt;

use ecow::EcoString;
use regex::{Regex, RegexBuilder};

use crate::program::Component;

/// Keeps compiling and matching quick whatever the pattern.
const COMPILED_BYTES: usize = 1 << 21;

/// A regular expression. Matching takes time in proportion to the text.
#[derive(Debug)]
pub struct Pattern {
    regex: Regex,
    flags: EcoString,
}

impl Pattern {
    /// The error says in a few words what is wrong.
    pub fn new(source: &str, flags: &str) -> Result<Self, String> {
        if !Component::Regex.is_built_in() {
            return Err(Component::LEFT_OUT.into());
        }
        if let Some(unknown) = flags.chars().find(|flag| !"imsxug".contains(*flag)) {
            return Err(format!("`{unknown}` is not a regex flag"));
        }
        let built = RegexBuilder::new(source)
            .case_insensitive(flags.contains('i'))
            .multi_line(flags.contains('m'))
            .dot_matches_new_line(flags.contains('s'))
            .ignore_whitespace(flags.contains('x'))
            .size_limit(COMPILED_BYTES)
            .build();
        let regex = built.map_err(|error| match error {
            regex::Error::Syntax(report) => {
                let cause = report.lines().last().unwrap_or_default();
                format!("this regex is not valid: {}", cause.trim_start_matches("error: "))
            }
            _ => "this regex passes the limit of 2 MB when compiled".to_owned(),
        })?;
        Ok(Self { regex, flags: flags.into() })
    }

    pub fn regex(&self) -> &Regex {
        // There is no pattern without the component. Saying so lets the build drop all matching.
        if !Component::Regex.is_built_in() {
            unreachable!();
        }
        &self.regex
    }

    pub fn flags(&self) -> &str {
        &self.flags
    }
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        self.regex.as_str() == other.regex.as_str() && self.flags == other.flags
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "/{}/{}", self.regex, self.flags)
    }
}
