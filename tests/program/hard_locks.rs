//! Hard locks, between real programs over loopback.

use std::fs::{self, File};
use std::io::{ErrorKind, Read};
use std::net::TcpListener;

use serde_json::Value;

use crate::sandbox::{Outcome, Sandbox};
use crate::together::process::Host;

const CODE: &str = "K7M-Q4X";
const STORY: &str = r#"A vault.

{lock type="hard", key=["Sesame", "SECRET word"] begin}
SECRET hall.

[!Gold < assets/SECRET.png]

{include "SECRET.rea"}

* [Stay] SECRET bench.
{end lock}

Daylight.
"#;
const INSIDE: [&str; 2] = ["SECRET hall.", "SECRET echo."];

fn packed() -> Sandbox {
    let sandbox = Sandbox::with(&[
        ("tale/manifest.json", r#"{"id": "t", "parts": ["main.rea"]}"#),
        ("tale/main.rea", STORY),
        ("tale/SECRET.rea", "SECRET echo."),
        // Longer than one frame of the connection.
        ("tale/assets/SECRET.png", &"SECRET gold".repeat(10_000)),
    ]);
    let Outcome { out, err, .. } = sandbox.run("pack tale -o t.reast", "");
    assert!(out.contains("t.reast.locks. That file is for the host only"), "{err}");
    sandbox
}

/// A host with a data folder of its own, which writes its errors to `host.err`.
fn serve(sandbox: &Sandbox, arguments: &str) -> Host {
    let mut command = sandbox.command(&format!("serve {arguments} --json --port 0 --code {CODE}"));
    command.env("REA_DATA_DIR", sandbox.path(".host"));
    command.stderr(File::create(sandbox.path("host.err")).unwrap());
    Host::spawn(command)
}

impl Host {
    fn play(&self, sandbox: &Sandbox, route: &str) -> Outcome {
        let arguments = format!("play t.reast --json --locks-from {} --code {CODE}", self.address);
        sandbox.run(&arguments, route)
    }

    fn join(&self, sandbox: &Sandbox, name: &str, route: &str) -> Outcome {
        sandbox.run(&self.invitation(name), route)
    }
}

fn secrets(outcome: &Outcome) -> Vec<String> {
    assert_eq!(outcome.code, Some(0), "{}", outcome.err);
    outcome.texts().into_iter().filter(|text| text.starts_with("SECRET")).collect()
}

fn notices(outcome: &Outcome, words: &str) -> usize {
    let is_it =
        |it: &&Value| it["event"] == "notice" && it["text"].as_str().unwrap().contains(words);
    outcome.json().iter().filter(is_it).count()
}

fn has_secret(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes).to_lowercase();
    text.contains("secret") || text.contains("sesame")
}

#[test]
fn the_package_has_nothing_of_the_lock_and_the_locks_file_nothing_readable() {
    let sandbox = packed();
    // Not even the locks file of an earlier edition, left among the pictures.
    fs::copy(sandbox.path("t.reast.locks"), sandbox.path("tale/assets/old.reast.locks")).unwrap();
    assert_eq!(sandbox.run("pack tale -o t.reast", "").code, Some(0));
    let mut package = zip::ZipArchive::new(File::open(sandbox.path("t.reast")).unwrap()).unwrap();
    assert_eq!(package.len(), 3);
    for name in ["manifest.json", "story/main.rea", "locks/hard.json"] {
        let mut bytes = Vec::new();
        package.by_name(name).unwrap().read_to_end(&mut bytes).unwrap();
        assert!(bytes.len() < 600 && !has_secret(&bytes), "{name}");
    }
    let locks = fs::read(sandbox.path("t.reast.locks")).unwrap();
    assert!(locks.len() > 110_000 && !has_secret(&locks));
    assert_eq!(sandbox.run("check t.reast --strict", "").code, Some(0));
}

#[test]
fn an_answer_that_a_soft_lock_shares_is_warned_of() {
    let story =
        "{lock key=\"Echo\" begin}A{end lock}{lock type=\"hard\", key=\"echo\" begin}B{end lock}";
    let err = Sandbox::with(&[("a.rea", story)]).run("pack a.rea -o a.reast", "").err;
    assert!(err.contains("`echo` opens both a hard lock and a soft one"), "{err}");
}

#[test]
fn offline_the_reader_is_told_and_goes_on() {
    let outcome = packed().run("play t.reast --json", "sesame\n\n");
    let events = Vec::from_iter(outcome.json().into_iter().map(|it| it["event"].clone()));
    assert_eq!(events, ["text", "notice", "input", "notice", "input", "text", "end"]);
    assert_eq!(notices(&outcome, "needs a connection"), 2);
    assert_eq!(outcome.texts().last().unwrap(), "Daylight.");
}

#[test]
fn nothing_connects_until_an_answer_is_typed() {
    let (sandbox, listener) = (packed(), TcpListener::bind("127.0.0.1:0").unwrap());
    let address = listener.local_addr().unwrap();
    let outcome =
        sandbox.run(&format!("play t.reast --json --locks-from {address} --code {CODE}"), "\n");
    assert_eq!(outcome.texts(), ["A vault.", "Daylight."]);
    listener.set_nonblocking(true).unwrap();
    assert_eq!(listener.accept().unwrap_err().kind(), ErrorKind::WouldBlock);
}

