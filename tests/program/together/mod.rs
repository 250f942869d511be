//! Hosts and readers as real processes, over loopback.

mod browsers;
pub mod process;
mod wire;

use std::io::Write;
use std::time::{Duration, Instant};

use process::{Host, PATIENCE, Process};
use rea_engine::source::Slice;
use serde_json::{Value, json};
use wire::Wire;

use crate::sandbox::{Outcome, Sandbox};

const VOTE: &str =
    "{vote begin}\n* [North]\n* [South]\n{end vote}\nWe go {vote.result}, tied {vote.tied}.\n\n";

/// A host, and its readers once each has been asked the first question.
fn class<const N: usize>(
    text: &str,
    flags: &str,
    names: [&str; N],
) -> (Sandbox, Host, [Process; N]) {
    let sandbox = Sandbox::with(&[("tale.rea", text)]);
    let host = Host::start(&sandbox, &format!("tale.rea --readers {N} {flags}"));
    let readers = names.map(|name| host.reader(&sandbox, name));
    readers.iter().for_each(|reader| _ = reader.next("choices"));
    (sandbox, host, readers)
}

fn attendance(name: &str, attendance: &str) -> Value {
    json!({"event": "reader", "name": name, "attendance": attendance})
}

#[test]
fn a_tie_is_drawn_and_a_vote_times_out() {
    let text = format!("{VOTE}{}", VOTE.replace("vote begin", "vote timeout=1 begin"));
    let (_sandbox, host, [mut ada, mut bo]) = class(&text, "", ["Ada", "Bo"]);
    assert!(host.address.starts_with("127.0.0.1:"));
    ada.say("North");
    let counts = json!([{"text": "North", "votes": 1}, {"text": "South", "votes": 0}]);
    host.process.expect(json!({"event": "tally", "options": counts, "done": 1, "of": 2}));
    bo.say("2");
    let drawn = host.process.expect(json!({"event": "result", "tied": true}));
    for reader in [ada, bo] {
        reader.reads(&format!("We go {}, tied true.", drawn["result"].as_str().unwrap()));
        reader.reads("We go , tied false.");
    }
}

#[test]
fn a_thousand_increments_at_once_are_all_kept() {
    let text = "{set shared.n = 0}\n[#top]\n+ [Add]\n  {set shared.n = shared.n + 1}\n  -> top\n+ [Stop]\n\
                - {wait readers=all begin}{end wait}\nTotal: {shared.n}";
    let (_sandbox, _host, mut readers) = class(text, "", ["a", "b", "c", "d", "e", "f", "g", "h"]);
    readers.iter_mut().for_each(|reader| reader.say(&format!("{}Stop", "Add\n".repeat(125))));
    readers.iter().for_each(|reader| assert_eq!(reader.next("text")["text"], "Total: 1000"));
}

#[test]
fn a_reader_killed_in_a_vote_keeps_their_ballot_and_comes_back() {
    let text = format!("* [Pack]\n  {{set me.bag = reader.name}}\n- Go.\n{VOTE}Bag: {{me.bag}}");
    let (sandbox, host, [mut ada, bo, mut cy]) = class(&text, "--grace 1", ["Ada", "Bo", "Cy"]);
    ada.say("Pack\nSouth");
    ada.next("ballot");
    drop((ada, bo));
    cy.say("Pack\nSouth");
    cy.reads("The group chose “South”, by 2 of 2.");
    let ada = host.reader(&sandbox, "Ada");
    ada.reads("We go South, tied false.");
    ada.reads("Bag: Ada");
}

#[test]
fn a_reader_killed_in_a_race_comes_back_to_its_outcome() {
    let text = "{race begin}\n* [Grab]\n  Yours.\n{else}\n{race.winner} has it.\n{end race}";
    let (sandbox, host, [ada, mut bo]) = class(text, "", ["Ada", "Bo"]);
    drop(ada);
    host.process.expect(attendance("Ada", "away"));
    bo.say("Grab");
    bo.reads("Yours.");
    host.reader(&sandbox, "Ada").reads("Bo has it.");
}

