use std::fmt::Write;

use rea_engine::testing::{compile, read, story_of};

use super::*;

const MEASURES: Measures = Measures {
    title_letter: 8.0,
    label_letter: 6.0,
    label_line: 15.0,
    least_scene_width: 90.0,
    scene_height: 40.0,
    padding: 10.0,
    gap: 20.0,
    row_gap: 20.0,
};

const CAVE: &str = "{set a.lamp = true}\n# Mouth\nDark.\n* {a.lamp} [Enter] -> hall\n\
    * [Leave] -> home\n* [Jump] -> pit\n## Lost\nNobody.\n## Hall\nWide.\n\
    {if a.lamp begin}\n-> home\n{end if}\n## Pit\n+ [Shout] -> pit\n[#home]\n## At home\nTea.\n";

fn spelt(map: &StoryMap, Path { from, to, kind, ways }: &Path) -> String {
    let ways: Vec<_> = ways.iter().map(|way| format!("{}/{}", way.label, way.condition)).collect();
    format!("{} > {} {kind:?} {}", map.scenes[*from].title, map.scenes[*to].title, ways.join(","))
}

fn paths(map: &StoryMap) -> Vec<String> {
    map.paths.iter().map(|path| spelt(map, path)).collect()
}

fn titles(map: &StoryMap, is_so: impl Fn(&Scene) -> bool) -> Vec<&str> {
    map.scenes.iter().filter(|it| is_so(it)).map(|scene| scene.title.as_str()).collect()
}

#[test]
fn paths_carry_their_options_and_conditions_and_scenes_their_standing() {
    let map = StoryMap::of(&compile(&CAVE.replace("* [Jump]", "+ [Jump]")));
    let expected = [
        "Mouth > Hall Onward Enter/a.lamp",
        "Mouth > At home Onward Leave/",
        "Mouth > Pit Onward Jump/",
        "Lost > Hall Onward /",
        "Hall > At home Onward /a.lamp",
        "Hall > Pit Onward /",
        "Pit > Pit Onward Shout/",
    ];
    assert_eq!(paths(&map), expected);
    assert_eq!(map.scenes[map.start].title, "Mouth");
    assert_eq!(titles(&map, |it| it.is_ending), ["At home"]);
    assert_eq!(titles(&map, |it| it.is_dead_end), ["Pit"]);
    assert_eq!(titles(&map, |it| !it.is_reachable), ["Lost"]);
}

#[test]
fn options_that_rejoin_are_seen_to_part_and_only_the_chosen_one_is_lit() {
    let reading = read("# Fork\n* [Left] Mud.\n* [Right] Thorns.\n- On.\n# Tent\nCake.", &["Left"]);
    let map = StoryMap::of(reading.program());
    assert_eq!(paths(&map), ["Fork > Tent Onward Left/", "Fork > Tent Onward Right/"]);
    assert_eq!(Vec::from_iter(map.travelled(&reading).paths), [0]);
    let [left, right] = &Layout::of(&map, &MEASURES, 1).courses[..] else { panic!() };
    assert!((left.points[1][0] - right.points[1][0]).abs() >= MEASURES.gap);
}

#[test]
fn a_jump_to_no_scene_leads_to_a_box_that_says_so() {
    let map = StoryMap::of(&compile("# Train\n+ [Stay] -> Dining Cars\n## Platform\nRain."));
    assert_eq!(paths(&map), ["Train > Dining Cars Onward Stay/"]);
    assert_eq!(titles(&map, |it| it.is_missing), ["Dining Cars"]);
}

#[test]
fn a_loop_comes_back_to_its_scene() {
    let layout = Layout::of(&StoryMap::of(&compile("# Pit\n+ [Shout] -> pit")), &MEASURES, 1);
    let (Bounds { middle, size }, course) = (layout.scenes[0], &layout.courses[0]);
    assert_eq!(course.lines, [(LineKind::Option, "Shout".into())]);
    let [x, y] = course.points[course.points.len() - 1];
    assert!((x - middle[0]).abs() < size[0] / 2.0 && y == middle[1] + size[1] / 2.0);
}

#[test]
fn included_files_are_read_in_turn() {
    let main = "{include \"a.rea\"}\n{include \"b.rea\"}\n";
    let story = story_of(&[("main.rea", main), ("a.rea", "# A\nOne."), ("b.rea", "# B\nTwo.")]);
    let map = StoryMap::of(&story.compile().unwrap());
    assert_eq!(paths(&map), ["A > B Onward /"]);
    assert_eq!(titles(&map, |it| it.is_ending), ["B"]);
}

