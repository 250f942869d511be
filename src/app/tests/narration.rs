use super::*;
use crate::app::narration::{Speech, Utterance};

/// Words that it goes on saying until it is stopped.
const ENDLESS: &str = "On and on.";

#[derive(Default)]
pub struct Recorder {
    said: Mutex<Vec<Utterance>>,
    is_speaking: Mutex<bool>,
}

impl Speech for Recorder {
    fn say(&self, utterance: &Utterance, is_wanted: &dyn Fn() -> bool) {
        self.said.lock().unwrap().push(utterance.clone());
        while utterance.text == ENDLESS && is_wanted() {
            *self.is_speaking.lock().unwrap() = true;
            std::thread::sleep(Duration::from_millis(1));
        }
        *self.is_speaking.lock().unwrap() = false;
    }
}

impl Recorder {
    pub fn words(&self) -> Vec<String> {
        self.said.lock().unwrap().iter().map(|it| it.text.clone()).collect()
    }

    fn is_speaking(&self) -> bool {
        *self.is_speaking.lock().unwrap()
    }
}

fn switch(window: &mut Window) {
    window.press(SHIFTED, Key::N);
}

#[test]
fn voices_and_dialogue_are_spoken_in_order_once_narration_is_on() {
    let computer = Computer::with(
        "{define character ada begin}\nname: Ada Byron\n{end define}\n\n\
         @ada: \"Too early.\"\n\n* [Go]\n- Plain prose.\n\n* [On]\n- @bo: \"Hello.\"\n\n\
         {voice speaker=\"ada\", speed=2, pitch=8, volume=3, pause=2 begin}\n\
         Ask [@ada] **now**.\n{end voice}\n\nMore prose.\n\n@ada: \"Bye.\"\n",
    );
    let mut reader = computer.read();
    reader.click("Go");
    reader.click("Story");
    let is_switch = |words: &String| words.starts_with("Turn narration on");
    reader.until(|window| window.words().iter().any(is_switch));
    reader.click(&reader.words().into_iter().find(is_switch).unwrap());
    reader.click("On");
    reader.until(|_| computer.speech.words().len() == 3);
    let said = computer.speech.said.lock().unwrap().clone();
    let words = said.iter().map(|it| it.text.trim_matches(['"', '“', '”']));
    assert_eq!(words.collect::<Vec<_>>(), ["Hello.", "Ask Ada Byron now.", "Bye."]);
    assert_eq!(said.iter().map(|it| it.speaker).collect::<Vec<_>>(), [Some(1), Some(0), Some(0)]);
    let Utterance { speed, pitch, volume, pause, .. } = said[1];
    assert_eq!((speed, pitch, volume, pause), (2, 8, 3, Duration::from_millis(25)));
}

#[test]
fn speech_stops_on_moving_on_undo_mute_the_switch_and_closing() {
    let computer = Computer::with(&format!(
        "# Top\n\n+ [Talk]\n- Well.\n\n{{voice begin}}\n{ENDLESS}\n\nNever said.\n{{end voice}}\n\n\
         + [Leave] -> top\n"
    ));
    let stops: [fn(&mut Window); 4] = [
        |reader| reader.click("Leave"),
        |reader| reader.click("Undo"),
        |reader| reader.click("Mute"),
        switch,
    ];
    for stop in stops.map(Some).into_iter().chain([None]) {
        _ = fs::remove_dir_all(computer.path("data"));
        let mut reader = computer.read();
        switch(&mut reader);
        reader.click("Talk");
        reader.until(|_| computer.speech.is_speaking());
        if let Some(stop) = stop {
            stop(&mut reader);
            reader.until(|_| !computer.speech.is_speaking());
        }
        drop(reader);
        assert!(!computer.speech.is_speaking());
    }
    assert_eq!(computer.speech.words(), [ENDLESS; 5]);
}

#[test]
fn the_preview_speaks_the_passage_on_show_and_what_follows_but_no_replay() {
    let story =
        "{voice begin}\nOne.\n{end voice}\n\n* [Go]\n- Then.\n\n{voice begin}\nTwo.\n{end voice}\n";
    let computer = Computer::with(story);
    let mut studio = computer.edit();
    studio.see("One.");
    switch(&mut studio);
    studio.until(|_| computer.speech.words() == ["One."]);
    studio.rewrite(&story.replace("One.", "First."));
    studio.see("First.");
    studio.click("Go");
    studio.until(|_| computer.speech.words().len() > 1);
    assert_eq!(computer.speech.words(), ["One.", "Two."]);
}