#[test]
fn a_reader_killed_in_an_exclusive_block_still_holds_it() {
    let text = "* [Run]\n{exclusive action=\"helm\" begin}\nThe helm.\n* [Steer]\n  Steered.\n{else}\nTaken.\n{end exclusive}";
    let (sandbox, host, [mut ada, mut bo]) = class(text, "--grace 0", ["Ada", "Bo"]);
    ada.say("Run");
    ada.reads("The helm.");
    drop(ada);
    host.process.expect(attendance("Ada", "left_out"));
    bo.say("Run");
    bo.reads("Taken.");
    let mut ada = host.reader(&sandbox, "Ada");
    ada.say("Steer");
    ada.reads("Steered.");
}

#[test]
fn a_killed_host_resumes_from_its_save_and_its_readers_find_it_again() {
    let text = format!(
        "* [Pay]\n  {{set shared.fare = shared.fare + 3}}\n- Go.\n{VOTE}Fare: {{shared.fare}}"
    );
    let (sandbox, host, [mut ada, mut bo]) = class(&text, "--save class.json", ["Ada", "Bo"]);
    ada.say("Pay\nSouth");
    bo.say("Pay");
    let (began, saved) = (Instant::now(), || std::fs::read(sandbox.path("class.json")).ok());
    let has_all = |json: Vec<u8>| {
        let present = &serde_json::from_slice::<Value>(&json).unwrap()["present"];
        present["shared"]["shared.fare"] == 6
            && present["meetings"].to_string().contains("\"ballots\":[[\"Ada\"")
    };
    while !saved().is_some_and(has_all) {
        assert!(began.elapsed() < PATIENCE);
        std::thread::sleep(Duration::from_millis(50));
    }
    let (port, code) = (host.address.rsplit(':').next().unwrap().to_owned(), host.code.clone());
    drop(host);
    bo.reads("The connection was lost. Trying again…");
    let host = Host::start(&sandbox, &format!("tale.rea --save class.json --port {port}"));
    assert_eq!(host.code, code);
    bo.next("choices");
    bo.say("South");
    for reader in [ada, bo] {
        reader.reads("The group chose “South”, by 2 of 2.");
        reader.reads("Fare: 6");
    }
}

#[test]
fn going_back_to_a_save_needs_every_readers_consent() {
    let (_sandbox, mut host, [mut ada, mut bo]) =
        class(&format!("{VOTE}* [Rest]"), "", ["Ada", "Bo"]);
    host.process.say("save fork.json");
    host.process.next("saved");
    [&mut ada, &mut bo].into_iter().for_each(|reader| reader.say("North"));
    ada.reads("We go North, tied false.");
    for (answer, outcome) in [
        (":refuse", "Bo would rather not go back to “fork”."),
        (":agree", "The group has gone back to “fork”."),
    ] {
        host.process.say("restore fork.json");
        ada.say(":agree");
        ada.next("consent");
        bo.say(answer);
        ada.reads(outcome);
    }
    [&mut ada, &mut bo].into_iter().for_each(|reader| reader.say("South"));
    bo.reads("We go South, tied false.");
    host.process.say("quit");
    ada.reads("The host has ended the reading.");
}

#[test]
fn a_save_that_fails_as_the_host_quits_is_told() {
    let sandbox = Sandbox::with(&[("tale.rea", VOTE), ("taken/file", "")]);
    let served = sandbox.run("serve tale.rea --port 0", "save taken\nsave kept.json\nquit\n");
    assert!(served.err.contains("cannot write taken"), "{}", served.err);
    assert!(served.out.ends_with("Saved kept.json.\n") && sandbox.path("kept.json").is_file());
}

