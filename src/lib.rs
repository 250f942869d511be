#![doc = include_str!("../docs/embedding.md")]
// Much of the engine serves the window alone. The default build is the one that finds dead code.
#![cfg_attr(not(feature = "gui"), allow(dead_code, unused_imports))]

mod analysis;
#[cfg(feature = "gui")]
mod app;
mod cli;
mod embed;
#[cfg(feature = "bench")]
#[doc(hidden)]
#[path = "../benches/figures/mod.rs"]
pub mod figures;
#[cfg(feature = "fuzz")]
#[doc(hidden)]
#[path = "../tests/fuzz/targets.rs"]
pub mod fuzz;
mod lang;
mod net;
mod program;
mod runtime;
mod source;
mod store;
#[cfg(test)]
mod tests;

pub use embed::{Choice, Error, Media, Passage, Prompt, Reading, Story};

/// The `rea` program. It is public only so that `main` can call it.
#[doc(hidden)]
pub fn run_program() -> std::process::ExitCode {
    #[cfg(feature = "gui")]
    return cli::run(app::run);
    #[cfg(not(feature = "gui"))]
    cli::run(|_| Err(cli::Failure::Input("this build has no window; see `rea --help`".into())))
}
