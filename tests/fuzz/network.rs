//! What arrives over the network, a message a line: frames, requests to a host, and updates to a
//! reader. What lies between frames and messages is encryption, which no fuzzer gets through.

#![allow(clippy::unwrap_used, reason = "a panic is how a target reports")]

use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use rea_engine::program::Value;
use rea_engine::runtime::Reading;
use rea_engine::story::{Book, from_deep_json};
use rea_net::group::{Group, GroupOptions, GroupSave};
use rea_net::protocol::{Applicant, Hello, Offer, Request, Update};
use rea_net::read_frame;

const READERS: [&str; 2] = ["Ada", "Bo"];

static BOOK: LazyLock<Arc<Book>> = LazyLock::new(|| {
    Book::open(crate::targets::story(include_bytes!("group.rea"), ["tale.rea"])).unwrap().into()
});

pub fn messages(data: &[u8]) {
    frames(data);
    let options = GroupOptions { seed: 1, quorum: Some(1), ..GroupOptions::default() };
    let mut now = Instant::now();
    let (mut group, mut copy) = (Group::new(BOOK.clone(), options, now), None);
    if let Ok(save) = GroupSave::parse(data) {
        group.resume(&save, now);
    }
    for (line, reader) in data.split(|byte| *byte == b'\n').take(30).zip(READERS.iter().cycle()) {
        let (name, role) = ((*reader).into(), Some("cook".into()));
        _ = group.join(&Applicant { name, role, ..Applicant::default() }, now);
        group.settle(now);
        if let Ok(request) = from_deep_json::<Request>(line) {
            group.request(reader, request, now);
        } else if let Ok(update) = from_deep_json::<Update>(line) {
            follow(update, &mut copy);
        } else if let Ok(Hello::Join { reader, .. }) = from_deep_json(line) {
            _ = group.join(&reader, now);
        } else {
            // It may be the reply to an external call, too.
            _ = (from_deep_json::<Offer>(line), str::from_utf8(line).map(Value::from_plain_json));
            now += Duration::from_secs(line.len() as u64);
            group.lose(reader, now);
        }
    }
    group.settle(now);
    group.publish();
    for (_, updates) in group.take_updates() {
        from_deep_json::<Vec<Update>>(&serde_json::to_vec(&updates).unwrap()).unwrap();
    }
}

fn frames(mut data: &[u8]) {
    static RUNTIME: LazyLock<tokio::runtime::Runtime> = LazyLock::new(|| {
        tokio::runtime::Builder::new_current_thread().enable_time().build().unwrap()
    });
    RUNTIME.block_on(async { while read_frame(&mut data, 64).await.is_ok() {} });
}

fn follow(update: Update, copy: &mut Option<Reading>) {
    match (update, copy) {
        (Update::Begin(beginning), copy) => *copy = beginning.reading(&BOOK).ok(),
        (Update::Moves { moves, .. }, Some(reading)) => {
            for next in moves {
                reading.run(1_500, &mut Vec::new());
                _ = next.make(reading);
            }
        }
        _ => {}
    }
}
