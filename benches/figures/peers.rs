//! One story, loaded and read to its end by `rea play`, rinklecate and inkjs, as whole processes.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use crate::measure::Outcome;
use crate::story;

const RUNS: usize = 5;
/// A program gets no further run once it has taken this long in all.
const PATIENCE: Duration = Duration::from_secs(12);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    time: Duration,
    bytes: u64,
}

/// `scripts/bench` installs the peers, and names their folder in `BENCH_PEERS`.
pub fn side_by_side(program: &Path) -> Outcome {
    let peers = PathBuf::from(std::env::var_os("BENCH_PEERS").ok_or("run scripts/bench")?);
    let inkjs = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/inkjs.cjs");
    for words in [15_000, 150_000, 1_200_000] {
        let folder = tempfile::tempdir()?;
        let files = [
            ("a.rea", story::rea(words)),
            ("a.lor", story::loreline(words)),
            ("a.ink", story::ink(words)),
            ("route", "1\n".repeat(words / 100)),
        ];
        for (name, text) in files {
            fs::write(folder.path().join(name), text)?;
        }
        let measure = |name: &str, command: &mut Command| -> Outcome<Cost> {
            let cost = read_through(command, folder.path(), &story::ending(words))?;
            let (milliseconds, megabytes) = (cost.time.as_secs_f64() * 1e3, cost.bytes >> 20);
            println!(
                "peers: {words:>7} words, {name:<42} {milliseconds:>9.2} ms {megabytes:>5} MB"
            );
            Ok(cost)
        };
        let own = measure("rea play", timed(program).args(["play", "a.rea"]))?;
        measure("rea play, in Loreline", timed(program).args(["play", "a.lor"]))?;
        let peer =
            measure("rinklecate", timed(peers.join("bin/rinklecate")).args(["-p", "a.ink"]))?;
        let modules = peers.join("node_modules");
        measure("inkjs", timed("node").env("NODE_PATH", modules).arg(&inkjs).arg("a.ink"))?;
        let speed = peer.time.div_duration_f64(own.time);
        let memory = own.bytes as f64 / peer.bytes as f64;
        println!(
            "peers: {words:>7} words, {speed:.1} times rinklecate's speed in {memory:.2} of its memory"
        );
    }
    Ok(())
}

/// A direct child would inherit this process's peak memory, so GNU time starts the program.
fn timed(program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new("time");
    command.args(["--format=%M", "--output=kilobytes"]).arg(program);
    command
}

/// The run with the median time. Each must come to `ending`.
fn read_through(command: &mut Command, folder: &Path, ending: &str) -> Outcome<Cost> {
    let mut costs = Vec::new();
    let began = Instant::now();
    let output = folder.join("output");
    while costs.len() < RUNS && (costs.is_empty() || began.elapsed() < PATIENCE) {
        command.current_dir(folder).stdin(File::open(folder.join("route"))?);
        command.stdout(File::create(&output)?);
        let start = Instant::now();
        let (status, time) = (command.status()?, start.elapsed());
        if !status.success() || !fs::read_to_string(&output)?.contains(ending) {
            return Err(format!("{command:?} did not come to “{ending}”").into());
        }
        let kilobytes: u64 = fs::read_to_string(folder.join("kilobytes"))?.trim().parse()?;
        costs.push(Cost { time, bytes: kilobytes << 10 });
    }
    costs.sort();
    Ok(costs[costs.len() / 2])
}
