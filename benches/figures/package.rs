//! `rea play` on a signed package of 500 MB, from its start to the first choice.

use std::fmt::Write;
use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};

use crate::measure::{Outcome, median, peak_kilobytes, report, report_memory};

/// How many files of what size. The many small ones are what costs most at opening.
const MEDIA: [(usize, usize); 3] = [(2_000, 50_000), (100, 2_000_000), (2, 100_000_000)];

pub fn first_page(program: &Path) -> Outcome {
    let folder = tempfile::tempdir()?;
    write_project(&folder.path().join("project"))?;
    for arguments in ["keygen -o key", "pack project -o large.reast --sign key"] {
        let ran = Command::new(program).args(arguments.split(' ')).current_dir(&folder).output()?;
        if !ran.status.success() {
            return Err(String::from_utf8_lossy(&ran.stderr).into());
        }
    }
    let mut peak = None;
    let time = median(11, || {
        let mut play = Command::new(program);
        play.args(["play", "--json", "large.reast"]).current_dir(&folder);
        let mut playing = play.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let mut events = BufReader::new(playing.stdout.take().ok_or("no output")?).lines();
        let has_asked = events.any(|line| line.is_ok_and(|line| line.contains("\"choices\"")));
        peak = peak.max(peak_kilobytes(playing.id()));
        playing.wait()?;
        if has_asked { Ok(()) } else { Err("the first page never came".into()) }
    })?;
    report("package: first page of 500 MB", time);
    report_memory("package: peak memory", peak);
    Ok(())
}

fn write_project(root: &Path) -> Outcome {
    fs::create_dir_all(root.join("assets"))?;
    let mut text =
        String::from("# Gallery\n\nThe doors open.\n\n* [Go in]\n* [Wait]\n\n- Inside.\n");
    let mut random = fastrand::Rng::with_seed(1);
    for (count, size) in MEDIA {
        let mut bytes = vec![0; size];
        for index in 0..count {
            let name = format!("assets/{size}-{index}.jpg");
            random.fill(&mut bytes);
            fs::write(root.join(&name), &bytes)?;
            writeln!(text, "\n[!A picture < {name}]")?;
        }
    }
    Ok(fs::write(root.join("gallery.rea"), text)?)
}
