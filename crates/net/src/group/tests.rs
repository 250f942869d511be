//! Groups without a network, on a clock that the test moves. Each reader has a copy of their
//! reading that follows the updates as JSON, and must never stray from the host's.

mod class;
mod lesson;

use class::Class;
use rea_engine::runtime::{Action, Prompt, ReaderInput};

use super::*;
use crate::protocol::Request;

const VOTE: &str = "{vote timeout=60 begin}\n* [North]\n  Snow.\n* [South]\n  Sand.\n{end vote}\n\
                    Result: {vote.result}, {vote.tied}.";
const THREE: &[&str] = &["Ada", "Bo", "Cy"];

#[test]
fn a_vote_may_be_changed_and_closes_when_all_have_voted() {
    let mut class = Class::new(VOTE, THREE);
    class.pick("Ada", "North");
    class.pick("Bo", "North");
    class.pick("Ada", "South");
    assert_eq!(class.group.publish().open[0].options, [("North".into(), 1), ("South".into(), 1)]);
    let progress = class.copies["Cy"].status.progress.unwrap();
    assert_eq!(
        (progress.done, progress.of, progress.time_left),
        (2, 3, Some(Duration::from_secs(60)))
    );
    class.pick("Cy", "South");
    for name in THREE {
        assert_eq!(
            class.page(name),
            "[The group chose “South”, by 2 of 3.] / Sand. / Result: South, false."
        );
    }
}

#[test]
fn a_tie_is_drawn_among_the_leaders_alike_for_all() {
    let results = (0..12).map(|seed| {
        let mut class =
            Class::seeded(&VOTE.replace("{end", "* [Stay]\n{end"), &["Ada", "Bo"], seed);
        class.pick("Ada", "North");
        class.pick("Bo", "South");
        assert_eq!(class.live("Ada"), class.live("Bo"));
        class.live("Ada")
    });
    let results = Vec::from_iter(std::collections::BTreeSet::from_iter(results));
    assert_eq!(results, ["Sand. / Result: South, true.", "Snow. / Result: North, true."]);
}

#[test]
fn a_vote_without_ballots_takes_the_fallback_and_has_no_result() {
    let mut class = Class::new(&VOTE.replace("{end", "* ->\n  Drift.\n{end"), THREE);
    class.pass(59);
    assert_eq!(class.options("Ada"), ["North", "South"]);
    class.pass(1);
    assert_eq!(class.page("Bo"), "[Nobody voted.] / Drift. / Result: , false.");
}

#[test]
fn all_follow_an_option_that_only_one_was_offered() {
    let text = "{define role pilot begin}\nmax: 1\n{end define}\n{vote begin}\n\
                * {group.role = \"pilot\"} [Fly]\n  Up.\n* [Walk]\n{end vote}";
    let mut class = Class::new(text, &["Ada:pilot", "Bo"]);
    assert_eq!(class.options("Bo"), ["Walk"]);
    class.pick("Ada", "Fly");
    class.group.close(None);
    class.pass(0);
    assert_eq!(class.live("Bo"), "Up.");
}

#[test]
fn a_late_click_is_not_taken_for_the_next_question() {
    let mut class = Class::new(&format!("{VOTE}\n\n* [Jump]"), THREE);
    let seen = class.copies["Ada"].seen;
    class.pass(60);
    class.ask("Ada", Request::Do { seen, input: ReaderInput::Act(Action::Choose(0)) });
    assert_eq!(class.copies["Ada"].refusals, ["the story has moved on"]);
    assert_eq!(class.options("Ada"), ["Jump"]);
}

