//! The public API, as another program would use it.

use rea_studio::{Passage, Prompt, Reading, Story};
use serde_json::json;

/// The paragraphs up to the end, which must come next.
pub fn read_to_the_end(reading: &mut Reading) -> Vec<String> {
    let (passages, Prompt::End { .. }) = reading.read() else { panic!("no end") };
    texts(passages)
}

fn texts(passages: Vec<Passage>) -> Vec<String> {
    let text = |passage| match passage {
        Passage::Text { text, speaker: None, .. } => text,
        Passage::Text { text, speaker: Some(speaker), .. } => format!("{speaker} says {text}"),
        other => panic!("{other:?} is no paragraph"),
    };
    passages.into_iter().map(text).collect()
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
    let (passages, Prompt::Choices { options, .. }) = reading.read() else { panic!("no choices") };
    assert_eq!(texts(passages), ["A ford."]);
    assert_eq!(options[0].text, "Wade");
    let mut resumed = story.resume(&reading.save().unwrap()).unwrap();
    resumed.read();
    assert_eq!(resumed.choose(2).unwrap_err().to_string(), "there is no such option here");
    resumed.choose(0).unwrap();
    assert_eq!(read_to_the_end(&mut resumed), ["Cold."]);
    assert!(story.resume(b"{}").is_err());
}

#[test]
fn loreline_calls_the_functions_that_are_bound() {
    let source = "function weigh(load)\nfunction ring()\nring()\nmiller: It weighs $weigh({ sacks: [2, 3] }).kilos.join(\"+\") kilos.";
    let mut reading = load("mill.lor", source).start(1);
    reading.bind("weigh", |arguments| json!({ "kilos": [arguments[0]["sacks"][1], 0.5] }));
    assert_eq!(read_to_the_end(&mut reading), ["miller says It weighs 3+0.5 kilos."]);
}
