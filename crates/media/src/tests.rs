use std::io::Cursor;
use std::sync::Arc;

use base64::Engine;
use rea_engine::source::{MemoryFiles, StoryPath};
use rea_engine::story::Story;
use rea_engine::testing::compile;

use super::*;

const RED: &[u8] = include_bytes!("../../../tests/fixtures/media/red.png");
const TONE: &[u8] = include_bytes!("../../../tests/fixtures/media/tone.opus");

fn svg(inside: &str) -> Result<DecodedPicture, Undecodable> {
    let text =
        format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="20" height="10">{inside}</svg>"#);
    DecodedPicture::new(Box::new(Cursor::new(text)), 2048, &[])
}

fn middle(picture: Result<DecodedPicture, Undecodable>) -> [u8; 4] {
    picture.unwrap().frames[0].0.get_pixel(40, 20).0
}

#[test]
fn an_svg_shows_what_is_in_it_and_nothing_from_outside() {
    assert_eq!(svg("").unwrap().size, [20.0, 10.0]);
    assert_eq!(middle(svg(r#"<rect width="20" height="10" fill="blue"/>"#)), [0, 0, 255, 255]);
    let folder = tempfile::tempdir().unwrap();
    let outside = folder.path().join("red.png");
    std::fs::write(&outside, RED).unwrap();
    let inside = format!("data:image/png;base64,{}", base64::prelude::BASE64_STANDARD.encode(RED));
    for (address, alpha) in [(inside, 255), (outside.display().to_string(), 0)] {
        assert_eq!(
            middle(svg(&format!(r#"<image width="20" height="10" href="{address}"/>"#)))[3],
            alpha
        );
    }
    assert_eq!(
        svg(&("<g>".repeat(50_000) + &"</g>".repeat(50_000))).err(),
        Some(Undecodable::TooLarge)
    );
}

#[test]
fn a_drawing_on_nothing_has_an_ink_and_a_photograph_has_none() {
    for (shape, ink) in [
        (r#"<circle cx="10" cy="5" r="4" fill="yellow" stroke="black"/>"#, Some(Ink::Dark)),
        (r#"<path d="M0 0L20 10" stroke="white"/>"#, Some(Ink::Light)),
        (r#"<circle cx="10" cy="5" r="4" fill="orange"/>"#, None),
        (r#"<rect width="20" height="10" rx="1" fill="black"/>"#, None),
    ] {
        assert_eq!(svg(shape).unwrap().ink(), ink, "{shape}");
    }
}

#[test]
fn opus_has_its_exact_length_so_that_a_loop_has_no_gap() {
    let sound = DecodedSound::new(Box::new(Cursor::new(TONE))).unwrap();
    assert_eq!((sound.rate.get(), sound.samples.count()), (48_000, 12_000));
}

#[test]
fn what_cannot_be_decoded_is_warned_of_where_it_is_named() {
    let mut files = MemoryFiles::default();
    for (name, bytes) in
        [("a.png", RED), ("cut.png", &RED[..60]), ("a.opus", TONE), ("words.mp3", b"Not a sound.")]
    {
        files.insert(StoryPath::new(name).unwrap(), bytes);
    }
    let story = "[!Red < a.png]\n[!Cut < cut.png]\n[?<a.opus]\n[?<words.mp3]\n[!Tone < a.opus]\n\
        [>Film < words.mp3]\n[!Gone < none.png]\n{define item lamp begin}\nimage: cut.png\n{end define}\n";
    files.insert(StoryPath::new("main.rea").unwrap(), story.as_bytes());
    let manifest = "{\n\"title\": \"Lamp\",\n\"cover\": \"cut.png\"}";
    files.insert(StoryPath::new("manifest.json").unwrap(), manifest.as_bytes());
    let mut problems = Vec::new();
    let whole = Story::from_files("lamp".as_ref(), Arc::new(files)).unwrap();
    MediaCheck::thorough(&mut problems, &compile(story), &whole);
    assert_eq!(Vec::from_iter(problems.iter().map(|it| it.line)), [2, 4, 5, 9, 3]);
    assert_eq!(problems[4].file.as_str(), "manifest.json");
    assert_eq!(
        problems[0].diagnostic.message,
        "`cut.png` cannot be shown: it is damaged or cut short"
    );
}