#[test]
fn a_dropped_reader_is_awaited_for_thirty_seconds_and_keeps_their_seat() {
    let mut class =
        Class::new(&format!("{{set me.n = 7}}\n{VOTE} {{me.n}} of {{group.size}}"), THREE);
    class.pick("Ada", "South");
    class.lose("Ada");
    class.lose("Bo");
    class.pick("Cy", "South");
    class.pass(29);
    assert_eq!(class.options("Cy"), ["North", "South"]);
    class.pass(1);
    assert_eq!(
        class.page("Cy"),
        "[The group chose “South”, by 2 of 2.] / Sand. / Result: South, false. 7 of 1"
    );
    class.pass(269);
    class.join("ada");
    assert_eq!(class.live("Ada"), "Sand. / Result: South, false. 7 of 2");
    class.pass(3_600);
    class.join("Bo");
    assert_eq!(class.live("Bo"), "Sand. / Result: South, false. 7 of 3");
}

#[test]
fn a_latecomer_follows_past_votes_and_resets_nothing() {
    let text = format!(
        "{{set shared.gold = 5}}\n{VOTE}\n\n[#hub]\n+ [Dig]\n  {{set shared.gold = shared.gold + 1}}\n  {{shared.gold}}\n  -> hub"
    );
    let mut class = Class::new(&text, &["Ada"]);
    class.pick("Ada", "South");
    class.pick("Ada", "Dig");
    class.join("Bo");
    assert_eq!(class.live("Bo"), "Sand. / Result: South, false.");
    class.pick("Bo", "Dig");
    assert_eq!(class.live("Bo"), "7");
}

#[test]
fn readers_on_different_branches_do_not_wait_for_each_other() {
    let text = "* [Up]\n  {vote begin}\n  * [Sing]\n  {end vote}\n* [Down]\n  {vote begin}\n  * [Dig]\n  {end vote}\n- {wait readers=all begin}Wait.{end wait}\n\nMet.";
    let mut class = Class::new(text, &["Ada", "Bo"]);
    class.pick("Ada", "Up");
    class.pick("Bo", "Down");
    class.pick("Ada", "Sing");
    assert_eq!(
        (class.live("Ada"), class.reading("Ada").prompt()),
        ("Wait.".into(), Some(&Prompt::Group))
    );
    class.pick("Bo", "Dig");
    assert_eq!([class.live("Ada"), class.live("Bo")], ["Wait. / Met.", "Wait. / Met."]);
}

#[test]
fn a_wait_counts_readers_or_runs_out() {
    let text = "{wait readers=2, timeout=10, escape_to=\"late\" begin}{end wait}\nTwo.\n-> END\n[#late]\nLate.";
    let [mut joined, mut late] = [(); 2].map(|()| Class::new(text, &["Ada"]));
    joined.join("Bo");
    late.pass(10);
    assert_eq!([joined.live("Ada"), late.live("Ada")], ["Two.", "Late."]);
}

#[test]
fn the_first_to_pick_wins_a_race_and_time_beats_everyone() {
    let text = "{race timeout=5 begin}\n* [Grab]\n  Yours.\n{else}\nLost to {race.winner}.\n{end race}\n\nOn.";
    let [mut raced, mut slow] = [(); 2].map(|()| Class::new(text, THREE));
    raced.pick("Bo", "Grab");
    slow.pass(5);
    let pages = [raced.live("Ada"), raced.live("Bo"), slow.live("Cy")];
    assert_eq!(pages, ["Lost to Bo. / On.", "Yours. / On.", "Lost to . / On."]);
}

#[test]
fn an_exclusive_block_is_freed_only_when_its_holder_is_gone_for_good() {
    let text = "[#top]\n+ [Try]\n{exclusive action=\"helm\" begin}\nMine.\n* [Steer]\n{else}\nTaken.\n-> top\n{end exclusive}";
    for (finishes, later) in [(false, "Mine."), (true, "Taken.")] {
        let mut class = Class::new(text, &["Ada", "Bo"]);
        class.pick("Ada", "Try");
        if finishes {
            class.pick("Ada", "Steer");
        }
        class.lose("Ada");
        class.pass(299);
        class.pick("Bo", "Try");
        assert_eq!(class.live("Bo"), "Taken.");
        class.pass(1);
        class.pick("Bo", "Try");
        assert_eq!(class.live("Bo"), later);
    }
}