#[test]
fn a_called_beat_is_a_visit_and_no_ending() {
    let text = "beat Door\n  Knock()\n  choice\n    Enter if brave\n      -> Hall\n    Wait\n      \
        -> Door\n\nbeat Knock\n  Rat-tat.\n\nbeat Hall\n  Warm.\n";
    let map = StoryMap::of(&story_of(&[("main.lor", text)]).compile().unwrap());
    let expected =
        ["Door > Knock Visit /", "Door > Hall Onward Enter/brave", "Door > Door Onward Wait/"];
    assert_eq!(paths(&map), expected);
    assert_eq!(titles(&map, |it| it.is_ending || it.is_dead_end), ["Hall"]);
}

#[test]
fn the_route_is_the_way_taken_and_not_a_shortcut_beside_it() {
    let reading = read(CAVE, &["Enter"]);
    let map = StoryMap::of(reading.program());
    let travelled = map.travelled(&reading);
    let mut lit: Vec<_> = travelled.paths.iter().map(|it| spelt(&map, &map.paths[*it])).collect();
    lit.sort();
    assert_eq!(lit, ["Hall > At home Onward /a.lamp", "Mouth > Hall Onward Enter/a.lamp"]);
    assert_eq!(map.scenes[travelled.present.unwrap()].title, "At home");
}

#[test]
fn no_two_boxes_overlap_in_a_tangled_story() {
    let (mut rng, mut text) = (fastrand::Rng::with_seed(7), String::new());
    for scene in 0..80 {
        writeln!(text, "## S{scene}\nText.").unwrap();
        for option in 0..rng.usize(..4) {
            writeln!(text, "+ [Way {option}] -> s{}", rng.usize(..80)).unwrap();
        }
    }
    for columns in [1, 3] {
        assert_no_overlap(&Layout::of(&StoryMap::of(&compile(&text)), &MEASURES, columns));
    }
}

fn assert_no_overlap(layout: &Layout) {
    let labels = layout.courses.iter().filter(|it| !it.lines.is_empty()).map(|it| &it.label);
    let boxes: Vec<_> = layout.scenes.iter().chain(labels).collect();
    assert!(boxes.len() > 150);
    for (index, a) in boxes.iter().enumerate() {
        for b in &boxes[..index] {
            let is_apart = |axis: usize| {
                2.0 * (a.middle[axis] - b.middle[axis]).abs() >= a.size[axis] + b.size[axis]
            };
            assert!(is_apart(0) || is_apart(1), "{a:?} {b:?}");
        }
    }
}

fn novel(chapters: usize) -> String {
    let mut text = String::new();
    for chapter in 1..=chapters {
        writeln!(text, "# C{chapter}\nText.\n+ [Left] -> l{chapter}\n+ [Right] -> r{chapter}")
            .unwrap();
        writeln!(text, "## L{chapter}\nMud.\n## R{chapter}\nThorns.").unwrap();
    }
    text
}

#[test]
fn chapters_fold_into_boxes_and_open_one_at_a_time() {
    let map = StoryMap::of(&compile(&novel(3)));
    let groups = Groups::of(&map);
    let mut folds = Folds::from_depth(0);
    assert_eq!(paths(&folds.apply(&map, &groups).map), ["C1 > C2 Onward ", "C2 > C3 Onward "]);

    let inside = map.scenes.iter().position(|it| it.title == "L2").unwrap();
    folds.reveal(&groups, inside);
    let folded = folds.apply(&map, &groups);
    assert_eq!(titles(&folded.map, |_| true), ["C1", "C2", "L2", "R2", "C3"]);
    assert!(paths(&folded.map).contains(&"C2 > L2 Onward Left/".into()));
    assert_eq!(folded.contents[folded.boxes[inside]], Content::Scene(inside));
}

#[test]
fn files_fold_and_a_long_row_of_anything_folds_in_runs() {
    let files = [("main.rea", "{include \"a.rea\"}\n# Last\nEnd."), ("a.rea", &novel(2))];
    let map = StoryMap::of(&story_of(&files).compile().unwrap());
    let folded = Folds::from_depth(0).apply(&map, &Groups::of(&map));
    assert_eq!(paths(&folded.map), ["a.rea > Last Onward "]);

    let map = StoryMap::of(&compile(&novel(40)));
    let boxes = |depth| Folds::from_depth(depth).apply(&map, &Groups::of(&map)).map.scenes;
    assert_eq!([0, 1, 2].map(|depth| boxes(depth).len()), [8, 40, 120]);
    assert_eq!(boxes(0)[1].title, "C6 … C10");
}
