//! A session driven as any view drives it, on a clock that the test moves.

use std::io::Cursor;
use std::ops::Range;
use std::time::Duration;

use rea_engine::runtime::{Action, Audience, Place, Reading, Sight};
use rea_engine::session::{Attention, Due, Effect, Session, Sound, Timers};
use rea_engine::story::{Book, Story};
use rea_engine::testing::{compile, live_text, reloaded};

/// Shows the session a view of these blocks, at this second. Returns what is heard and felt.
fn look(session: &mut Session, blocks: Range<usize>, second: u64) -> Vec<String> {
    let attention = Attention { is_visible: true, has_focus: true };
    session.tick(Duration::from_secs(second), attention, Timers::Normal);
    let (top, length) = (Place { block: blocks.start, byte: 0 }, session.reading().page().len());
    session.look(Sight {
        top,
        focus: top.block,
        end: blocks.end.min(length),
        has_prompt: blocks.end > length,
    });
    let heard = session.take_effects().into_iter().filter_map(|effect| match effect {
        Effect::Sound(Sound::Play(sound)) => Some(sound.source.to_string()),
        Effect::Sound(Sound::Stop(_)) => Some("stop".into()),
        Effect::Vibrate => Some("vibrate".into()),
        _ => None,
    });
    heard.collect()
}

fn look_at_the_end(session: &mut Session) {
    let end = session.reading().page().len();
    session.look(Sight { top: Place::default(), focus: 0, end, has_prompt: true });
}

fn paragraphs(count: usize) -> String {
    "It goes on for a while yet, and the rain does not let up at all.\n\n".repeat(count)
}

fn is_save_due(session: &mut Session) -> bool {
    session.take_save(jiff::Timestamp::UNIX_EPOCH).is_some()
}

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
            look_at_the_end(&mut session);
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
    assert!(!is_save_due(&mut session));
    session.act(Action::Choose(0)).unwrap();
    assert!(!is_save_due(&mut session));
    session.run(|| true);
    assert_eq!([is_save_due(&mut session), is_save_due(&mut session)], [true, false]);
    let view = serde_json::to_value(session.view()).unwrap();
    assert_eq!(view["announcement"], "Dry.\n1 option");
    assert_eq!(look(&mut session, 0..9, 0), ["rain.ogg", "stop"]);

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

#[test]
fn a_timer_starts_when_its_options_have_come_into_view_and_then_runs_on() {
    let mut session =
        start(&format!("{{timer duration=8s begin}}\n{}* [Jump]\n{{end timer}}", paragraphs(14)));
    for (blocks, second) in [(0..5, 0), (0..5, 30), (10..15, 31), (10..15, 32), (0..5, 35)] {
        look(&mut session, blocks, second);
    }
    assert_eq!(session.countdown().unwrap().left, Duration::from_secs(5));
}

#[test]
fn sounds_happen_at_their_place_and_skipped_ones_wait_for_the_reader_to_come_back() {
    let (few, many) = (paragraphs(4), paragraphs(14));
    let story = format!(
        "[?<rain.ogg loop]\n{many}[?<door.ogg]\n{few}{{vibrate}}\n{many}{{stop}}\n{few}* [On]"
    );
    let mut session = start(&story);
    assert_eq!(look(&mut session, 0..6, 0), ["rain.ogg"]);
    assert_eq!(look(&mut session, 9..15, 10), [""; 0]);
    // The door is block 15, and the vibration comes before block 20.
    assert_eq!(look(&mut session, 15..21, 20), ["door.ogg"]);
    assert_eq!(session.look_again_in(), Some(Duration::from_secs(2)));
    assert_eq!(look(&mut session, 15..21, 22), ["vibrate"]);
    assert_eq!(look(&mut session, 0..6, 30), [""; 0]);
    assert_eq!(look(&mut session, 28..34, 40), [""; 0]);

    let mut resumed = Session::new(reloaded(session.reading(), compile(&story)));
    resumed.run(|| true);
    assert_eq!(look(&mut resumed, 28..34, 0), ["rain.ogg"]);
    assert_eq!(look(&mut resumed, 30..36, 5), ["stop"]);

    let mut session = start(&story);
    look(&mut session, 0..6, 0);
    assert_eq!(look(&mut session, 35..99, 5), ["stop"]);
    assert_eq!(look(&mut session, 2..8, 10), ["rain.ogg"]);
    assert_eq!(look(&mut session, 12..18, 15), ["door.ogg"]);
}

#[test]
fn the_chapter_the_progress_and_the_save_follow_the_eye() {
    let book: String =
        (1..=10).map(|number| format!("# Chapter {number}\n\n{}", paragraphs(9))).collect();
    let mut session = start(&book);
    let told = |session: &Session| {
        let reading = session.reading();
        format!(
            "{} {:.2} {} {}",
            reading.chapter(),
            reading.progress(),
            reading.is_finished(),
            reading.contents().len()
        )
    };
    look(&mut session, 0..6, 0);
    assert_eq!(told(&session), "Chapter 1 0.00 false 1");
    assert!(!is_save_due(&mut session) && !session.take_progress_due());
    look(&mut session, 15..21, 1);
    assert_eq!(told(&session), "Chapter 2 0.15 false 3");
    assert!(is_save_due(&mut session) && session.take_progress_due());
    look(&mut session, 95..101, 1);
    assert_eq!(told(&session), "Chapter 10 1.00 true 10");
    assert!(!is_save_due(&mut session) && session.look_again_in() == Some(Duration::from_secs(1)));
    assert!(session.take_last_save(jiff::Timestamp::UNIX_EPOCH).is_some());
}
