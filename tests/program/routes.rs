//! `rea test`.

use std::fs;

use crate::sandbox::{Sandbox, project_files};

const STORY: &str = include_str!("../fixtures/routes/story.rea");
const ROUTE: &str = include_str!("../fixtures/routes/routes/version-1.route");

#[test]
fn every_sample_and_script_has_tests_and_passes_them() {
    let scripts =
        project_files("tests/loreline").filter(|it| it.extension() == Some("lor".as_ref()));
    let samples = project_files("sample_stories").filter(|it| it.is_dir()).map(|it| vec![it]);
    for paths in samples.chain([scripts.collect()]) {
        let output = Sandbox::with(&[]).command("test").args(&paths).output().unwrap();
        let out = String::from_utf8_lossy(&output.stdout);
        assert!(output.status.success() && !out.starts_with("0 passed"), "{paths:?}: {out}");
    }
}

#[test]
fn changed_text_fails_with_its_differences_until_it_is_accepted() {
    let sandbox = Sandbox::with(&[("story.rea", STORY), ("routes/a.route", ROUTE)]);
    assert_eq!(sandbox.run("test . story.rea", "").out, "1 passed, 0 failed\n");
    sandbox.write("story.rea", STORY.replace("Cold", "Warm"));
    let failed = sandbox.run("test .", "");
    assert_eq!(failed.code, Some(1));
    assert!(failed.out.contains("-   Cold water.\n+   Warm water.\n"), "{}", failed.out);
    assert!(failed.out.ends_with("\n0 passed, 1 failed\n"));
    assert_eq!(sandbox.run("test . --accept", "").code, Some(0));
    let accepted = fs::read_to_string(sandbox.path("routes/a.route")).unwrap();
    assert_eq!(accepted, ROUTE.replace("Cold", "Warm"));
}

#[test]
fn a_route_that_no_longer_fits_is_never_accepted() {
    let story = STORY.replace("[Wade]\n  Cold water.", "[Swim]\n  Across.");
    let sandbox = Sandbox::with(&[("story.rea", &story), ("routes/a.route", ROUTE)]);
    assert_eq!(sandbox.run("test . --accept", "").code, Some(1));
    assert_eq!(fs::read_to_string(sandbox.path("routes/a.route")).unwrap(), ROUTE);
}

#[test]
fn an_unreadable_route_is_named_and_the_others_still_run() {
    for (text, cause) in [
        ("", "line 1: a route starts with"),
        ("rea-route 3\n", "line 1: a newer Rea Studio"),
        ("rea-route 1\nseed: many\n", "line 2: the seed must be"),
    ] {
        let files = [("story.rea", STORY), ("routes/a.route", text), ("routes/b.route", ROUTE)];
        let outcome = Sandbox::with(&files).run("test story.rea", "");
        assert_eq!((outcome.code, &*outcome.out), (Some(2), "1 passed, 0 failed\n"));
        assert!(outcome.err.contains(&format!("a.route: {cause}")), "{}", outcome.err);
    }
}

#[test]
fn routes_are_not_published() {
    let sandbox = Sandbox::with(&[]);
    sandbox.run("new tale", "");
    sandbox.write("tale/routes/a.route", ROUTE);
    assert_eq!(sandbox.run("pack tale -o tale.reast", "").code, Some(0));
    assert_eq!(sandbox.run("unpack tale.reast -o out", "").code, Some(0));
    assert!(!sandbox.path("out/routes").exists());
}

#[test]
fn a_route_of_each_version_replays_and_follows_a_reworded_option() {
    let second = include_str!("../fixtures/routes/routes/version-2.route");
    let sandbox = Sandbox::with(&[
        ("story.rea", STORY),
        ("routes/a.route", ROUTE),
        ("routes/b.route", second),
    ]);
    assert_eq!(sandbox.run("test .", "").out, "2 passed, 0 failed\n");
    sandbox.write("story.rea", STORY.replace("Wade", "Splash across"));
    assert!(sandbox.run("test .", "").out.contains("- > Wade\n+ > Splash across\n"));
    assert_eq!(sandbox.run("test . --accept", "").code, Some(0));
    let accepted = fs::read_to_string(sandbox.path("routes/b.route")).unwrap();
    assert_eq!(accepted, second.replace("Wade", "Splash across"));
}
