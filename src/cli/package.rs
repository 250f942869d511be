//! `rea new`, `pack`, `export`, `unpack` and `keygen`.

use std::fmt::Display;
use std::io;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use rea_analysis::check;
use rea_engine::program::Program;
use rea_engine::source::Severity;
use rea_engine::story::{Book, Story};
use rea_store::{PublishError, WebFormat, copy_into, create_key, new_project, open_story, publish};

use super::{Failure, say, tell};

#[derive(clap::Args)]
pub struct Packing {
    /// A project folder, or a story file
    path: PathBuf,
    /// The package to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Sign it with a key from `rea keygen`
    #[arg(long, value_name = "KEY")]
    sign: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct Exporting {
    /// A project folder, a story file or a package
    path: PathBuf,
    /// story.html for one file with everything in it, or story.zip for itch.io and large stories.
    /// story.docx is a copy of every branch for a proofreader
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

#[derive(clap::Args)]
pub struct Unpacking {
    /// A package
    file: PathBuf,
    /// The folder to put its files in
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
}

pub fn new(folder: &Path) -> Result<(), Failure> {
    new_project(folder).map_err(|cause| cannot("start a project in", folder, cause))?;
    Ok(say(&format!("Started a project in {}. Open it with `rea edit`.", folder.display()))?)
}

pub fn pack(Packing { path, output, sign }: &Packing) -> Result<(), Failure> {
    let read_key =
        |file| rea_store::read_key(file).map_err(|cause| cannot("sign with", file, cause));
    let key = sign.as_deref().map(read_key).transpose()?;
    let story = open_story(path)?.whole()?;
    if story.is_package() {
        return Err(cannot("pack", path, "it is a package already"));
    }
    let program = story.compile()?;
    require_no_errors(&story, &program, path, "packed")?;
    let outcome =
        publish(&story, &program, output, key.as_ref(), &mut |_| ControlFlow::Continue(()));
    let published = outcome.map_err(|error| not_published(error, "pack", path, output))?;
    warn(published.listing.remarks.iter().chain(&published.warnings));
    let signed = key.map(|key| format!(", signed with the key {}", key.fingerprint()));
    say(&format!("Packed {}{}.", output.display(), signed.unwrap_or_default()))?;
    let size = rea_store::in_units(output.metadata().map_or(0, |it| it.len()));
    say(&format!("It holds {} files, and its size is {size}.", published.count))?;
    if let Some(locks) = published.locks {
        let advice = "That file is for the host only: do not give it to readers.";
        say(&format!("Wrote its hard locks to {}. {advice}", locks.display()))?;
    }
    Ok(())
}

pub fn export(Exporting { path, output }: &Exporting) -> Result<(), Failure> {
    let is_document = output.extension().is_some_and(|it| it.eq_ignore_ascii_case("docx"));
    let format = WebFormat::of(output);
    if format.is_none() && !is_document {
        return Err(cannot("write", output, "its name must end in .html or .zip, or in .docx"));
    }
    let story = open_story(path)?.whole()?;
    story.verify_all()?;
    let program = match story.is_package() {
        true => Book::open(story.clone())?.program(),
        false => story.compile()?,
    };
    // A proofreader can start on a draft that still has errors.
    let Some(format) = format else {
        let scenes = rea_store::export_docx(&story, &program, &[], output)
            .map_err(|cause| cannot("write", output, cause))?;
        return Ok(say(&format!("Exported {}. Scenes: {scenes}.", output.display()))?);
    };
    require_no_errors(&story, &program, path, "exported")?;
    let exported =
        rea_store::export(&story, &program, format, output, &mut |_| ControlFlow::Continue(()))
            .map_err(|error| not_published(error, "export", path, output))?;
    warn(exported.listing.iter().flat_map(|it| &it.remarks).chain(&exported.warnings));
    let size = rea_store::in_units(output.metadata().map_or(0, |it| it.len()));
    let styled = if exported.has_style { ", styled by style.css" } else { "" };
    say(&format!("Exported {}{styled}. Its size is {size}.", output.display()))?;
    Ok(say(match format {
        WebFormat::Page => "Open it in a browser, or send it to anyone: it needs nothing else.",
        WebFormat::Site => "Upload it to itch.io as it is, or unpack it and open index.html.",
    })?)
}

/// Prints the story's warnings and errors.
fn require_no_errors(
    story: &Story,
    program: &Program,
    path: &Path,
    done: &str,
) -> Result<(), Failure> {
    let mut problems = check(program, &*story.files);
    rea_media::MediaCheck::thorough(&mut problems, program, story);
    let of = |severity| problems.iter().filter(move |it| it.diagnostic.code.severity() == severity);
    of(Severity::Warning).chain(of(Severity::Error)).for_each(|it| tell(&it.to_string()));
    match of(Severity::Error).next() {
        Some(_) => {
            Err(Failure::Story(format!("{} has errors, so it was not {done}", path.display())))
        }
        None => Ok(()),
    }
}

fn not_published(error: PublishError, what: &str, path: &Path, output: &Path) -> Failure {
    match error {
        PublishError::Output(cause) => cannot("write", output, cause),
        cause => cannot(what, path, cause),
    }
}

fn warn<'a>(warnings: impl Iterator<Item = &'a String>) {
    for warning in warnings {
        tell(&format!("rea: warning: {warning}"));
    }
}

pub fn unpack(Unpacking { file, output }: &Unpacking) -> Result<(), Failure> {
    let story = open_story(file)?;
    let package = story.package.as_deref();
    let package = package.ok_or_else(|| cannot("unpack", file, "it is not a ZIP file"))?;
    story.verify_all()?;
    copy_into(output, package).map_err(|cause| cannot("unpack into", output, cause))?;
    Ok(say(&format!("Unpacked into {}.", output.display()))?)
}

pub fn keygen(output: &Path) -> Result<(), Failure> {
    let key = create_key(output).map_err(|cause| match cause.kind() {
        io::ErrorKind::AlreadyExists => cannot("write", output, "it exists already"),
        _ => cannot("write", output, cause),
    })?;
    say(&format!("Made the key {}. Keep it secret, and keep a copy.", output.display()))?;
    Ok(say(&format!("Fingerprint: {}", key.fingerprint()))?)
}

fn cannot(what: &str, path: &Path, cause: impl Display) -> Failure {
    Failure::Input(format!("cannot {what} {}: {cause}", path.display()))
}
