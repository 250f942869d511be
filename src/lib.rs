#![doc = include_str!("../docs/embedding.md")]

#[cfg(feature = "gui")]
mod app;
mod cli;
mod embed;

#[cfg(feature = "bench")]
#[doc(hidden)]
pub use app::bench;
pub use embed::{Choice, Error, Media, Passage, Prompt, Reading, Story};

/// The `rea` program. It is public only so that `main` can call it.
#[doc(hidden)]
pub fn run_program() -> std::process::ExitCode {
    #[cfg(feature = "gui")]
    return cli::run(app::run);
    #[cfg(not(feature = "gui"))]
    cli::run(|_| Err(cli::Failure::Input("this build has no window; see `rea --help`".into())))
}
