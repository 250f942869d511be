//! Recursive `fib(30)` in a class module and in CPython, each as a whole process.

use std::path::Path;
use std::process::Command;

use crate::measure::{Outcome, median, report};

const MODULE: &str =
    "int fib(int n) { if (n < 2) return n; return fib(n - 1) + fib(n - 2); } writeln(fib(30));";
const PYTHON: &str =
    "def fib(n):\n    if n < 2: return n\n    return fib(n - 1) + fib(n - 2)\nprint(fib(30))";

pub fn fibonacci(program: &Path) -> Outcome {
    let folder = tempfile::tempdir()?;
    let module = folder.path().join("fib.reac");
    std::fs::write(&module, MODULE)?;
    // `python3` may be a script that takes its time finding the real one.
    let python =
        Command::new("python3").args(["-c", "import sys; print(sys.executable)"]).output()?;
    let time = |command: &mut Command| {
        median(11, || match String::from_utf8(command.output()?.stdout)?.trim() {
            "832040" => Ok(()),
            other => Err(format!("fib(30) came out as `{other}`").into()),
        })
    };
    report("module: fib(30)", time(Command::new(program).arg("run").arg(module))?);
    let mut python = Command::new(String::from_utf8(python.stdout)?.trim());
    report("module: the same in CPython", time(python.args(["-I", "-S", "-c", PYTHON]))?);
    Ok(())
}
