//! The explorer against a search that merges nothing, on random stories.

use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;
use std::time::Duration;

use fastrand::Rng;
use rea_analysis::{Exploration, RouteLine, explore};
use rea_engine::program::{Address, Command, Op, Program, Value};
use rea_engine::runtime::{Action, Audience, Event, Prompt, Reading, World};
use rea_engine::testing::story_of;

use crate::properties::seeds;

const SCENES: usize = 4;

/// In these, `V` stands for a variable, `N` for a number, `S` for a scene, `C` for a condition and
/// `E` for an effect.
const VARIABLES: [&str; 7] = ["a.x", "a.x", "a.y", "a.m.k", "z", "part.p", "reader.coinSide"];
const CONDITIONS: [&str; 24] = [
    "V",
    "!V",
    "V > N",
    "V = N",
    "N < V",
    "V != \"up\"",
    "V > N and V < 4",
    "V = V",
    "V + V > N",
    "(V ? 1 : 3) < V",
    "a.m[\"k\"] = N",
    "visited(S)",
    "visit_count(S) > N",
    "turns() > N",
    "choice_count() = 2",
    "\"key\" in reader.inventory",
    "reader.coins.total > N",
    "low(V)",
    "lamp.state = \"lit\"",
    "story.progress > 0.6",
    "story.chapter = \"S\"",
    "tick.executed.count > N",
    "length(snapshot()) > N",
    "visited(a.to)",
];
const EFFECTS: [&str; 27] = [
    "{set V = N}",
    "{set V = V + 1}",
    "{set a.x = a.x + 1}",
    "{set a.y = a.y - 1}",
    "{set a.x = a.x + a.y}",
    "{set V = \"up\"}",
    "{set V = V}",
    "{set a.m = [k=N]}",
    "{set a.m[\"k\"] = N}",
    "{set a.m = undefined}",
    "{set a.to = \"S\"}",
    "{give key}",
    "{take key}",
    "{earn bronze N}",
    "{spend bronze 1}",
    "{trigger lamp.flip}",
    "{trigger bell}",
    "{replace sign = \"new\"}",
    "{checkpoint}",
    "It is {V}.",
    "It is {V * 2}.",
    "It is {10 / V}.",
    "It is {plural(V, other=\"{}\")}.",
    "{if true, name=tick begin}{end if}",
    "{play key}",
    "{append(a.list, 1)}",
    "It is {random(1, 6)}.",
];
const BLOCKS: [&str; 25] = [
    "E",
    "E",
    "E",
    "{if C begin}\nThen.\nE\n{else}\nElse.\n{end if}",
    "{if C begin}\nOver.\n-> END\n{end if}",
    "{if C begin}\n-> S\n{end if}",
    "{|Second.|}",
    "So {&odd|even}.",
    "{!E|Later.}",
    "{once begin}\nFirst.\nE\n{then}\nAgain.\n{end once}",
    "{switch V begin}\n{case 1}\nOne.\n{case \"up\", 3}\nUp.\n{end switch}",
    "{input name=V}",
    "{input name=V, type=\"number\", max=5}",
    "Take [this > #S] or [this > #S].",
    "A {cycle V begin}up|down{end cycle} sign.",
    "{label sign begin}\nOld.\nE\n{end label}",
    "{timer duration=20, on_expire=\"-> S\" begin}\n* [Quick] E\n{end timer}",
    "{wait C, escape=10 begin}\nWaiting.\n{end wait}",
    "{deck}",
    "->-> aside",
    "{lock condition=\"V > N\" begin}\n[#S_in]\nInside.\n{on bell begin}\nHeard.\n{end on}\n{end lock}",
    "* {C} [Sneak] -> S_in\n-",
    "{lock key=\"k\" begin}\nOpened.\nE\n{end lock}",
    "{button label=\"B\", target=a.to} {button label=\"R\", action=\"bell\"}",
    "* {C} [Again] {restore}\n* [No]\n-",
];
/// Most of these make a search incomplete, so they are rare.
const RARE_BLOCKS: [&str; 10] = [
    "{if elapsed() > 60 begin}\nSlow.\n{end if}",
    "{set V = random(1, 3)}",
    "{~E|Other.}",
    "{if world.weather = \"fog\" begin}\nFog.\n{end if}",
    "{on shake begin}\nShaken.\nE\n{end on}",
    "{on idle 20 begin}\nE\n{end on}",
    "{on story_resume begin}\nE\n{end on}",
    "{on choice \"Go\" begin}\nE\n{end on}",
    "{verbs begin}\npoke: \"Poke\" {if V}\n{end verbs}\nA {target it begin}thing{end target}.\n{on poke it begin}\nE\n{end on}",
    "{parallel begin}\n{thread t begin}\n{wait V begin}{end wait}\nFreed.\n{end thread}\n{thread u begin}\n* [Free] E\n* [Not]\n{end thread}\n{end parallel}",
];
const OPTIONS: [&str; 7] = [
    "* [Go] E -> S",
    "+ [Loop] E -> S",
    "* {C} [If] E",
    "+ {C} [While] E -> S",
    "* [Plain] E",
    "+ [{V}!] E",
    "* [Away] [[ two.rea:far ]]",
];
const DEFINITIONS: &str = "-> END\n[#aside]\nE\n* [Aside] E\n+ [Back]\n->->\n\
    {function low(n) begin}{return n < a.y}{end function}\n{on bell when C begin}\nRung.\nE\n{end on}\n\
    {define item key begin}\n{on_lose begin}\nLost.\n{end on_lose}\n{on_use begin}{set V = N}{end on_use}\n{end define}\n\
    {storylet tale begin}\nrequire: V\nrepeatable: true\ncooldown: 2\nA tale.\n{end storylet}\n\
    {state_machine lamp, initial=\"dark\" begin}\n{state dark begin}{on flip begin}{-> lit}{end on}{end state}\n\
    {state lit begin}\nLit.\n{on flip begin}{-> dark}{end on}\n{end state}\n{end state_machine}\n";
