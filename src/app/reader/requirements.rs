//! Tells a reader what a story asks of the world outside it.

use egui::Ui;
use rea_engine::program::Requirement;

pub fn ui(ui: &mut Ui, requirements: &[Requirement]) {
    for (optional, opening) in [(false, "This story needs"), (true, "This story can use")] {
        let mut things = Vec::new();
        for requirement in requirements.iter().filter(|it| it.optional == optional) {
            let thing = in_plain_words(&requirement.sensor);
            if !things.contains(&thing) {
                things.push(thing);
            }
        }
        match things.split_last() {
            Some((only, [])) => _ = ui.label(format!("{opening} {only}.")),
            Some((last, others)) => {
                ui.label(format!("{opening} {} and {last}.", others.join(", ")));
            }
            None => {}
        }
    }
    if !requirements.is_empty() {
        ui.weak("A computer cannot sense such things, so you will be asked instead.");
    }
}

fn in_plain_words(sensor: &str) -> &str {
    match sensor {
        "gps" | "location" => "your location",
        "camera" => "a camera",
        "microphone" => "a microphone",
        "nfc" => "NFC tags",
        "weather" => "the weather",
        "light" => "a light sensor",
        "compass" => "a compass",
        "accelerometer" | "gyroscope" => "a motion sensor",
        other => other,
    }
}