#[test]
fn packing_again_does_not_keep_latecomers_out() {
    let sandbox = Sandbox::with(&[("tale.rea", "First.")]);
    let pack = || assert_eq!(sandbox.run("pack tale.rea -o tale.reast", "").code, Some(0));
    pack();
    let host = Host::start(&sandbox, "tale.reast");
    sandbox.write("tale.rea", "The second edition.");
    pack();
    host.reader(&sandbox, "Ada").reads("First.");
}

#[test]
fn a_save_of_each_format_opens() {
    for save in [
        include_str!("../../fixtures/groups/v1.json"),
        include_str!("../../fixtures/groups/v2.json"),
    ] {
        let story = include_str!("../../fixtures/groups/tale.rea");
        let sandbox = Sandbox::with(&[("tale.rea", story), ("class.json", save)]);
        let host = Host::start(&sandbox, "tale.rea --save class.json");
        let mut bo = host.reader(&sandbox, "Bo");
        bo.say("South");
        bo.reads("The group chose “South”, by 2 of 2.");
        bo.reads("Bo, the cook, has 2 of the 4 apples.");
    }
}

#[test]
fn a_save_that_cannot_be_used_is_named_and_left_alone() {
    let fixture = include_str!("../../fixtures/groups/v1.json");
    for (save, cause) in [
        (fixture.slice(..200), "it is damaged"),
        (
            &fixture.replacen("\"format_version\":1", "\"format_version\":9", 1),
            "a newer Rea Studio",
        ),
        (include_str!("../../fixtures/saves/version-1.json"), "it is not the save of a group"),
        (fixture, "it belongs to another story, “tale”"),
    ] {
        let sandbox = Sandbox::with(&[("other.rea", "Else."), ("class.json", save)]);
        let Outcome { code, err, .. } =
            sandbox.run("serve other.rea --port 0 --save class.json", "");
        assert!(err.contains("cannot load class.json") && err.contains(cause), "{err}");
        let kept = std::fs::read_to_string(sandbox.path("class.json")).unwrap();
        assert_eq!((code, &*kept), (Some(2), save));
    }
}

#[test]
fn a_reader_receives_the_package_picks_a_role_and_opens_a_lock_alone() {
    let text = "{define role pilot begin}\nmax: 1\n{end define}\n{define role cook begin}\n{end define}\n\
                I am the {group.role}.\n{lock type=\"soft\", key=\"fig\" begin}\nInside.\n{end lock}\nPast.";
    let sandbox = Sandbox::with(&[("tale.rea", text)]);
    let (host, elsewhere) = (Host::start(&sandbox, "tale.rea"), Sandbox::with(&[]));
    let texts = |name: &str, lines| elsewhere.run(&host.invitation(name), lines).texts();
    assert_eq!(texts("Ada", "1\nplum\nFig\n"), ["I am the pilot.", "Inside.\nPast."]);
    assert_eq!(texts("Bo --role pilot", "cook\n\n"), ["I am the cook.", "Past."]);
    assert_eq!(std::fs::read_dir(elsewhere.path(".data/received")).unwrap().count(), 1);
}

#[test]
fn a_wrong_code_gets_nothing_and_guesses_run_out() {
    let sandbox = Sandbox::with(&[("tale.rea", "Secret.")]);
    let host = Host::start(&sandbox, "tale.rea --code AAA-AAA");
    let refused = sandbox.run(&host.invitation("Ada").replace("AAA-AAA", "AAA-AAC"), "");
    assert_eq!((refused.code, &*refused.out), (Some(2), ""));
    assert!(refused.err.contains("the invitation code is wrong"));
    assert!(!sandbox.path(".data/received").exists());
    // All are connected before any guesses.
    let wires = Vec::from_iter((0..9).map(|_| Wire::connect(&host)));
    let guess = |mut wire: Wire| (wire.greet("CCCCCC"), wire.last_words());
    let guessers =
        Vec::from_iter(wires.into_iter().map(|wire| std::thread::spawn(move || guess(wire))));
    let verdicts = Vec::from_iter(guessers.into_iter().map(|it| it.join().unwrap()));
    assert!(verdicts.iter().all(|(verdict, more)| *verdict != 0 && more.is_empty()));
    let judged = verdicts.iter().filter(|(verdict, _)| *verdict == 1).count();
    assert!((4..=5).contains(&judged), "{verdicts:?}");
}