#[test]
fn a_message_reaches_those_it_is_for_once() {
    let text = "{define role spy begin}\nmax: 1\n{end define}\n\
                {whisper to=\"spy\" begin}Trust nobody.{end whisper}\n\n{broadcast begin}Dawn.{end broadcast}\n\n\
                * [Shout]\n  {broadcast begin}{reader.name} shouts *{\"{x}\"}*.{end broadcast}\n\
                * [Hiss]\n  {whisper to=\"cy\" begin}Psst.{end whisper}";
    let mut class = Class::new(text, &["Ada:spy", "Bo", "Cy"]);
    assert_eq!([class.page("Ada"), class.page("Bo")], ["Trust nobody. / Dawn.", "Dawn."]);
    class.pick("Ada", "Shout");
    class.pick("Bo", "Hiss");
    assert_eq!(class.page("Ada"), "Trust nobody. / Dawn. / Ada shouts {x}.");
    assert_eq!(class.page("Bo"), "Dawn. / [From Ada, to everyone:] / Ada shouts {x}.");
    assert!(class.page("Cy").ends_with("Ada shouts {x}. / [From Bo, to you:] / Psst."));
}

const PURSE: &str = "[#top]\n{shared.n}\n+ [Add]\n  {set shared.n = shared.n + 1}\n+ [Set]\n  {set shared.n = 100}\n\
                     + [Out]\n  {synchronize out}\n+ [In]\n  {synchronize in}\n+ [Look]\n- -> top";

#[test]
fn additions_made_apart_are_all_kept_and_the_last_other_write_wins() {
    let mut class = Class::new(&format!("{{synchronize auto=false}}\n{PURSE}"), &["Ada", "Bo"]);
    let mut after = |name, label| {
        class.pick(name, label);
        class.live(name)
    };
    let steps = [
        ("Ada", "Add"),
        ("Ada", "Add"),
        ("Bo", "Add"),
        ("Ada", "Out"),
        ("Bo", "Look"),
        ("Bo", "Out"),
    ];
    assert_eq!(steps.map(|(name, label)| after(name, label)), ["1", "2", "1", "2", "1", "3"]);
    let steps = [("Ada", "Look"), ("Ada", "In"), ("Bo", "Set"), ("Bo", "Out"), ("Ada", "In")];
    assert_eq!(steps.map(|(name, label)| after(name, label)), ["2", "3", "100", "100", "100"]);
}

#[test]
fn what_comes_during_an_external_call_is_neither_lost_nor_put_into_its_sentence() {
    let text = "[#top]\n+ [Roll]\n  Sum {set shared.n = shared.n + fetch(\"die\")}made.\n  -> top\n\
                + [Add]\n  {set shared.n = shared.n + 1}{broadcast begin}One.{end broadcast}\n  -> top\n\
                + {shared.n = 7} [Seven]";
    let mut class = Class::new(text, &["Ada", "Bo"]);
    class.pick("Ada", "Roll");
    class.pick("Bo", "Add");
    class.act("Ada", ReaderInput::Act(Action::Reply(6_i64.into())));
    assert_eq!(class.live("Ada"), "Sum made. / One.");
    assert_eq!([class.options("Ada"), class.options("Bo")], [["Roll", "Add", "Seven"]; 2]);
}

#[test]
fn an_interval_exchanges_values_when_it_has_passed() {
    let mut class = Class::new(&format!("{{synchronize interval=5}}\n{PURSE}"), &["Ada", "Bo"]);
    class.pick("Ada", "Add");
    class.pass(4);
    class.pick("Bo", "Look");
    assert_eq!(class.live("Bo"), "");
    class.pass(1);
    class.pick("Bo", "Look");
    assert_eq!(class.live("Bo"), "1");
}