const PART: &str = "{set a.y = a.x}\n[#far]\n{if C begin}\nFar.\n{end if}\n* [Return] [[ main.rea:s1 ]]\n* [Stay]\n";

fn fill(rng: &mut Rng, template: &str) -> String {
    let is_word = |c: char| c.is_alphanumeric();
    let mut filled = String::new();
    for piece in template.split_inclusive(|c| !is_word(c)) {
        let (word, rest) = piece.split_at(piece.trim_end_matches(|c| !is_word(c)).len());
        filled += &match word {
            "V" => pick(rng, &VARIABLES),
            "C" => pick(rng, &CONDITIONS),
            "E" => pick(rng, &EFFECTS),
            "N" => rng.u8(..4).to_string(),
            "S" => format!("s{}", rng.usize(..SCENES)),
            _ => word.to_owned(),
        };
        filled += rest;
    }
    filled
}

fn pick(rng: &mut Rng, templates: &[&str]) -> String {
    let template = templates[rng.usize(..templates.len())];
    fill(rng, template)
}

fn story(rng: &mut Rng) -> [String; 2] {
    let mut lines = Vec::new();
    for scene in 0..SCENES {
        lines.push(format!("# s{scene}\n+ [On]\n-"));
        for _ in 0..rng.usize(1..4) {
            let blocks: &[&str] = if rng.u8(..14) == 0 { &RARE_BLOCKS } else { &BLOCKS };
            lines.push(pick(rng, blocks));
        }
        lines.extend((0..rng.usize(..4)).map(|_| pick(rng, &OPTIONS)));
        lines.push("\nAfter.".into());
    }
    [lines.join("\n") + "\n" + &fill(rng, DEFINITIONS), fill(rng, PART)]
}

