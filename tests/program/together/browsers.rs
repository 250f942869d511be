//! What a host answers over HTTP. `crates/web/tests/group.test.js` has real browsers.

use std::io::Write;

use serde_json::json;

use super::wire::Wire;
use super::{Host, class};

const UPGRADE: &str = "Upgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Version: 13\r\n\
    Sec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==\r\n";

/// All that the host sends before it hangs up.
fn answer(host: &Host, request: &[u8]) -> String {
    let mut wire = Wire::connect(host);
    // The host may hang up first.
    _ = wire.stream.write_all(request);
    String::from_utf8_lossy(&wire.last_words()).into()
}

#[test]
fn the_page_holds_nothing_of_the_story_and_only_its_own_origin_gets_a_socket() {
    let (_sandbox, host, [_ada]) = class("# Zebra\nQuagga.\n* [Okapi]", "", ["Adalbertine"]);
    let address = &host.address;
    assert_eq!(host.url, format!("http://{address}/#{}", host.code));
    let get = |path: &str, name: &str, more: &str| {
        // The frame that follows an upgrade is a text, at which the host hangs up.
        let request = format!("GET {path} HTTP/1.1\r\nHost: {name}\r\n{more}\r\n");
        answer(&host, &[request.as_bytes(), &[0x81, 0x80, 0, 0, 0, 0]].concat())
    };
    let page = get("/", address, "");
    assert!(page.starts_with("HTTP/1.1 200") && page.contains("<title>Join a group</title>"));
    assert!(["Zebra", "Quagga", "Adalbertine", &host.code].iter().all(|it| !page.contains(it)));
    let from = |origin: &str| format!("{UPGRADE}Origin: {origin}\r\n");
    for (path, name, more, status) in [
        ("/group", &**address, from(&format!("http://{address}")), 101),
        ("/group", address, from("http://example.com"), 403),
        ("/group", address, from("http://127.0.0.1:1"), 403),
        ("/group", address, from("null"), 403),
        ("/group", "example.com", from("http://example.com"), 403),
        ("/group", address, String::new(), 400),
        ("/../tale.rea", address, String::new(), 404),
    ] {
        let answer = get(path, name, &more);
        assert!(answer.starts_with(&format!("HTTP/1.1 {status}")), "{path} {more}: {answer}");
    }
}

#[test]
fn malformed_large_and_slow_requests_end_only_their_own_connections() {
    let (sandbox, host, [mut ada]) = class("[#top]\n+ [Look] Still here. -> top", "", ["Ada"]);
    let upgrade = format!("GET /group HTTP/1.1\r\nHost: {}\r\n{UPGRADE}\r\n", host.address);
    let requests = [
        b"GET / HT".to_vec(),
        upgrade.clone().into(),
        b"\x16\x03\x01\x02\x00\x01\r\n\r\n".to_vec(),
        format!("GET / HTTP/1.1\r\nCookie: {}", "a".repeat(100_000)).into(),
        b"POST / HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9999999999\r\n\r\n".to_vec(),
        // A binary frame that claims a terabyte.
        [upgrade.as_bytes(), &[0x82, 0xff, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0]].concat(),
    ];
    std::thread::scope(|threads| {
        for request in &requests {
            threads.spawn(|| assert!(!answer(&host, request).starts_with("HTTP/1.1 200")));
        }
        ada.say("Look");
        ada.reads("Still here.");
    });
    // A desktop can use a WebSocket too.
    let by_url = host.invitation("Bo").replace(&host.address, &host.url);
    assert_eq!(sandbox.run(&by_url, "Look\n").texts(), ["Still here."]);
    host.process.expect(json!({"event": "reader", "name": "Bo"}));
}
