//! `rea new`, `pack`, `unpack` and `keygen`.

use std::fmt::Display;
use std::io;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use rea_analysis::check;
use rea_engine::source::Severity;
use rea_store::{PublishError, copy_into, create_key, new_project, open_story, publish};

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
    let mut problems = check(&program, &*story.files);
    rea_media::MediaCheck::thorough(&mut problems, &program, &story);
    let of = |severity| problems.iter().filter(move |it| it.diagnostic.code.severity() == severity);
    of(Severity::Warning).chain(of(Severity::Error)).for_each(|it| tell(&it.to_string()));
    if of(Severity::Error).next().is_some() {
        return Err(Failure::Story(format!("{} has errors, so it was not packed", path.display())));
    }
    let outcome =
        publish(&story, &program, output, key.as_ref(), &mut |_| ControlFlow::Continue(()));
    let published = outcome.map_err(|error| match error {
        PublishError::Output(cause) => cannot("write", output, cause),
        cause => cannot("pack", path, cause),
    })?;
    for warning in published.listing.remarks.iter().chain(&published.warnings) {
        tell(&format!("rea: warning: {warning}"));
    }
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
