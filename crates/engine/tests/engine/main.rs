//! Tests that go through several layers of the engine at once.

#![allow(clippy::unwrap_used, reason = "helpers of tests should fail loudly too")]

mod calls;
mod common;
mod editing;
mod editions;
mod exploring;
mod generate;
mod locks;
mod loreline;
mod modules;
mod page;
mod properties;
mod revisions;
mod routes;
mod scripts;
mod session;
