//! The public API, as another program would use it.

use rea_studio::{Passage, Prompt, Story};
use serde_json::json;

fn text(text: &str) -> Passage {
    Passage::Text(text.into())
}

fn load(name: &str, source: &str) -> Story {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), source).unwrap();
    Story::load(folder.path().join(name)).unwrap()
}

#[test]
fn a_story_is_loaded_read_saved_and_resumed() {
    let story = load("ford.rea", "A ford.\n* [Wade] Cold.\n* [Wait]\n");
    let mut reading = story.start(1);
    let (passages, Prompt::Choices(choices)) = reading.read() else { panic!("no choices") };
    assert_eq!((passages, choices[0].text.as_str()), (vec![text("A ford.")], "Wade"));
    let mut resumed = story.resume(&reading.save().unwrap()).unwrap();
    resumed.read();
    assert_eq!(resumed.choose(2).unwrap_err().to_string(), "there is no such option here");
    resumed.choose(0).unwrap();
    assert_eq!(resumed.read(), (vec![text("Cold.")], Prompt::End));
    assert!(story.resume(b"{}").is_err());
}

#[test]
fn a_script_calls_the_functions_that_are_bound() {
    let source = "function weigh(load)\nfunction ring()\nring()\nIt weighs $weigh({ sacks: [2, 3] }).kilos.join(\"+\") kilos.";
    let mut reading = load("mill.lor", source).start(1);
    reading.bind("weigh", |arguments| json!({ "kilos": [arguments[0]["sacks"][1], 0.5] }));
    assert_eq!(reading.read().0, [text("It weighs 3+0.5 kilos.")]);
}
