//! The command line. Scripts depend on it: see `docs/command-line.md`.

mod calls;
mod check;
mod explore;
mod group_line;
mod info;
mod join;
mod package;
mod play;
mod run;
mod serve;
mod test;
mod transcript;

use std::borrow::Cow;
use std::io::{self, BufRead, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;
use rea_engine::lang::Unreadable;
use rea_engine::story::OpenError;
use rea_net::HostError;
use rea_store::{is_package, world_now};

/// Write and read interactive fiction.
#[derive(Parser)]
#[command(name = "rea", version, args_conflicts_with_subcommands = true)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    /// A story to open in the window
    path: Option<PathBuf>,
}

#[derive(Subcommand)]
enum Command {
    /// Read a story in the window
    Read { path: PathBuf },
    /// Open a story in the studio
    Edit { path: PathBuf },
    /// Read a story in the terminal, taking play lines from standard input
    Play(Box<play::Options>),
    /// Host a story for a group to read together
    Serve(serve::Options),
    /// List a story's mistakes
    Check(check::Options),
    /// Run a class module as a program of its own
    Run(run::Options),
    /// Start a project in a new folder
    New { folder: PathBuf },
    /// Check a story, and publish it as one .reast file
    Pack(package::Packing),
    /// Check a story, and publish it as a web page; or write a copy for a proofreader
    Export(package::Exporting),
    /// Copy a package's files into a folder
    Unpack(package::Unpacking),
    /// Make a key to sign packages with
    Keygen {
        /// The key file to make
        #[arg(short, long, value_name = "KEY")]
        output: PathBuf,
    },
    /// Show a story's details and signature
    Info(info::Options),
    /// Play a story's branches, and report its endings, faults and unread text
    Explore(explore::Options),
    /// Replay a story's recorded routes, and run Loreline's <test> blocks
    Test(test::Options),
    /// Print a script that completes these commands in a shell
    Completions { shell: Shell },
}

/// What the window opens on.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "gui"), expect(dead_code, reason = "only the window reads the paths"))]
pub enum Opening {
    Home,
    Read(PathBuf),
    Edit(PathBuf),
}

/// Why a command did not succeed.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// The story has errors, or a route line did not fit.
    #[error("{0}")]
    Story(String),
    /// Wrong usage or unreadable input.
    #[error("{0}")]
    Input(String),
    /// The command has said what went wrong, and only its exit code is left to give.
    #[error("exit code {code}")]
    Told { code: u8 },
    #[error(transparent)]
    Open(#[from] OpenError),
    #[error(transparent)]
    Unreadable(#[from] Unreadable),
    #[error(transparent)]
    Host(#[from] HostError),
    #[error(transparent)]
    Terminal(#[from] io::Error),
}

/// `window` runs the window until it is closed.
pub fn run(window: impl FnOnce(Opening) -> Result<(), Failure>) -> ExitCode {
    let Arguments { command, path } = Arguments::parse();
    let outcome = match command {
        None => window(match path {
            None => Opening::Home,
            Some(path) if is_package(&path) => Opening::Read(path),
            Some(path) => Opening::Edit(path),
        }),
        Some(Command::Read { path }) => window(Opening::Read(path)),
        Some(Command::Edit { path }) if is_package(&path) => Err(Failure::Input(format!(
            "{} is a package; to edit it, first make a folder of it with `rea unpack`",
            path.display()
        ))),
        Some(Command::Edit { path }) => window(Opening::Edit(path)),
        Some(Command::Play(options)) => play::run(&options),
        Some(Command::Serve(options)) => serve::run(&options),
        Some(Command::Run(options)) => run::run(&options),
        Some(Command::Explore(options)) => explore::run(&options),
        Some(Command::Test(options)) => test::run(&options),
        Some(Command::Check(options)) => check::run(&options),
        Some(Command::New { folder }) => package::new(&folder),
        Some(Command::Pack(options)) => package::pack(&options),
        Some(Command::Export(options)) => package::export(&options),
        Some(Command::Unpack(options)) => package::unpack(&options),
        Some(Command::Keygen { output }) => package::keygen(&output),
        Some(Command::Info(options)) => info::run(&options),
        Some(Command::Completions { shell }) => print_completions(shell),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        // Whoever was reading the output has seen enough.
        Err(Failure::Terminal(error)) if error.kind() == io::ErrorKind::BrokenPipe => {
            ExitCode::SUCCESS
        }
        Err(Failure::Told { code }) => ExitCode::from(code),
        Err(failure) => {
            tell(&format!("rea: {failure}"));
            ExitCode::from(if matches!(failure, Failure::Story(_)) { 1 } else { 2 })
        }
    }
}

fn print_completions(shell: Shell) -> Result<(), Failure> {
    // The generator panics if it cannot write.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "rea", &mut script);
    Ok(io::stdout().write_all(&script)?)
}

/// The lines of standard input. One that is not UTF-8 does not end them.
fn typed_lines() -> impl Iterator<Item = String> {
    let lines = io::stdin().lock().split(b'\n').map_while(Result::ok);
    lines.map(|line| String::from_utf8_lossy(&line).into())
}

/// Splits `line` at its first space.
fn first_word(line: &str) -> (&str, &str) {
    line.split_once(' ').map_or((line, ""), |(word, rest)| (word, rest.trim()))
}

/// Writes a line to standard output.
fn say(line: &str) -> io::Result<()> {
    writeln!(io::stdout(), "{}", printable(line))
}

/// Writes a line to standard error, which may be closed.
fn tell(message: &str) {
    _ = writeln!(io::stderr(), "{}", printable(message));
}

/// Keeps a story from steering the terminal with control characters.
fn printable(text: &str) -> Cow<'_, str> {
    // In UTF-8, each control character starts with one of these bytes.
    let may_be_one = |byte: u8| ((byte < 0x20) & (byte != b'\n')) | (byte == 0x7f) | (byte == 0xc2);
    if !text.bytes().fold(false, |any, byte| any | may_be_one(byte)) {
        return text.into();
    }
    text.replace(|c: char| c.is_control() && !matches!(c, '\n' | '\t'), "\u{fffd}").into()
}
