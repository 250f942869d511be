#[path = "../../../tests/program/mock_server.rs"]
mod mock_server;

use self::mock_server::{MockServer, count, manifest};
use super::*;

const ASKING: &str = "\
Dawn.

[#top]
+ [Look] {set r = fetch(\"sky\", lat=48)}The sky says <{r.n}>.
- -> top
";

fn computer(url: &str) -> Computer {
    let computer = Computer::with(ASKING);
    computer.write("manifest.json", manifest("story.rea", url));
    computer
}

#[test]
fn a_call_waits_for_consent_which_holds_until_the_addresses_change() {
    let (release, held) = std::sync::mpsc::channel();
    let server = MockServer::start(move |number, stream| {
        _ = held.recv();
        count(number, stream);
    });
    let computer = computer(&server.url);
    let mut reader = computer.read();
    reader.click("Look");
    reader.see("May send: q, lat");
    assert!(reader.shows(&server.url) && server.seen().is_empty());
    reader.click("Allow");
    reader.see("Waiting for 127.0.0.1…");
    release.send(()).unwrap();
    drop(release);
    reader.see("The sky says <1>.");
    reader.click("Undo");
    reader.until(|window| !window.shows("The sky says"));
    reader.click("Look");
    reader.see("The sky says <1>.");
    assert_eq!(server.seen(), ["GET /?lat=48 HTTP/1.1"]);
    drop(reader);

    let mut reader = computer.read();
    reader.click("Continue reading");
    reader.click("Look");
    reader.see("The sky says <2>.");
    drop(reader);

    computer.write("manifest.json", manifest("story.rea", &format!("{}/other", server.url)));
    let mut reader = computer.read();
    reader.click("Continue reading");
    reader.click("Look");
    reader.see("would like to use the internet");
    assert_eq!(server.seen().len(), 2);
}

#[test]
fn a_refusal_connects_to_nothing_and_can_be_taken_back() {
    let server = MockServer::start(count);
    let computer = computer(&server.url);
    let mut reader = computer.read();
    reader.click("Look");
    reader.click("Don’t allow");
    reader.see("The sky says <>.");
    assert!(server.seen().is_empty());
    reader.press(SHIFTED, Key::Y);
    reader.see("You have not allowed this.");
    reader.click("Allow");
    reader.click("Look");
    reader.see("The sky says <1>.");
    reader.press(SHIFTED, Key::I);
    reader.see(&format!("{} (may send q, lat)", server.url));
}

#[test]
fn the_preview_takes_its_replies_from_the_world_panel() {
    let server = MockServer::start(count);
    let computer = computer(&server.url);
    let mut studio = computer.edit();
    studio.click("Look");
    studio.see("The sky says <>.");
    studio.click("World");
    studio.fill_in("sky", "{n: 5}");
    studio.see("This is not JSON: key must be a string at column 2.");
    studio.fill_in("sky", "{\"n\": 5}");
    studio.see("The sky says <5>.");
    studio.fill_in("sky", "");
    studio.see("The sky says <>.");
    assert!(server.seen().is_empty());
}

#[test]
fn a_reader_in_a_group_calls_once_after_consent_and_a_rehearsal_never() {
    let server = MockServer::start(count);
    let computer = computer(&server.url);
    let [_host, mut ann, _ben] = computer.class();
    ann.click("Look");
    ann.see("May send: q, lat");
    assert!(server.seen().is_empty());
    ann.click("Allow");
    ann.see("The sky says <1>.");

    let mut studio = computer.edit();
    studio.click("Group");
    studio.until(|window| window.times_shown("Look") == 2);
    studio.click_first("Look");
    studio.see("The sky says <>.");
    assert_eq!(server.seen(), ["GET /?lat=48 HTTP/1.1"]);
}
