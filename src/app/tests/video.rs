use std::io;

use super::*;
use crate::app::media::Player;

const WEBM: &[u8] = b"\x1a\x45\xdf\xa3 and the rest of the film";

/// Plays anything but Matroska.
#[derive(Default)]
pub struct Recorder(Mutex<Vec<PathBuf>>);

impl Player for Recorder {
    fn play(&self, film: &Path) -> io::Result<()> {
        if film.extension().unwrap() == "mkv" {
            return Err(io::ErrorKind::Unsupported.into());
        }
        self.0.lock().unwrap().push(film.into());
        Ok(())
    }
}

impl Recorder {
    pub(super) fn played(&self) -> Vec<PathBuf> {
        self.0.lock().unwrap().clone()
    }
}

#[test]
fn a_poster_opens_its_film_or_fallback_by_click_or_key() {
    let computer = Computer::with(
        "{video src=\"sea.webm\", caption=\"Sea\", autoplay}\n\n\
         {video src=\"gone.mp4\", fallback=\"sky.webm\"}\n",
    );
    let films = ["sea.webm", "sky.webm"].map(|name| {
        computer.write(name, WEBM);
        computer.path(name).canonicalize().unwrap()
    });
    let mut studio = computer.edit();
    studio.click("Play video: Sea");
    studio.until(|_| computer.player.played() == films[..1]);
    studio.button("Play video").unwrap().focus();
    studio.step();
    studio.press(Modifiers::NONE, Key::Enter);
    studio.until(|_| computer.player.played() == films);
}

#[test]
fn what_is_not_a_film_or_will_not_play_is_a_notice() {
    let cases: [(&str, &[u8], &str); 3] = [
        ("run.webm", b"#!/bin/sh\n", "it is not a video file"),
        ("run.sh", WEBM, "it is not a video file"),
        ("sea.mkv", WEBM, "no video player would open it"),
    ];
    for (name, bytes, cause) in cases {
        let computer = Computer::with(&format!("{{video src=\"{name}\"}}\n"));
        computer.write(name, bytes);
        let mut reader = computer.read();
        reader.click("Play video");
        reader.see(&format!("Cannot play {name}: {cause}"));
        assert!(computer.player.played().is_empty());
    }
}

#[cfg(unix)]
#[test]
fn a_link_cannot_change_the_ending_that_the_player_is_given() {
    let computer = Computer::with("{video src=\"sea.webm\"}\n");
    computer.write("run.sh", WEBM);
    std::os::unix::fs::symlink("run.sh", computer.path("sea.webm")).unwrap();
    let mut reader = computer.read();
    reader.click("Play video");
    reader.until(|_| !computer.player.played().is_empty());
    assert_eq!(computer.player.played()[0].canonicalize().unwrap().extension().unwrap(), "webm");
}
