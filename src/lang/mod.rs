//! The front ends, and the steps from a story's files to a program.

mod load;
mod rea;

pub use load::{Build, Unreadable};