#[test]
fn undo_is_off_until_the_story_allows_it_and_never_takes_back_what_is_shared() {
    let mut class = Class::new(PURSE, &["Ada"]);
    class.pick("Ada", "Add");
    assert!(!class.reading("Ada").can_undo());
    let mut class = Class::new(&format!("{{undo enabled=true}}\n{PURSE}"), &["Ada"]);
    class.pick("Ada", "Add");
    class.act("Ada", ReaderInput::Undo);
    class.pick("Ada", "Look");
    assert_eq!((class.live("Ada"), class.reading("Ada").undo_depth()), ("1".into(), 1));
}

#[test]
fn shared_values_and_machines_open_options_and_end_waits_for_others() {
    let text = "{state_machine door, initial=\"shut\", shared begin}\n{state shut begin}\n{on push begin}\n{-> open}\n{end on}\n{end state}\n\
                {state open begin}\n{end state}\n{end state_machine}\n\
                * [Push]\n  {trigger door.push}\n  {set shared.bell = true}\n* [Sit]\n  {wait shared.bell begin}{end wait}\n  Rung.\n\
                * {door.state = \"open\"} [Enter]";
    let mut class = Class::new(text, THREE);
    class.pick("Bo", "Sit");
    class.pick("Ada", "Push");
    assert_eq!(class.live("Bo"), "Rung.");
    assert_eq!(class.options("Cy"), ["Push", "Sit", "Enter"]);
}

#[test]
fn the_story_hears_who_comes_goes_idles_and_is_near() {
    let on =
        |event: &str| format!("{{on {event} begin}}{event}: {{event.reader_name}}{{end on}}\n");
    let text = ["reader_join", "reader_leave", "reader_idle", "proximity"].map(on).concat();
    let mut class = Class::new(&format!("{text}## Hall\n* [Go]\n## Yard\n* [Rest]"), &["Ada"]);
    class.pick("Ada", "Go");
    class.join("Bo");
    class.pass(30);
    class.pick("Bo", "Go");
    class.pass(30);
    class.ask("Bo", Request::Leave);
    assert_eq!(
        class.live("Ada"),
        "Yard / reader_join: Bo / proximity: Bo / reader_idle: Ada / reader_leave: Bo"
    );
}

#[test]
fn presence_and_reactions_last_until_the_reader_moves_on() {
    let text = "## Hall\n{presence begin}Others are about.{end presence}\n{react options=[\"Oh!\"]}\n* [Go]\n## Yard\n* [Rest]";
    let mut class = Class::new(text, &["Ada", "Bo"]);
    class.ask("Bo", Request::React(0));
    class.pick("Bo", "Go");
    class.ask("Bo", Request::React(0));
    let [ada, bo] = ["Ada", "Bo"].map(|name| &class.copies[name].status);
    assert_eq!(class.live("Ada"), "Hall / Others are about.");
    assert_eq!(Vec::from_iter(ada.places.clone()), [("Yard".into(), vec!["Bo".into()])]);
    let reactions = Vec::from_iter(ada.reactions.iter().map(|it| (&*it.reader, &*it.text)));
    assert_eq!(reactions, [("Bo", "Oh!")]);
    assert!(bo.places.is_empty());
}

#[test]
fn roles_fill_up_and_names_are_unique() {
    let text = "{define role pilot begin}\nname: The Pilot\nmax: 1\n{end define}\n{define role cook begin}\nmax: 1\n{end define}\n\
                {group.role} {group.readers_in_role(\"cook\").0.name} {group.readers.0.name} {reader_count()}";
    let mut class = Class::new(text, &["Ada:the pilot", "Bo:cook"]);
    assert_eq!(class.live("Ada"), "pilot Bo Ada 2");
    class.group.remove("Bo");
    let mut refusal = |name| class.group.join(&class::applicant(name), class.now).unwrap_err();
    assert!(matches!(refusal("Cy:pilot"), JoinRefusal::NeedsRole(_)));
    assert_eq!(refusal(" ADA "), JoinRefusal::NameTaken("Ada".into()));
    let refusals = [refusal(""), refusal("a\u{7}")];
    assert_eq!(refusals, [JoinRefusal::BadName, JoinRefusal::BadName]);
}