#[test]
fn the_right_answer_opens_it_and_a_save_opens_offline() {
    let sandbox = packed();
    let host = serve(&sandbox, "t.reast");
    assert!(secrets(&host.play(&sandbox, "barley\n")).is_empty());
    let outcome = host.play(&sandbox, "barley\n SESAME \n");
    assert_eq!(secrets(&outcome), INSIDE);
    assert!(outcome.out.contains("assets/SECRET.png") && !sandbox.path(".data").exists());

    assert_eq!(secrets(&host.play(&sandbox, "sesame\n:save inside.json\n")), INSIDE);
    drop(host);
    let kept = fs::read_dir(sandbox.path(".data/locks")).unwrap().map(|it| it.unwrap().path());
    assert_eq!(Vec::from_iter(kept.map(|path| has_secret(&fs::read(path).unwrap()))), [false]);
    let resume = |route| sandbox.run("play t.reast --json", route);
    assert_eq!(secrets(&resume(":load inside.json\nStay\n")), ["SECRET bench."]);

    fs::remove_dir_all(sandbox.path(".data")).unwrap();
    let elsewhere = resume(":load inside.json\n");
    assert!(secrets(&elsewhere).is_empty());
    assert_eq!(notices(&elsewhere, "needs a connection"), 2);
}

#[test]
fn a_wrong_code_gets_nothing() {
    let sandbox = packed();
    let host = serve(&sandbox, "t.reast");
    let arguments = format!("play t.reast --json --locks-from {} --code AAAAAA", host.address);
    let outcome = sandbox.run(&arguments, "sesame\n\n");
    assert_eq!((secrets(&outcome), notices(&outcome, "invitation code is wrong")), (vec![], 1));
}

#[test]
fn readers_in_parallel_and_in_the_group_share_five_guesses() {
    let sandbox = packed();
    let host = serve(&sandbox, "t.reast");
    assert_eq!(notices(&host.join(&sandbox, "Ada", "rye\noats\n"), "too many"), 0);
    let refused: usize = std::thread::scope(|scope| {
        let guess = || notices(&host.play(&sandbox, "barley\n"), "too many wrong answers");
        [(); 7].map(|()| scope.spawn(guess)).into_iter().map(|it| it.join().unwrap()).sum()
    });
    assert_eq!(refused, 4);
    for outcome in [host.play(&sandbox, "sesame\n"), host.join(&sandbox, "Bo", "sesame\n")] {
        assert_eq!((secrets(&outcome), notices(&outcome, "; try again in ")), (vec![], 1));
    }
}

#[test]
fn in_a_group_it_opens_for_one_reader_and_outlasts_the_host() {
    let sandbox = packed();
    // The folder is packed afresh each time that it is hosted.
    let host = serve(&sandbox, "tale --save group.json");
    assert_eq!(secrets(&host.join(&sandbox, "Ada", "barley\nsesame\n")), INSIDE);
    let other = host.join(&sandbox, "Bo", "barley\n\n");
    assert!(secrets(&other).is_empty() && other.texts().contains(&"Daylight.".into()));
    assert!(host.join(&sandbox, "Ada", "").out.contains("Stay"));
    host.quit();
    let host = serve(&sandbox, "tale --save group.json");
    assert!(secrets(&host.join(&sandbox, "Ada", "Stay\n")).contains(&"SECRET bench.".into()));
}

#[test]
fn a_missing_locks_file_is_a_warning_and_another_can_be_named() {
    let sandbox = packed();
    fs::rename(sandbox.path("t.reast.locks"), sandbox.path("moved")).unwrap();
    let host = serve(&sandbox, "t.reast");
    let warning = fs::read_to_string(sandbox.path("host.err")).unwrap();
    assert!(warning.contains("warning") && warning.contains("t.reast.locks is missing"));
    for outcome in [host.play(&sandbox, "sesame\n"), host.join(&sandbox, "Ada", "sesame\n")] {
        assert_eq!(notices(&outcome, "does not have this lock"), 1);
    }
    let host = serve(&sandbox, "t.reast --locks moved");
    assert_eq!(secrets(&host.play(&sandbox, "sesame\n")), INSIDE);
}

#[test]
fn a_mismatched_or_damaged_locks_file_is_refused_by_name() {
    let sandbox = packed();
    let old = fs::read(sandbox.path("t.reast.locks")).unwrap();
    assert_eq!(sandbox.run("pack tale -o t.reast", "").code, Some(0));
    let new = fs::read(sandbox.path("t.reast.locks")).unwrap();
    let mut flipped = new.clone();
    flipped[new.len() / 2] ^= 1;
    for (bytes, cause) in [
        (&old[..], "not packed together with this package"),
        (&flipped, "it is damaged"),
        (&new[..new.len() / 2], "it is damaged"),
        (b"", "it is damaged"),
    ] {
        sandbox.write("t.reast.locks", bytes);
        let Outcome { code, err, .. } = sandbox.run("serve t.reast --port 0", "quit\n");
        assert!(code == Some(2) && err.contains("t.reast.locks") && err.contains(cause), "{err}");
    }
}
