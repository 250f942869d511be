//! The contract of `rea play` and `rea check`.

use serde_json::json;

use crate::sandbox::{Sandbox, project_files};

const FORD: &str =
    "## The Ford\n@Ada: Come\n[!A ford < ford.png]\n* [Wade]\n  Cold.\n* [7]\n  Seven.\n";

fn ford() -> Sandbox {
    Sandbox::with(&[("main.rea", FORD), ("ford.png", "")])
}

#[test]
fn play_prints_an_object_a_line_and_writes_no_save() {
    let sandbox = ford();
    let options = json!([{"text": "Wade", "enabled": true}, {"text": "7", "enabled": true}]);
    assert_eq!(
        sandbox.run("play main.rea --json", "wade\r\n").json(),
        [
            json!({"event": "heading", "level": 2, "text": "The Ford"}),
            json!({"event": "text", "text": "Come", "speaker": "Ada"}),
            json!({"event": "image", "source": "ford.png", "alt": "A ford"}),
            json!({"event": "choices", "options": options}),
            json!({"event": "text", "text": "Cold."}),
            json!({"event": "end"}),
        ]
    );
    assert!(!sandbox.path(".data").exists());
}

#[test]
fn play_prints_plain_text_for_people() {
    let expected = "## The Ford\n\nAda: Come\n\n[Picture: A ford]\n\n  1. Wade\n  2. 7\n\nSeven.\n\nThe end.\n\n";
    assert_eq!(ford().run("play .", "7\n").out, expected);
}

#[test]
fn completions_know_the_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish"] {
        let script = ford().run(&format!("completions {shell}"), "").out;
        assert!(script.contains("keygen") && script.contains("allow-network"), "{shell}");
    }
    let refused = ford().run("completions cmd", "");
    assert_eq!(refused.code, Some(2));
    assert!(refused.err.contains("bash"), "{}", refused.err);
}

#[test]
fn what_follows_two_dashes_is_a_path_as_the_desktop_entry_needs() {
    for name in ["-x.rea", "--help", "play"] {
        let outcome = ford().run(&format!("-- {name}"), "");
        assert!(outcome.err.contains(name) && outcome.err.contains("no such"), "{}", outcome.err);
    }
}

#[test]
fn a_story_cannot_steer_the_terminal() {
    let sandbox = Sandbox::with(&[("main.rea", "a\u{1b}[2Jb")]);
    assert!(sandbox.run("play main.rea", "").out.starts_with("a\u{fffd}[2Jb"));
}

#[test]
fn a_route_line_that_does_not_fit_exits_1_and_says_why() {
    for (route, why) in [
        ("Swim\n", "Wade | 7"),
        ("1\n1\n", "play line 2"),
        (":undo\n", "nothing to undo"),
        (":tap ford\n", "nothing with that text"),
        (":wait soon\n", "seconds"),
        (":load none.json\n", "none.json"),
        (":load main.rea\n", "damaged"),
        (":save no/folder.json\n", "cannot write"),
    ] {
        let played = ford().run("play main.rea --json", route);
        assert_eq!(played.code, Some(1), "{route}");
        assert!(played.err.contains(why), "{route}: {}", played.err);
    }
}

#[test]
fn unreadable_input_and_wrong_usage_exit_2() {
    let sandbox =
        Sandbox::with(&[("main.rea", "Hi"), ("binary.rea", "\0\u{1}"), ("empty/x.txt", "")]);
    for (arguments, why) in [
        ("play none.rea", "none.rea"),
        ("check binary.rea", "not a text file"),
        ("check empty", "no .rea or .lor file"),
        ("play main.rea --start nowhere", "nowhere"),
        ("play main.rea --loud", "--loud"),
    ] {
        let ran = sandbox.run(arguments, "");
        assert_eq!(ran.code, Some(2), "{arguments}");
        assert!(ran.err.contains(why), "{arguments}: {}", ran.err);
    }
}

#[test]
fn check_fails_on_errors_and_on_warnings_only_when_strict() {
    let sandbox = Sandbox::with(&[("warn.rea", "é {todo: x}"), ("wrong.rea", "Hi.\n-> nowhere\n")]);
    let code = |arguments| sandbox.run(arguments, "").code;
    assert_eq!(
        [code("check warn.rea"), code("check warn.rea --strict"), code("check wrong.rea")],
        [0, 1, 1].map(Some)
    );
    assert_eq!(
        sandbox.run("check warn.rea --json", "").json(),
        [json!({
            "file": "warn.rea", "line": 1, "column": 3, "severity": "warning", "code": "todo",
            "message": "to do: x", "hint": "Remove the reminder once it is done.",
        })]
    );
    let shown = sandbox.run("check wrong.rea", "").out;
    for part in ["wrong.rea:2:4", "2 | -> nowhere", "^^^^^^^"] {
        assert!(shown.contains(part), "{shown}");
    }
}

#[test]
fn a_story_cut_short_says_where_on_standard_error() {
    let sandbox =
        Sandbox::with(&[("main.rea", "Hi.\n{function f() begin}{f()}{end function}\n{f()}")]);
    let played = sandbox.run("play main.rea --json", "");
    assert_eq!((played.code, played.texts()), (Some(0), vec!["Hi.".to_owned()]));
    let err = played.err;
    assert!(err.contains("main.rea:2:22: error") && err.contains("1,000"), "{err}");
}

#[test]
fn the_samples_check_clean() {
    for sample in project_files("sample_stories").filter(|path| path.is_dir()) {
        let checked = Sandbox::with(&[]).command("check --strict").arg(&sample).output().unwrap();
        assert!(checked.status.success(), "{}", String::from_utf8_lossy(&checked.stdout));
    }
}

#[test]
fn a_story_can_turn_saving_and_undo_off() {
    let story = "+ [A]\n{save enabled=false}{undo enabled=false}\n+ [B]\n{save enabled=true}{undo enabled=true}\n+ [C]\n+ [D]\n";
    let sandbox = Sandbox::with(&[("main.rea", story)]);
    for (route, code) in [
        ("A\n:save s.json\n", 1),
        ("A\n:undo\n", 1),
        ("A\nB\n:undo\n", 1),
        ("A\nB\n:save s.json\nC\n:undo\n", 0),
    ] {
        assert_eq!(sandbox.run("play main.rea", route).code, Some(code), "{route}");
    }
}