#[test]
fn a_restore_needs_all_who_are_connected_and_takes_back_everything() {
    let text = format!(
        "{{set shared.n = 1}}\n{{checkpoint name=\"gate\"}}\n{VOTE}\n{{set shared.n = shared.n + 1}}\n\
                        [#end]\n+ [Back]\n  {{restore name=\"gate\"}}\n  Stayed.\n  -> end"
    );
    let mut class = Class::new(&text, THREE);
    THREE.iter().for_each(|name| class.pick(name, "North"));
    class.lose("Cy");
    class.pick("Ada", "Back");
    let motion = class.copies["Bo"].status.motion.as_ref();
    assert_eq!(motion.map(|it| (it.asks, it.agreed, it.of)), Some((true, 1, 2)));
    class.ask("Bo", Request::Consent(false));
    assert_eq!(class.live("Ada"), "Stayed.");
    class.pick("Ada", "Back");
    class.pass(60);
    assert_eq!(class.live("Ada"), "Stayed.");
    class.ask("Bo", Request::Restore(class.copies["Bo"].status.checkpoints[0].0));
    class.ask("Ada", Request::Consent(true));
    class.join("Cy");
    assert_eq!(class.group.shared_values.values.get("shared.n"), Some(&1_i64.into()));
    THREE.iter().for_each(|name| class.pick(name, "South"));
    assert_eq!(class.live("Cy"), "Sand. / Result: South, false.");
}

#[test]
fn a_vote_does_not_wait_for_a_reader_who_has_passed_it_by() {
    let vote = "{vote begin}\n* {reader.name = \"Ada\"} [Aye]\n{end vote}\n";
    for is_resumed in [false, true] {
        let mut class = Class::new(&format!("{vote}One.\n{vote}Two.\n* [Rest]"), &["Ada", "Bo"]);
        assert_eq!(class.options("Bo"), ["Rest"]);
        if is_resumed {
            class.resume(&["Ada", "Bo"]);
        }
        for next in ["One.", "Two."] {
            class.pick("Ada", "Aye");
            assert_eq!(class.live("Ada"), next);
        }
    }
}

#[test]
fn a_message_for_a_reader_who_is_away_outlasts_the_host() {
    let text = "* [Hiss]\n  {whisper to=\"bo\" begin}Psst.{end whisper}\n* [Sit]";
    let mut class = Class::new(text, &["Ada", "Bo"]);
    class.lose("Bo");
    class.pick("Ada", "Hiss");
    for _ in 0..2 {
        class.resume(&["Ada", "Bo"]);
        assert_eq!(class.page("Bo"), "[From Ada, to you:] / Psst.");
    }
}

#[test]
fn leaving_before_the_story_begins_frees_the_role() {
    let mut class =
        Class::new("{define role pilot begin}\nmax: 1\n{end define}\n{group.role}", &[]);
    class.group = Group::new(class.group.book.clone(), GroupOptions::default(), class.now);
    class.join("Ada:pilot");
    class.ask("Ada", Request::Leave);
    class.join("Bo:pilot");
    class.group.begin();
    class.pass(0);
    assert_eq!(class.live("Bo"), "pilot");
}

#[test]
fn a_reader_cannot_pile_up_values_in_the_host() {
    let mut class = Class::new(PURSE, &["Ada"]);
    class.pick("Ada", "Add");
    for alias in 0..17 {
        let (key, value) = (format!("reply.{alias}").into(), "x".repeat(1 << 20).as_str().into());
        let input = ReaderInput::Act(Action::SetWorld { key, value });
        class.group.request("Ada", Request::Do { seen: 0, input }, class.now);
    }
    let held = |it: &Class| it.group.seats[0].reading.as_ref().unwrap().world.stand_ins.len();
    assert_eq!(held(&class), 17);
    class.pass(0);
    assert_eq!(held(&class), 0);
    class.pick("Ada", "Add");
    assert_eq!(class.live("Ada"), "2");
}

