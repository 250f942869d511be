//! All that the page can ask for.

use ecow::EcoString;
use jiff::Timestamp;
use rea_engine::program::{Name, Value};
use rea_engine::runtime::{Action, Place, Reading, Spot};
use rea_engine::source::StoryPath;
use serde::{Deserialize, Serialize};

use crate::about::{About, Surroundings};
use crate::player::{Player, Setting, Shelf, Start, Update};
use crate::saves::{StoredSave, Written};
use crate::{Outcome, in_words};

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Request {
    /// In this translation, or as it was written.
    Open(String),
    Start(Start, Setting),
    Resume(StoredSave, Setting),
    /// Joins a save and its steps.
    Merge(StoredSave),
    Media(String, StoryPath),

    #[cfg(feature = "group")]
    Group(crate::group::GroupRequest),

    Update(Update),
    Blocks(usize, usize),
    Card(Name),
    /// What a screen reader is to say of the newest text.
    Announcement(()),
    Contents(()),
    Checkpoints(()),
    Surroundings(()),

    Choose(usize),
    Answer(EcoString),
    Skip(()),
    Tap(Spot),
    Verb(Name, Name),
    Restore(usize),
    /// With its text, or else its strength.
    Event(Name, Option<EcoString>, Option<i64>),
    Sense(String, String),
    /// At the destination with this index.
    Arrive(usize),
    GoBack(Option<usize>),
    GoTo(Place),
    ToggleBookmark(()),
    RemoveBookmark(Place),
    MoreTime(()),
    LetTimeRunOut(()),
    TryLock(()),
    Reply(Option<String>),
    Follow(String),

    /// What is to be stored now, if anything.
    Autosave(Timestamp, Urgency),
    WholeAutosave(()),
    Save(EcoString, Timestamp),
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Urgency {
    Usual,
    Leaving,
    /// Even if nothing has changed.
    Now,
}

/// The reply is `{"Ok": …}` or `{"Err": "…"}`.
pub fn answer(shelf: &mut Shelf, request: &[u8]) -> Vec<u8> {
    let request = rea_engine::story::from_deep_json(request).map_err(in_words);
    match request.and_then(|request| carry_out(shelf, request)) {
        Ok(json) => [&b"{\"Ok\":"[..], &json, b"}"].concat(),
        Err(cause) => json(&Outcome::<()>::Err(cause)).unwrap_or_default(),
    }
}

pub fn json(reply: &impl Serialize) -> Outcome<Vec<u8>> {
    serde_json::to_vec(reply).map_err(in_words)
}

fn carry_out(shelf: &mut Shelf, request: Request) -> Outcome<Vec<u8>> {
    match request {
        Request::Open(translation) => json(&About::of(shelf.open(&translation)?)),
        Request::Start(start, setting) => json(&shelf.start(start, setting)?),
        Request::Resume(stored, setting) => json(&shelf.resume(&stored.read()?, setting)?),
        Request::Merge(stored) => json(&Written::whole(&stored.read()?)?),
        Request::Media(written, from) => json(&shelf.media(&written, &from)?),
        #[cfg(feature = "group")]
        Request::Group(request) => shelf.ask_group(request),
        #[cfg(feature = "group")]
        Request::Update(update) => json(&shelf.follow_host(&update)?),
        request => ask_player(shelf.player()?, request),
    }
}

fn ask_player(player: &mut Player, request: Request) -> Outcome<Vec<u8>> {
    let reading = player.session.reading();
    match request {
        Request::Update(update) => json(&player.update(&update)),
        Request::Blocks(from, to) => json(&reading.page().get(from..to).unwrap_or_default()),
        Request::Card(id) => json(&player.session.card(&id)),
        Request::Announcement(()) => json(&player.session.view().announcement),
        Request::Contents(()) => json(&(reading.contents(), bookmarks(reading))),
        Request::Checkpoints(()) => {
            json(&Vec::from_iter(reading.checkpoints().iter().map(|it| it.title())))
        }
        Request::Surroundings(()) => json(&Surroundings::of(&player.book, &reading.world)),
        Request::Autosave(now, urgency) => {
            let is_at_rest = reading.prompt().is_some();
            let update = match urgency {
                Urgency::Usual => player.session.take_save(now),
                Urgency::Leaving => player.session.take_last_save(now),
                Urgency::Now => is_at_rest.then(|| player.session.save_now(now)),
            };
            json(&update.map(|update| player.autosave.take(update)).transpose()?)
        }
        Request::WholeAutosave(()) => json(&player.autosave.whole()?),
        Request::Save(name, now) => {
            if let Some(time) = player.session.take_untold_time() {
                _ = player.session.act(time);
            }
            json(&Written::named(player.session.reading(), name, now)?)
        }
        request => json(&act(player, request)?),
    }
}

fn act(player: &mut Player, request: Request) -> Outcome<()> {
    let session = &mut player.session;
    match request {
        Request::Choose(index) => session.request(Action::Choose(index)),
        Request::Answer(text) => session.request(Action::Answer(text)),
        Request::Skip(()) => session.request(Action::Skip),
        Request::Tap(spot) => session.request(Action::Tap(spot)),
        Request::Verb(verb, target) => session.request(Action::Verb { verb, target }),
        Request::Restore(index) => session.request(Action::Restore(index)),
        Request::Event(name, text, strength) => {
            let value = text.map(Value::from).or(strength.map(Value::Int)).into();
            session.request(Action::Event { name, value });
        }
        Request::Arrive(index) => {
            let point =
                session.view().destinations.get(index).ok_or("there is no such place")?.point;
            session
                .request(Action::SetWorld { key: "location".into(), value: Value::Point(point) });
        }
        Request::GoTo(place) => session.go_to(place),
        Request::ToggleBookmark(()) => session.toggle_bookmark(),
        Request::RemoveBookmark(place) => session.remove_bookmark(place),
        Request::MoreTime(()) => session.extend_timer(),
        Request::LetTimeRunOut(()) => session.let_time_run_out(),
        Request::TryLock(()) => player.try_lock(),
        Request::Sense(key, typed) => player.sense(&key, &typed)?,
        Request::GoBack(block) => player.go_back(block)?,
        Request::Reply(body) => player.reply(body.as_deref())?,
        Request::Follow(line) => player.follow(&line)?,
        _ => return Err("that is no action".into()),
    }
    Ok(())
}

/// Each with its chapter and its first words.
fn bookmarks(reading: &Reading) -> Vec<(Place, EcoString, EcoString)> {
    let describe = |it: &Place| (*it, reading.chapter_at(it.block), reading.excerpt_at(*it));
    reading.bookmarks().iter().map(describe).collect()
}
