//! Hard locks in the window, with a host on loopback.

use std::net::TcpListener;

use rea_net::{GroupOptions, HostedPackage, Hosting, Server};
use rea_store::open_story;

use super::packages::LOCKED;
use super::*;

const CODE: &str = "K7M-Q4X";
const NEEDS_HOST: &str = "This part needs a connection";

fn hard() -> String {
    LOCKED.replace("soft", "hard")
}

/// The reader at the lock, with the host's address and code filled in.
fn reader_with_host(computer: &Computer) -> (Window, Server) {
    computer.pack(&hard(), "1.0", None);
    let hosting = Hosting {
        package: HostedPackage::of(open_story(&computer.path("tale.reast")).unwrap()).unwrap(),
        on_network: false,
        port: 0,
        code: CODE.parse().ok(),
        options: GroupOptions::default(),
        autosave: computer.path("group.json"),
        resume: None,
    };
    let server = Server::host(hosting, Arc::new(|| ())).unwrap();
    let mut reader = computer.read_package();
    reader.type_in("Host’s address", &server.addresses()[0].to_string());
    reader.fill_in("Invitation code", CODE);
    reader.until(|it| it.field("The word").is_some_and(|field| field.is_focused()));
    (reader, server)
}

#[test]
fn without_a_host_the_reader_is_told_and_can_go_on() {
    let computer = Computer::with("");
    computer.pack(&hard(), "1.0", None);
    let mut reader = computer.read_package();
    reader.see(NEEDS_HOST);
    reader.fill_in("The word", "river");
    reader.see("Fill in the host’s address and invitation code first.");

    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    reader.type_in("Host’s address", &listener.local_addr().unwrap().to_string());
    reader.type_in("Invitation code", "K7");
    reader.click("Send");
    reader.see("An invitation code has six letters and digits");
    reader.type_in("Invitation code", CODE);
    reader.click("Send");
    // The window goes on drawing while the host says nothing.
    reader.see("Trying your answer…");
    drop(listener.accept());
    reader.see("Cannot reach the host at 127.0.0.1:");
    reader.click("Go on without it");
    reader.see("The road goes on.");
    assert!(!reader.shows("The sluice lifts."));
}

#[test]
fn a_host_opens_it_and_the_autosave_opens_offline() {
    let computer = Computer::with("");
    let (mut reader, server) = reader_with_host(&computer);
    reader.fill_in("The word", "cat");
    reader.see("That does not open it.");
    reader.type_in("Invitation code", "AAA-AAA");
    reader.fill_in("The word", "River");
    reader.see("The invitation code is wrong.");
    reader.type_in("Invitation code", CODE);
    reader.click("Send");
    reader.see("Swim");
    drop((reader, server));

    let mut reader = computer.read_package();
    reader.click("Continue reading");
    reader.click("Swim");
    reader.click("Read again");
    reader.see("The right answer opens this.");
    assert!(!reader.shows(NEEDS_HOST));
}

#[test]
fn too_many_guesses_are_told_with_the_time_to_wait() {
    let computer = Computer::with("");
    let (mut reader, _server) = reader_with_host(&computer);
    for _ in 0..5 {
        reader.fill_in("The word", "cat");
        reader.see("That does not open it.");
    }
    reader.fill_in("The word", "river");
    reader.see("Too many wrong answers were tried; try again in");
}

#[test]
fn the_preview_needs_no_host_and_publishing_names_the_locks_file() {
    let computer = Computer::with(&hard());
    let mut studio = computer.edit();
    studio.fill_in("The word", "river");
    studio.see("Swim");
    studio.click("Publish…");
    studio.publish();
    studio.see("For the host only");
    assert!(studio.shows("story.reast.locks") && computer.path("story.reast.locks").exists());
}