/// Each is a kind, a file and a line.
type Findings = BTreeSet<(&'static str, String, usize)>;

fn moves(reading: &Reading) -> Vec<Action> {
    let mut moves = Vec::from_iter((0..reading.offers().len()).map(Action::Choose));
    moves.extend(reading.tappable().map(|(_, spot)| Action::Tap(spot)));
    moves.extend(reading.can_skip().then_some(Action::Skip));
    if matches!(reading.prompt(), Some(Prompt::Input(_))) {
        moves.extend(
            ["", "up", "k", "0", "1", "2", "2.5", "3.5", "-7", "9"]
                .map(|it| Action::Answer(it.into())),
        );
    }
    let (text, listens) =
        (&reading.program().files[0].text, |it| reading.program().catalog.listens_for(it));
    if reading.timer().is_some()
        || matches!(reading.prompt(), Some(Prompt::Wait { .. }))
        || listens("idle")
        || text.contains("elapsed")
    {
        moves.extend([11, 25, 100].map(|it| Action::Wait(Duration::from_secs(it))));
    }
    let events = ["shake", "story_resume"].into_iter().filter(|it| listens(it));
    moves.extend(events.map(|name| Action::Event { name: name.into(), value: Value::Undefined }));
    moves.extend(
        text.contains("weather")
            .then(|| Action::SetWorld { key: "weather".into(), value: "fog".into() }),
    );
    let verbs = reading
        .targets()
        .flat_map(|(target, _)| reading.verbs().into_iter().map(move |it| (it.id, target.clone())));
    moves.extend(verbs.map(|(verb, target)| Action::Verb { verb, target }));
    moves
}

/// Runs to the next prompt, and notes what happens on the way.
fn read_on(reading: &mut Reading, was_over: bool, found: &mut Findings) {
    let program = reading.program().clone();
    let place = |kind, at: Address| {
        let file = program.file(program.section(at).file);
        (kind, file.path.to_string(), file.lines().line(program.span(at).start))
    };
    let faults = reading.run_to_prompt().into_iter().filter_map(Event::into_fault);
    let faults =
        Vec::from_iter(faults.map(|it| (it.diagnostic.code.name(), it.file.to_string(), it.line)));
    let was_cut = faults.iter().any(|it| it.0 == "limit");
    found.extend(faults);
    let mut last = None;
    for at in reading.take_trace() {
        last = match &program.section(at).chunk.ops[at.offset as usize] {
            Op::Choose { .. } => Some(place("dead-end", at)),
            Op::Text(text) if text.trim().is_empty() => continue,
            Op::Call(site) if site.command() != Some(Command::Button) => continue,
            _ => {
                found.insert(place("shown", at));
                Some(place("ending", at))
            }
        };
    }
    let is_over = reading.prompt() == Some(&Prompt::End) && reading.tappable().next().is_none();
    found.extend(last.filter(|_| is_over && !was_over && !was_cut));
}

/// Every way of the first few moves, and then long walks at random.
fn search_plainly(program: &Arc<Program>, rng: &mut Rng) -> Findings {
    let mut found = Findings::new();
    let start = |seed, found: &mut Findings| {
        let mut reading = Reading::new(program.clone(), seed, Audience::Explorer);
        read_on(&mut reading, false, found);
        reading
    };
    let make = |reading: &mut Reading, action, found: &mut Findings| {
        let was_over = reading.prompt() == Some(&Prompt::End);
        if reading.act(action).is_ok() {
            read_on(reading, was_over, found);
        }
    };
    let (mut waiting, mut left) = (VecDeque::from([start(1, &mut found)]), 200);
    while left > 0
        && let Some(reading) = waiting.pop_front()
    {
        for action in moves(&reading) {
            let mut next = reading.clone();
            make(&mut next, action, &mut found);
            waiting.push_back(next);
            left -= 1;
        }
    }
    for seed in 2..22 {
        let mut reading = start(seed, &mut found);
        for _ in 0..25 {
            let Some(action) = rng.choice(moves(&reading)) else { break };
            make(&mut reading, action, &mut found);
        }
    }
    found
}

fn missed(exploration: &Exploration, mut found: Findings) -> Findings {
    let unread =
        BTreeSet::from_iter(exploration.unread().map(|(file, line)| (file.to_string(), line)));
    found.retain(|(kind, file, line)| *kind != "shown" || unread.contains(&(file.clone(), *line)));
    let endings = exploration.endings.iter().map(|it| ("ending", it));
    for (kind, it) in
        endings.chain(exploration.faults.iter().map(|it| (it.place.diagnostic.code.name(), it)))
    {
        found.remove(&(kind, it.place.file.to_string(), it.place.line));
    }
    found
}

#[test]
fn a_complete_search_has_missed_nothing_and_its_ways_can_be_followed() {
    let (mut stories, mut complete) = (0, 0);
    for seed in seeds(120) {
        let mut rng = Rng::with_seed(seed);
        let [main, part] = story(&mut rng);
        let program = story_of(&[("main.rea", &main), ("two.rea", &part)]).compile().unwrap();
        // A story that runs away would take ten million steps at each try.
        let mut polls = 0;
        let is_short = || {
            polls += 1;
            polls < 1_500
        };
        let Some(exploration) = explore(&program, &World::default(), 1_200, is_short) else {
            continue;
        };
        stories += 1;
        if !exploration.is_complete()
            || exploration.faults.iter().any(|it| it.place.diagnostic.code.name() == "limit")
        {
            continue;
        }
        complete += 1;
        let missed = missed(&exploration, search_plainly(&program, &mut rng));
        assert!(missed.is_empty(), "seed {seed} missed {missed:?} in\n{main}\n{part}");
        for ending in &exploration.endings {
            let way = exploration.way(ending);
            let mut reading = Reading::new(program.clone(), way.seed, Audience::Reader);
            for line in &way.lines {
                reading.run_to_prompt();
                let Ok(RouteLine::Act(action)) = RouteLine::parse(line, &reading) else {
                    panic!("seed {seed}: {line}")
                };
                reading.act(action).unwrap();
            }
            reading.run_to_prompt();
            assert_eq!(reading.prompt(), Some(&Prompt::End), "seed {seed}");
        }
    }
    println!("{complete} of {stories} searches were complete");
    assert!(complete * 4 > stories, "{complete} of {stories}");
}
