//! The exported page, in Chromium. `crates/web/benches/page.js` does the measuring.

use std::path::Path;
use std::process::Command;

use crate::measure::Outcome;
use crate::story;

const WORDS: usize = 150_000;

pub fn figures(program: &Path) -> Outcome {
    let folder = tempfile::tempdir()?;
    let [rea, ink] = ["story.rea", "story.ink"].map(|name| folder.path().join(name));
    std::fs::write(&rea, story::rea(WORDS))?;
    std::fs::write(&ink, story::ink(WORDS))?;
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("crates/web/benches/page.js");
    let status = Command::new("node").arg(script).args([rea, ink]).env("REA", program).status()?;
    if status.success() { Ok(()) } else { Err("the page's benchmark failed".into()) }
}
