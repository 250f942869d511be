//! A session driven as any view drives it, on a clock that the test moves.

use std::io::Cursor;
use std::time::Duration;

use rea_engine::runtime::{Action, Audience, Reading};
use rea_engine::session::{Attention, Due, Effect, Session, Sound, Timers};
use rea_engine::story::{Book, Story};
use rea_engine::testing::{compile, live_text};

fn start(text: &str) -> Session {
    let mut session = Session::new(Reading::new(compile(text), 1, Audience::Reader));
    session.run(|| true);
    session
}

#[test]
fn a_timer_runs_out_by_the_readers_choice_of_time_and_only_while_seen() {
    let story = "{timer duration=4s begin}\n* [Jump]\n{end timer}\nLate.";
    for (timers, hidden, expected) in [
        (Timers::Normal, 0, Some(4)),
        (Timers::Normal, 3, Some(7)),
        (Timers::Doubled, 0, Some(8)),
        (Timers::Off, 0, None),
    ] {
        let mut session = start(story);
        let ran_out = (0..20).find(|&second| {
            let attention = Attention { is_visible: second >= hidden, has_focus: true };
            session.tick(Duration::from_secs(second), attention, timers);
            if let Some(Due::Now(action)) = session.due() {
                session.act(action).unwrap();
                session.run(|| true);
            }
            session.view().options.is_empty()
        });
        assert_eq!(ran_out, expected, "{timers:?}");
    }
}

#[test]
fn a_move_is_saved_once_and_undo_brings_its_loop_back() {
    let mut session = start("{audio src=\"rain.ogg\", loop=true}\n* [In] {stop}Dry.\n-\n* [Sit]");
    assert!(!session.take_save_due());
    session.act(Action::Choose(0)).unwrap();
    assert!(!session.take_save_due());
    session.run(|| true);
    assert_eq!([session.take_save_due(), session.take_save_due()], [true, false]);
    let view = serde_json::to_value(session.view()).unwrap();
    assert_eq!(view["announcement"], "Dry.\n1 option");
    assert!(session.take_effects().contains(&Effect::Sound(Sound::Stop(None))));

    session.undo().unwrap();
    let rain = Effect::Sound(Sound::Play(session.reading().looping_sounds()[0].clone()));
    assert!(session.take_effects().contains(&rain));
}

#[test]
fn a_package_opens_from_bytes_and_its_lock_waits_for_the_view() {
    let package = include_bytes!("../../../../tests/fixtures/locks/hard-version-1.reast");
    let story = Story::from_package("a".as_ref(), Cursor::new(package), "a".into()).unwrap();
    let book = Book::open(story).unwrap();
    let mut session = Session::new(Reading::new(book.program(), 1, Audience::Reader));
    session.run(|| true);
    let before = live_text(session.reading());
    session.act(Action::Answer("no".into())).unwrap();
    assert_eq!((session.trying(), live_text(session.reading())), (Some("no"), before));

    let attempt = session.take_attempt().unwrap();
    assert_eq!(session.take_attempt(), None);
    session.finish_attempt(book.unlock(&attempt.lock, &attempt.answer)).unwrap();
    session.run(|| true);
    let remark = Effect::Remark("That does not open it. Try another answer.");
    assert!(session.trying().is_none() && session.take_effects().contains(&remark));
}