#[test]
fn events_do_not_pile_up_behind_a_call_that_is_never_answered() {
    let mut class = Class::new("* [Roll]\n  {fetch(\"die\")} of {group.size}", &["Ada"]);
    class.pick("Ada", "Roll");
    for _ in 0..1_001 {
        class.group.join(&class::applicant("Bo"), class.now).unwrap();
        class.group.remove("Bo");
    }
    class.join("Cy");
    assert!(class.group.seats["Ada"].mail.is_empty());
    class.act("Ada", ReaderInput::Act(Action::Reply(6_i64.into())));
    assert_eq!(class.live("Ada"), "6 of 2");
}

#[test]
fn a_story_that_never_rests_does_not_hold_the_group() {
    let mut class = Class::new("[#top]\n{wait readers=all begin}{end wait}\n-> top", &["Ada"]);
    assert!(class.group.watches_the_clock());
    class.join("Bo");
    assert_eq!(class.copies["Ada"].status.readers, 2);
}

#[test]
fn copies_never_stray_whatever_the_readers_do() {
    let text = "{on reader_join begin}Hello, {event.reader_name}: {dice(\"d6\")}.\n* [Wave]\n{end on}\n{undo enabled=true}\n\
                ## Top\n{checkpoint}\n{~a|b|c} {shared.n}\n+ [Add]\n  {set shared.n = shared.n + random(1, 3)}\n\
                + [Vote]\n  {vote timeout=20 begin}\n  + {shared.n % 2 = 0} [Even]\n  + [Any]\n  {end vote}\n\
                + [Race]\n  {race timeout=9 begin}\n  + [Grab]\n    {broadcast begin}{reader.name}!{end broadcast}\n  {else}\n  No.\n  {end race}\n\
                + [Wait]\n  {wait readers=all, timeout=15 begin}Hm.{end wait}\n+ [Slow]\n  {synchronize interval=3}\n+ [Fast]\n  {synchronize auto}\n\
                + [Claim]\n  {exclusive begin}\n  + [Hold]\n  {end exclusive}\n+ [Back]\n  {restore}\n- -> top";
    for seed in 0..6 {
        let mut class = Class::seeded(text, THREE, seed);
        let mut random = fastrand::Rng::with_seed(seed);
        for _ in 0..120 {
            let name = THREE[random.usize(..3)];
            let is_here = class.group.seats.get(name).is_some_and(Seat::is_connected);
            match random.u8(..14) {
                _ if !is_here => class.join(name),
                0 => class.lose(name),
                1 => class.pass(random.u64(..40)),
                2 => class.act(name, ReaderInput::Undo),
                3 | 4 => class.ask(name, Request::Consent(random.u8(..5) > 0)),
                _ => {
                    let index = random.usize(..class.options(name).len().max(1));
                    class.act(name, ReaderInput::Act(Action::Choose(index)));
                }
            }
        }
    }
}

#[test]
fn a_group_that_was_closed_to_newcomers_stays_so_when_it_is_resumed() {
    let mut class = Class::new(VOTE, THREE);
    class.group.admit_newcomers(false);
    class.resume(THREE);
    assert!(matches!(
        class.group.join(&class::applicant("Di"), class.now),
        Err(JoinRefusal::Closed)
    ));
}

#[test]
fn a_full_group_names_its_limit() {
    let (mut class, most) = (Class::new(VOTE, THREE), rea_engine::source::limits::READERS);
    for reader in THREE.len()..most {
        class.group.join(&class::applicant(&format!("Reader {reader}")), class.now).unwrap();
    }
    let refusal = class.group.join(&class::applicant("Di"), class.now).unwrap_err();
    assert_eq!(refusal.to_string(), "the group is at its limit of 500 readers");
}
