use std::sync::Arc;

use egui::{Key, Role};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};
use rea_engine::program::{self, Media, MediaKind, Paragraph, ParagraphKind};
use rea_engine::source::StoryPath;

use super::*;
use crate::app::media::tests::{eventually, media_and_speaker, mention};

const WIDTH: f32 = 700.0;
const HEIGHT: f32 = 500.0;
/// The harness leaves a margin.
const PAGE_TOP: f32 = 8.0;

struct Reading {
    view: PageView,
    media: StoryMedia,
    _speaker: rodio::mixer::MixerSource,
    blocks: Vec<Block>,
    options: Vec<Vec<Run>>,
    live_from: usize,
    number_keys: bool,
    revision: u64,
    intents: Vec<Intent>,
}

type Window = Harness<'static, Reading>;

fn open(blocks: Vec<Block>, live_from: usize, options: &[&str]) -> Window {
    let (media, _speaker) = media_and_speaker();
    let options = options.iter().map(|&text| vec![Run::plain(text)]).collect();
    let reading = Reading {
        view: PageView::default(),
        media,
        _speaker,
        blocks,
        options,
        live_from,
        number_keys: true,
        revision: 0,
        intents: Vec::new(),
    };
    let show = |ui: &mut Ui, reading: &mut Reading| {
        let scene = Scene {
            blocks: &reading.blocks,
            live_from: reading.live_from,
            unread_from: usize::MAX,
            options: &reading.options,
            greyed: &[],
            picked: None,
            barred: &[],
            column: Column::within(ui.available_width(), Default::default()),
            right_to_left: false,
            can_go_back_to: &|_| false,
            number_keys: reading.number_keys,
            revision: reading.revision,
            hint_level: 0,
            verbs: &[],
            cards: &|_| unreachable!("no card is named"),
            bookmarks: &[],
        };
        let intent = reading.view.ui(ui, scene, &mut reading.media, |ui| _ = ui.label("Footer"));
        reading.intents.extend(intent);
    };
    let builder = Harness::builder().with_size([WIDTH, HEIGHT]);
    builder.with_context_setup(theme::install).build_ui_state(show, reading)
}

fn change(window: &mut Window, edit: impl FnOnce(&mut Reading)) {
    edit(window.state_mut());
    window.state_mut().revision += 1;
}

fn press(window: &mut Window, key: Key) {
    window.key_press(key);
    window.run();
}

fn paragraph(kind: ParagraphKind, runs: Vec<Run>) -> Block {
    Block::Paragraph(Paragraph { kind, runs })
}

fn text(words: &str) -> Block {
    paragraph(ParagraphKind::Plain, vec![Run::plain(words)])
}

fn numbered(numbers: std::ops::Range<usize>) -> Vec<Block> {
    numbers.map(|n| text(&format!("<{n}> {}", "and so on ".repeat(3 + n % 17)))).collect()
}

fn top_of(window: &Window, number: usize) -> f32 {
    window.get_by_label_contains(&format!("<{number}>")).rect().top()
}

fn with_role(text: &str, role: program::Role) -> Run {
    Run { role: Some(Arc::new(role)), ..Run::plain(text) }
}

fn link(text: &str) -> Run {
    with_role(text, program::Role::Link { anchor: "a".into(), from: StoryPath::new("s").unwrap() })
}

#[test]
fn the_page_is_in_the_accessibility_tree_in_reading_order() {
    let picture = Media { text: "A ford".into(), ..mention(MediaKind::Image, "none.png") };
    let blocks = vec![
        paragraph(ParagraphKind::Heading { level: 2 }, vec![Run::plain("The Ford")]),
        Block::Media(Arc::new(picture)),
        Block::Media(Arc::new(mention(MediaKind::Audio, "low.wav"))),
        Block::Answer("Go on".into()),
        paragraph(ParagraphKind::Dialogue { speaker: "Ada".into() }, vec![Run::plain("Look.")]),
        paragraph(ParagraphKind::Plain, vec![Run::plain("A "), link("door")]),
    ];
    let window = open(blocks, 0, &["Wade"]);
    let found: Vec<_> = (window.root().children_recursive().map(|node| node.accesskit_node()))
        .filter_map(|node| Some(format!("{:?} {}", node.role(), node.label().or(node.value())?)))
        .take(8)
        .collect();
    let expected = [
        "Heading The Ford",
        "Image A ford",
        "Paragraph Your answer: Go on",
        "Label Ada",
        "Paragraph Look.",
        "Paragraph A door",
        "Link door",
        "Button Wade",
    ];
    assert_eq!(found, expected);
}

#[test]
fn options_are_picked_by_mouse_digit_and_focus() {
    let mut window = open(vec![text("A ford.")], 0, &["Wade", "Swim", "Wait"]);
    window.get_by_role_and_label(Role::Button, "Swim").click();
    window.run();
    for key in [Key::Num3, Key::Num4, Key::Tab, Key::Enter] {
        press(&mut window, key);
    }
    window.state_mut().number_keys = false;
    press(&mut window, Key::Num2);
    assert_eq!(window.state().intents, [1, 2, 0].map(Intent::Choose));
}

