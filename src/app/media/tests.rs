use std::num::NonZero;

use egui::{Vec2, vec2};
use rea_engine::program::MediaKind;
use rea_engine::source::{MemoryFiles, StoryPath};
use rodio::mixer::MixerSource;

use super::output::Speaker;
use super::*;

const RATE: u32 = 22_050;

pub fn mention(kind: MediaKind, source: &str) -> Media {
    Media {
        kind,
        source: source.into(),
        from: StoryPath::new("story.rea").unwrap(),
        text: "".into(),
        fallback: None,
        poster: None,
        width: None,
        height: None,
        volume: 100,
        looping: false,
        autoplay: true,
        name: None,
    }
}

fn sound(source: &str) -> Media {
    mention(MediaKind::Audio, source)
}

fn looped(source: &str, name: &str) -> Media {
    Media { looping: true, name: Some(name.into()), ..sound(source) }
}

/// A mono WAV file whose samples are these sixteenths of full scale.
fn wav(sixteenths: &[i16]) -> Vec<u8> {
    let bytes = 2 * sixteenths.len() as u32;
    let format = [16, 0x1_0001, RATE, 2 * RATE, 0x10_0002].map(u32::to_le_bytes).concat();
    let samples: Vec<u8> = sixteenths.iter().flat_map(|n| (n * 2048).to_le_bytes()).collect();
    let (whole, data) = ((36 + bytes).to_le_bytes(), bytes.to_le_bytes());
    [b"RIFF".as_slice(), &whole, b"WAVEfmt ", &format, b"data", &data, &samples].concat()
}

fn files() -> MemoryFiles {
    let mut files = MemoryFiles::default();
    let mut add = |name: &str, bytes: &[u8]| files.insert(StoryPath::new(name).unwrap(), bytes);
    let fixtures = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/media");
    for entry in std::fs::read_dir(fixtures).unwrap() {
        let entry = entry.unwrap();
        let name = entry.file_name().into_string().unwrap();
        let bytes = std::fs::read(entry.path()).unwrap();
        add(&name, &bytes);
        add(&format!("cut/{name}"), &bytes[..40]);
    }
    add("steps.wav", &wav(&[2, 4, -8]));
    add("low.wav", &wav(&[1; 500]));
    add("high.wav", &wav(&[4; 500]));
    add("empty.wav", &wav(&[]));
    // 12,000 by 12,000 pixels, says its header.
    let mut vast = include_bytes!("../../../tests/fixtures/media/blink.gif").to_vec();
    vast[6..10].copy_from_slice(&[12_000u16.to_le_bytes(); 2].concat());
    add("vast.gif", &vast);
    files
}

/// Media from the fixtures, and the far end of the mixer that its sounds go to.
pub fn media_and_speaker() -> (StoryMedia, MixerSource) {
    let files = Arc::new(files());
    let (mixer, speaker) = rodio::mixer::mixer(NonZero::<u16>::MIN, NonZero::new(RATE).unwrap());
    let sounds = Sounds::new(files.clone(), Output::new(move || Some(Speaker::new(mixer.clone()))));
    (StoryMedia { sounds, ..StoryMedia::new(files) }, speaker)
}

