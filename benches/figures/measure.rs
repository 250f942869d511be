use std::time::{Duration, Instant};

pub type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// The median time of `runs` runs.
pub fn median(runs: usize, mut run: impl FnMut() -> Outcome) -> Outcome<Duration> {
    let mut times = Vec::with_capacity(runs);
    for _ in 0..runs {
        let start = Instant::now();
        run()?;
        times.push(start.elapsed());
    }
    times.sort();
    Ok(times[runs / 2])
}

pub fn report(what: &str, time: Duration) {
    println!("{what:<64} {:>9.2} ms", time.as_secs_f64() * 1000.0);
}

pub fn report_memory(what: &str, kilobytes: Option<u64>) {
    if let Some(kilobytes) = kilobytes {
        println!("{what:<64} {:>9.2} MB", kilobytes as f64 / 1024.0);
    }
}

/// Works only on Linux, and only while the process runs.
pub fn peak_kilobytes(process: u32) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    line.split_whitespace().next()?.parse().ok()
}
