//! Finds the places of one edition of a story in another.
//!
//! A [`Sketch`] describes every section and mark by hashes of the text in and around it. An
//! [`Alignment`] pairs a sketch with a program. Loading a save, opening a lock, the preview's
//! replay and `check --against` all ask one, so they cannot disagree.

mod alignment;
mod fuzzy;
mod marks;
mod names;
mod pairing;
mod sections;
mod sketch;

pub use alignment::{Alignment, Landing, Matching, Sequel};
pub use fuzzy::FuzzyHash;
pub use marks::{OptionClues, same_option};
pub use names::{NamedPlaces, NamedSection};
pub(super) use sketch::SectionSketch;
pub use sketch::Sketch;