/// Polls until another thread has done its part.
pub fn eventually<T>(mut poll: impl FnMut() -> Option<T>) -> T {
    for _ in 0..30_000 {
        if let Some(value) = poll() {
            return value;
        }
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    panic!("it never happened");
}

/// The next samples that are not silence, in sixteenths.
fn hear(speaker: &mut MixerSource, count: usize) -> Vec<f32> {
    (0..count).map(|_| 16.0 * eventually(|| speaker.next().filter(|&s| s != 0.0))).collect()
}

/// What is heard once the samples already inside the mixer have come out.
fn soon(speaker: &mut MixerSource) -> Option<f32> {
    (0..8).map(|_| speaker.next()).last().flatten().map(|sample| 16.0 * sample)
}

fn play_out(media: &mut StoryMedia, speaker: &mut MixerSource, sound: &Media) -> Vec<f32> {
    media.play(sound);
    let mut samples = Vec::new();
    eventually(|| {
        samples.extend(speaker.by_ref().take(1000).filter(|&sample| sample != 0.0));
        (!media.sounds.is_playing(sound)).then_some(())
    });
    samples
}

fn load(media: &mut StoryMedia, ctx: &Context, image: &Media) -> Option<Arc<picture::Picture>> {
    eventually(|| match media.picture(ctx, image) {
        PictureState::Loading => None,
        PictureState::Ready(picture) => Some(Some(picture)),
        PictureState::Missing => Some(None),
    })
}

fn size_of(image: &Media) -> Option<Vec2> {
    load(&mut media_and_speaker().0, &Context::default(), image).map(|picture| picture.size)
}

#[test]
fn a_sound_plays_once_at_its_volume() {
    let (mut media, mut speaker) = media_and_speaker();
    let half = Media { volume: 50, ..sound("steps.wav") };
    assert_eq!(play_out(&mut media, &mut speaker, &half), [0.0625, 0.125, -0.25]);
}

#[test]
fn a_loop_repeats_and_is_neither_restarted_nor_doubled() {
    let (mut media, mut speaker) = media_and_speaker();
    media.play(&looped("steps.wav", "music"));
    assert_eq!(hear(&mut speaker, 4), [2.0, 4.0, -8.0, 2.0]);
    media.play(&looped("steps.wav", "music"));
    assert_eq!(hear(&mut speaker, 3000), [4.0, -8.0, 2.0].repeat(1000));
}

#[test]
fn sounds_mix_and_can_be_muted_and_stopped() {
    let (mut media, mut speaker) = media_and_speaker();
    let (low, high) = (looped("low.wav", "rain"), looped("high.wav", "wind"));
    let start_both = |media: &mut StoryMedia, speaker: &mut MixerSource| {
        media.play(&low);
        media.play(&high);
        eventually(|| (soon(speaker) == Some(5.0)).then_some(()));
    };
    start_both(&mut media, &mut speaker);
    media.set_volume(50);
    assert_eq!(soon(&mut speaker), Some(1.25));
    media.set_volume(0);
    assert_eq!(soon(&mut speaker), Some(0.0));
    media.set_volume(100);
    media.stop(Some("wind"));
    soon(&mut speaker);
    assert_eq!(hear(&mut speaker, 2), [1.0, 1.0]);

    start_both(&mut media, &mut speaker);
    media.keep_only(&[Arc::new(high.clone())]);
    soon(&mut speaker);
    assert_eq!(hear(&mut speaker, 2), [4.0, 4.0]);
    media.stop(None);
    assert_eq!(soon(&mut speaker), None);

    start_both(&mut media, &mut speaker);
    drop(media);
    assert_eq!(soon(&mut speaker), None);
}

#[test]
fn a_burst_of_effects_is_bounded_and_spares_the_music() {
    let (mut media, _speaker) = media_and_speaker();
    let (music, first) = (looped("low.wav", "music"), sound("steps.wav"));
    media.play(&music);
    media.play(&first);
    (1..sounds::MOST_AT_ONCE).for_each(|_| media.play(&sound("high.wav")));
    assert!(media.sounds.is_playing(&music) && !media.sounds.is_playing(&first));
}

#[test]
fn each_sound_format_gives_its_tone() {
    for name in ["tone.ogg", "tone.mp3", "tone.flac", "tone.opus", "tone.m4a", "tone.aac"] {
        let (mut media, mut speaker) = media_and_speaker();
        let mut samples = play_out(&mut media, &mut speaker, &sound(name));
        samples.retain(|sample| sample.abs() > 0.2);
        let cycles = samples.windows(2).filter(|pair| pair[0] < 0.0 && pair[1] > 0.0).count();
        assert!((108..=111).contains(&cycles), "a quarter second at 440 Hz: {name} gave {cycles}");
    }
}

#[test]
fn a_broken_sound_is_silent_or_gives_way_to_its_fallback() {
    let (mut media, mut speaker) = media_and_speaker();
    for name in [
        "cut/tone.ogg",
        "cut/tone.mp3",
        "cut/tone.flac",
        "cut/tone.opus",
        "red.png",
        "empty.wav",
        "../x.wav",
    ] {
        assert_eq!(play_out(&mut media, &mut speaker, &looped(name, "x")), [0.0; 0], "{name}");
        let covered = Media { fallback: Some("steps.wav".into()), ..sound(name) };
        assert_eq!(play_out(&mut media, &mut speaker, &covered), [0.125, 0.25, -0.5], "{name}");
    }
}

#[test]
fn a_loop_waits_for_a_device_and_goes_on_in_the_next_while_an_effect_just_ends() {
    let plugged = Arc::new(std::sync::Mutex::new(None::<Arc<Speaker>>));
    let socket = plugged.clone();
    let mut sounds =
        Sounds::new(Arc::new(files()), Output::new(move || socket.lock().unwrap().clone()));
    let (music, effect) = (looped("low.wav", "music"), sound("high.wav"));
    sounds.play(&music);
    sounds.play(&effect);
    eventually(|| (!sounds.is_playing(&effect)).then_some(()));
    for _ in 0..2 {
        let (mixer, mut heard) =
            rodio::mixer::mixer(NonZero::<u16>::MIN, NonZero::new(RATE).unwrap());
        let speaker = Speaker::new(mixer);
        *plugged.lock().unwrap() = Some(speaker.clone());
        assert_eq!(hear(&mut heard, 2), [1.0, 1.0]);
        speaker.lose();
    }
    assert!(sounds.is_playing(&music));
}

#[test]
fn each_picture_format_loads_the_right_way_up() {
    for name in ["red.png", "red.jpg", "red.webp", "blink.gif"] {
        assert_eq!(size_of(&mention(MediaKind::Image, name)), Some(vec2(8.0, 4.0)), "{name}");
    }
    assert_eq!(size_of(&mention(MediaKind::Image, "turned.jpg")), Some(vec2(4.0, 8.0)));
    let film = Media { poster: Some("red.png".into()), ..mention(MediaKind::Video, "film.mp4") };
    assert_eq!(size_of(&film), Some(vec2(8.0, 4.0)));
}

#[test]
fn a_broken_or_vast_picture_is_missing_or_gives_way_to_its_fallback() {
    for name in ["cut/red.png", "cut/red.jpg", "cut/red.webp", "vast.gif", "tone.ogg", "none.png"] {
        let broken = mention(MediaKind::Image, name);
        assert_eq!(size_of(&broken), None, "{name}");
        let covered = Media { fallback: Some("turned.jpg".into()), ..broken };
        assert_eq!(size_of(&covered), Some(vec2(4.0, 8.0)), "{name}");
    }
}

#[test]
fn an_animation_keeps_its_timing() {
    let (mut media, ctx) = (media_and_speaker().0, Context::default());
    for name in ["blink.gif", "blink.webp"] {
        let picture = load(&mut media, &ctx, &mention(MediaKind::Image, name)).unwrap();
        let [first, second] = [0.0, 0.15].map(|time| picture.frame_at(time));
        let again = picture.frame_at(0.2 + second.1.unwrap().as_secs_f64());
        assert!(first.0 != second.0 && first.0 == again.0, "{name}");
        assert_eq!(first.1.unwrap().as_millis(), 100, "{name}");
    }
}

#[test]
fn a_forgotten_picture_is_shown_until_it_has_been_read_again() {
    let (mut media, ctx) = (media_and_speaker().0, Context::default());
    let image = mention(MediaKind::Image, "red.png");
    let old = load(&mut media, &ctx, &image).unwrap();
    media.forget_pictures();
    eventually(|| match media.picture(&ctx, &image) {
        PictureState::Ready(picture) => (!Arc::ptr_eq(&picture, &old)).then_some(()),
        _ => panic!("the picture blinked"),
    });
}
