//! From the start of the process to its first frame, under X11.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::measure::{Outcome, report};

const RUNS: usize = 11;
const PATIENCE: Duration = Duration::from_secs(20);

pub fn first_frame(program: &Path) -> Outcome {
    let data = tempfile::tempdir()?;
    let mut times =
        (0..RUNS).map(|_| until_shown(program, data.path())).collect::<Outcome<Vec<_>>>()?;
    times.sort();
    report("start: until the library's first frame is shown", times[RUNS / 2]);
    Ok(())
}

/// eframe keeps the window hidden until it has drawn a frame.
fn until_shown(program: &Path, data: &Path) -> Outcome<Duration> {
    let start = Instant::now();
    let mut window =
        Command::new(program).env("REA_DATA_DIR", data).stderr(Stdio::null()).spawn()?;
    let mut search = Command::new("xdotool");
    search.args(["search", "--onlyvisible", "--pid", &window.id().to_string()]);
    let time = loop {
        match search.output() {
            Ok(found) if found.status.success() => break Ok(start.elapsed()),
            Ok(_) if start.elapsed() < PATIENCE => std::thread::sleep(Duration::from_millis(5)),
            Ok(_) => break Err("the window never showed".into()),
            Err(cause) => break Err(format!("cannot run xdotool: {cause}").into()),
        }
    };
    _ = (window.kill(), window.wait());
    time
}