#[test]
fn the_focus_walks_through_many_options_of_which_few_are_drawn() {
    let labels: Vec<_> = (0..500).map(|n| format!("Door {n}")).collect();
    let mut window =
        open(numbered(0..20), 0, &labels.iter().map(String::as_str).collect::<Vec<_>>());
    (0..110).for_each(|_| press(&mut window, Key::Tab));
    let door = window.get_by_label("Door 109");
    assert!(door.is_focused() && (0.0..HEIGHT).contains(&door.rect().center().y));
    assert!(window.query_all_by_role(Role::Button).count() < 130);
}

#[test]
fn only_live_links_can_be_tapped() {
    let linked = |name| paragraph(ParagraphKind::Plain, vec![Run::plain("See the "), link(name)]);
    let mut window = open(vec![linked("gate"), linked("door")], 1, &[]);
    assert!(window.query_by_role_and_label(Role::Link, "gate").is_none());
    window.get_by_role_and_label(Role::Link, "door").click();
    window.run();
    assert_eq!(window.state().intents, [Intent::Tap { block: 1, run: 1 }]);
}

#[test]
fn a_note_opens_by_keyboard_hover_and_click() {
    let note =
        with_role("weir", program::Role::Note(program::Note(vec![Run::plain("A low dam.")])));
    let mut window = open(vec![paragraph(ParagraphKind::Plain, vec![note])], 0, &[]);
    let is_open = |window: &Window| window.query_by_label("A low dam.").is_some();
    press(&mut window, Key::Tab);
    assert!(is_open(&window));
    press(&mut window, Key::Escape);
    assert!(!is_open(&window));
    window.get_by_label("Note: A low dam.").hover();
    window.run();
    assert!(is_open(&window));
    window.get_by_label("Note: A low dam.").click();
    window.remove_cursor();
    window.run();
    assert!(is_open(&window));
}

#[test]
fn a_story_opens_at_its_start() {
    assert_eq!(top_of(&open(numbered(0..40), 0, &["On"]), 0), PAGE_TOP + page::TOP_MARGIN_POINTS);
}

#[test]
fn new_text_starts_in_view_and_undo_goes_back() {
    let mut window = open(numbered(0..30), 0, &["On"]);
    change(&mut window, |reading| {
        reading.blocks.extend(numbered(30..60));
        reading.live_from = 30;
    });
    window.run();
    let near_top = PAGE_TOP + Column::within(WIDTH, Default::default()).ems(page::CONTEXT);
    assert_eq!(top_of(&window, 30), near_top);
    change(&mut window, |reading| {
        reading.blocks.truncate(30);
        reading.live_from = 10;
    });
    window.run();
    assert_eq!(top_of(&window, 10), near_top);
}

#[test]
fn edits_leave_the_view_where_it_is_in_every_frame() {
    let mut window = open(numbered(0..80), 40, &["On"]);
    press(&mut window, Key::PageDown);
    let before = top_of(&window, 46);
    let edits: [fn(&mut Reading); 4] = [
        |reading| reading.blocks[2] = text(&"Much longer. ".repeat(50)),
        |reading| {
            reading.blocks.insert(5, text("New."));
            reading.live_from += 1;
        },
        |reading| reading.blocks[48] = text("Shorter."),
        |reading| reading.blocks.truncate(49),
    ];
    for edit in edits {
        change(&mut window, edit);
        for _ in 0..3 {
            window.step();
            assert_eq!(top_of(&window, 46), before);
        }
    }
}

#[test]
fn a_long_reading_lays_out_only_what_is_near_and_then_rests() {
    let mut window = open(numbered(0..4000), 3999, &["On"]);
    assert!(window.get_by_label("Footer").rect().bottom() < HEIGHT);
    assert!(window.state().view.layouts.bytes() < 8_000);
    assert!(window.query_all_by_role(Role::Paragraph).count() < 15);
    press(&mut window, Key::Home);
    assert_eq!(top_of(&window, 0), PAGE_TOP + page::TOP_MARGIN_POINTS);
    assert_eq!(window.run(), 1);
}

#[test]
fn a_paragraph_of_megabytes_is_laid_out_in_portions() {
    let mut window = open(vec![text(&("word ".repeat(600_000) + "<7>"))], 0, &[]);
    press(&mut window, Key::End);
    assert!(window.get_by_label_contains("<7>").rect().bottom() < HEIGHT);
    assert!(window.state().view.layouts.bytes() < 64_000);
}

#[test]
fn a_picture_takes_the_size_asked_for_within_the_column() {
    for (width, height, shown) in
        [(Some(200), None, 100.0), (None, Some(60), 60.0), (Some(9000), None, 275.0)]
    {
        let picture = Media { width, height, ..mention(MediaKind::Image, "red.png") };
        let mut window = open(vec![Block::Media(Arc::new(picture))], 0, &[]);
        eventually(|| {
            window.step();
            (window.get_by_role(Role::Image).rect().height() == shown).then_some(())
        });
    }
}

#[test]
fn a_sound_has_a_button_that_starts_and_stops_it() {
    let rain = Media { text: "Rain".into(), looping: true, ..mention(MediaKind::Audio, "low.wav") };
    let mut window = open(vec![Block::Media(Arc::new(rain))], 0, &[]);
    for label in ["Play: Rain", "Stop: Rain"] {
        window.get_by_role_and_label(Role::Button, label).click();
        window.run();
    }
    assert!(window.query_by_label("Play: Rain").is_some());
}