#[test]
fn malformed_oversized_and_stalled_messages_drop_only_their_connection() {
    let (_sandbox, host, [mut ada]) =
        class("[#top]\n+ [Look]\n  Still here.\n  -> top", "", ["Ada"]);
    let mut silent = [Wire::connect(&host), Wire::admitted(&host), Wire::seated(&host, "Slow")];
    silent.iter_mut().for_each(|wire| wire.stream.write_all(&[0, 40, 1]).unwrap());
    let faults: [fn(&mut Wire); 6] = [
        |wire| _ = wire.stream.write_all(b"GET / HTTP/1.1\r\n\r\n".repeat(2000).as_slice()),
        |wire| wire.write_frame(&[7; 33]),
        |wire| wire.send_piece(b"{\"do\": ", false),
        |wire| wire.send(&json!({"hear": {"left": "Ada"}})),
        |wire| wire.send_piece("[".repeat(60_000).as_bytes(), false),
        |wire| (0..40).for_each(|_| wire.send_piece(&[b' '; 60_000], true)),
    ];
    let mut stranger = Wire::connect(&host);
    stranger.write_frame(&[7; 200]);
    assert!(stranger.last_words().is_empty());
    for (number, fault) in faults.iter().enumerate() {
        for mut wire in [Wire::admitted(&host), Wire::seated(&host, &format!("Rude{number}"))] {
            fault(&mut wire);
            wire.last_words();
        }
        ada.say("Look");
        ada.reads("Still here.");
    }
    silent.into_iter().for_each(|wire| _ = wire.last_words());
    host.process.expect(attendance("Slow", "away"));
    ada.say("Look");
    ada.reads("Still here.");
}

#[test]
fn a_seat_goes_to_another_device_only_when_the_host_hands_it_over() {
    let (_sandbox, mut host, [mut ada]) = class("* [Pack]\n-\n* [Go] Gone.", "", ["Ada"]);
    ada.say("Pack");
    ada.next("choices");
    drop(ada);
    host.process.expect(attendance("Ada", "away"));
    let elsewhere = Sandbox::with(&[]);
    let refused = elsewhere.run(&host.invitation("Ada"), "");
    assert!(refused.err.contains("another device has the seat called Ada"), "{}", refused.err);
    host.process.say("hand Ada\nsave kept.json");
    host.process.next("saved");
    assert_eq!(elsewhere.run(&host.invitation("Ada"), "Go\n").texts().last().unwrap(), "Gone.");
}

#[test]
fn a_class_decides_in_a_loreline_story_and_its_votes_are_kept() {
    let text = "Two roads.\nchoice\n  =Left\n    Mud.\n  Right\n    Dust.\n";
    let sandbox = Sandbox::with(&[("tale.lor", text)]);
    let mut host = Host::start(&sandbox, "tale.lor --decide --save class.json");
    let mut ada = host.reader(&sandbox, "Ada");
    ada.expect(json!({"event": "slide", "text": ["Two roads."], "options": ["=Left", "Right"]}));
    ada.say("1");
    ada.reads("The class chose “=Left”.");
    host.process.say("Right");
    ada.expect(json!({"event": "slide", "text": ["› Right", "Dust."]}));
    host.process.say("votes votes.csv");
    host.process.next("saved");
    let table = std::fs::read_to_string(sandbox.path("votes.csv")).unwrap();
    assert!(table.ends_with(",'=Left,1,\n1,,Right,0,yes\n"), "{table}");
    host.quit();

    let mut host = Host::start(&sandbox, "tale.lor --save class.json");
    host.process.say(":undo");
    host.reader(&sandbox, "Ada").expect(json!({"event": "slide", "options": ["=Left", "Right"]}));
}
