//! External calls from the terminal, against a server of the test's own.

use std::io::Write;
use std::net::TcpStream;
use std::time::Duration;

use crate::mock_server::{MockServer, count, manifest, respond};
use crate::sandbox::Sandbox;

const ONLINE: &str = "play . --json --allow-network";

fn project(story: &str, url: &str) -> Sandbox {
    Sandbox::with(&[("main.rea", story), ("manifest.json", &manifest("main.rea", url))])
}

#[test]
fn a_value_stays_one_parameter_and_the_reply_stays_text() {
    let server = MockServer::start(|_, stream| {
        respond(stream, "200 OK", r#"{"z": "{1 + 1} *a*", "a": [1.5, true]}"#)
    });
    let story =
        "{input name=typed}\n{set r = fetch(\"sky\", q=typed, lat=48)}\nSo {r.z}; {r.a}; {r}.";
    let sandbox = project(story, &format!("{}/v1?key=k", server.url));
    let played = sandbox.run(ONLINE, "a b&lat=1#/../@é%0d+?\n");
    assert_eq!(played.texts(), ["So {1 + 1} *a*; 1.5, true; {1 + 1} *a*, [1.5, true]."]);
    let query = "key=k&q=a%20b%26lat%3D1%23%2F..%2F%40%C3%A9%250d%2B%3F&lat=48";
    assert_eq!(server.seen(), [format!("GET /v1?{query} HTTP/1.1")]);
}

#[test]
fn nothing_connects_without_the_flag_or_outside_the_manifest() {
    let server = MockServer::start(count);
    let sandbox = project("<{fetch(\"sky\", q=1)}{fetch(\"sky\", q=2)}>", &server.url);
    let played = sandbox.run("play . --json", "");
    assert_eq!(played.texts(), ["<>"]);
    assert_eq!(played.err.lines().count(), 1);
    assert!(played.err.contains(&server.url) && played.err.contains("--allow-network"));
    assert!(sandbox.run("info .", "").out.contains(&format!("{} (may send q, lat)", server.url)));
    for command in ["explore .", "check ."] {
        assert_eq!(sandbox.run(command, "").code, Some(0));
    }
    let story = rea_studio::Story::load(sandbox.path(".")).unwrap();
    assert_eq!(crate::embedding::read_to_the_end(&mut story.start(1)), ["<>"]);

    let long = "x".repeat(9_000);
    let calls =
        format!("<{{fetch(\"sea\")}}{{fetch(\"sky\", key=1)}}{{fetch(\"sky\", q=\"{long}\")}}>");
    sandbox.write("main.rea", calls);
    assert_eq!(sandbox.run(ONLINE, "").texts(), ["<>"]);
    let with_user = project("<{fetch(\"sky\")}>", &server.url.replace("//", "//ada@"));
    assert_eq!(with_user.run(ONLINE, "").texts(), ["<>"]);
    assert_eq!(server.seen(), [""; 0]);
}

#[test]
fn every_failure_is_undefined_and_no_redirect_is_followed() {
    let elsewhere = MockServer::start(count);
    let redirect = format!("302 Found\r\nLocation: {}", elsewhere.url);
    let text_of = |bytes: usize| format!("\"{}\"", "x".repeat(bytes - 2));
    let server = MockServer::start(move |number, stream| match number {
        1 => respond(stream, &redirect, "1"),
        2 => respond(stream, "500 Sorry", "1"),
        3 => respond(stream, "200 OK", "{\"n\": "),
        4 => respond(stream, "200 OK", &("[".repeat(50_000) + &"]".repeat(50_000))),
        5 => respond(stream, "200 OK", &text_of((1 << 20) + 1)),
        6 => {}
        _ => respond(stream, "200 OK", &text_of(1 << 20)),
    });
    let story = "{for n in [1, 2, 3, 4, 5, 6, 7] begin}\n\
        {fetch(\"sky\", q=n) = undefined ? \"none\" : \"some\"}\n\n{end for}";
    let texts = project(story, &server.url).run(ONLINE, "").texts();
    assert_eq!(texts, ["none", "none", "none", "none", "none", "none", "some"]);
    assert_eq!((server.seen().len(), elsewhere.seen().len()), (7, 0));
}

#[test]
fn a_secure_address_is_never_called_in_the_clear() {
    let server = MockServer::start(count);
    let sandbox = project("<{fetch(\"sky\")}>", &server.url.replace("http", "https"));
    assert_eq!(sandbox.run(ONLINE, "").texts(), ["<>"]);
    assert!(matches!(&server.seen()[..], [hello] if !hello.contains("GET")));
}

/// Left alone, each of these would end in a good reply.
#[test]
fn a_stall_and_a_slow_drip_are_given_up() {
    let stall = |number, stream: &mut TcpStream| {
        // It ends as soon as the program hangs up.
        stream.set_read_timeout(Some(Duration::from_secs(30))).unwrap();
        _ = std::io::Read::read(stream, &mut [0]);
        count(number, stream);
    };
    let drip = |_, stream: &mut TcpStream| {
        _ = write!(stream, "HTTP/1.1 200 OK\r\nContent-Length: 68\r\n\r\n{{\"n\": 1}}");
        for _ in 0..60 {
            std::thread::sleep(Duration::from_millis(500));
            _ = stream.write_all(b" ");
        }
    };
    std::thread::scope(|scope| {
        for server in [MockServer::start(stall), MockServer::start(drip)] {
            scope.spawn(move || {
                let played = project("<{fetch(\"sky\")}>", &server.url).run(ONLINE, "");
                assert_eq!((played.texts(), server.seen().len()), (vec!["<>".to_owned()], 1));
            });
        }
    });
}

#[test]
fn only_a_later_turn_calls_again() {
    let server = MockServer::start(count);
    let story = "{function n() begin}{set r = fetch(\"sky\")}{return r.n}{end function}\n\
        [#top]\nIt is {n()} now.\n\n+ {n() > 0} [Again] -> top\n";
    let route = "1\n:undo\n:world weather snow\n1\n:save s\n:load s\n:world weather fog\n1\n";
    let played = project(story, &server.url).run(ONLINE, route);
    assert_eq!(played.texts(), ["It is 1 now.", "It is 2 now.", "It is 2 now.", "It is 3 now."]);
    assert_eq!(server.seen().len(), 3);
}

#[test]
fn a_loop_of_calls_is_cut_off() {
    let server = MockServer::start(count);
    let story =
        "{set n = 0}{while n < 50 begin}{set n = n + 1}{set r = fetch(\"sky\", q=n)}{end while}";
    let played = project(story, &server.url).run(ONLINE, "");
    assert!(played.err.contains("main.rea:1:") && played.err.contains("20 external calls"));
    assert_eq!(server.seen().len(), 20);
}

#[test]
fn routes_and_the_explorer_use_given_replies() {
    let server = MockServer::start(count);
    let story = "{set r = fetch(\"sky\")}\n{if r.n = 7 begin}\nSeven.\n{else}\nOther.\n{end if}\n";
    let sandbox = project(story, &server.url);
    sandbox.write("routes/a.route", "rea-route 1\n\n> :reply {\"n\":7}\n  Seven.\n  [The end]\n");
    sandbox.write("routes/b.route", "rea-route 1\n\n  Other.\n  [The end]\n");
    assert!(sandbox.run("test .", "").out.ends_with("2 passed, 0 failed\n"));
    for (flag, unread) in [("", 3), ("--reply sky={\"n\":7}", 5)] {
        let found = &sandbox.run(&format!("explore . --json {flag}"), "").json()[0];
        let outcome = (&found["complete"], &found["unread"][0]["line"]);
        assert_eq!(outcome, (&false.into(), &unread.into()));
    }
    assert!(sandbox.run("play . --reply sky={n}", "").err.contains("this is not JSON"));
    assert_eq!(server.seen(), [""; 0]);
}
