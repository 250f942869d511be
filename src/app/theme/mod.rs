//! Every colour, space and type size of the window. The files beside this one apply them.

mod face;
pub mod fonts;
mod inks;
mod look;
mod toolkit;

use egui::Color32;

pub use self::face::Face;
pub use self::look::{Look, Typeset, editor_text_size, look, palette};
pub use self::toolkit::{apply, install, menu_bar};

/// The colours of one theme.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Palette {
    pub dark: bool,
    /// Behind story text and the editor.
    pub page: Color32,
    /// Behind panels and bars.
    pub desk: Color32,
    /// Behind buttons, options and cards.
    pub raised: Color32,
    pub hover: Color32,
    pub selection: Color32,
    /// Behind the matches of a search.
    pub found: Color32,
    pub line: Color32,
    pub ink: Color32,
    pub faint_ink: Color32,
    pub accent: Color32,
    pub error: Color32,
    pub warning: Color32,
    pub keyword: Color32,
    pub variable: Color32,
    pub literal: Color32,
}

const fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

pub const PAPER: Palette = Palette {
    dark: false,
    page: rgb(0xfdfbf7),
    desk: rgb(0xf3efe7),
    raised: rgb(0xf7f3ea),
    hover: rgb(0xece5d6),
    selection: rgb(0xd5e3ea),
    found: rgb(0xfbe9a6),
    line: rgb(0xdcd5c7),
    ink: rgb(0x26221d),
    faint_ink: rgb(0x675f53),
    accent: rgb(0x1d5c74),
    error: rgb(0xb02a1e),
    warning: rgb(0x845600),
    keyword: rgb(0x7a3b86),
    variable: rgb(0x8c4514),
    literal: rgb(0x2c6a35),
};

pub const SEPIA: Palette = Palette {
    dark: false,
    page: rgb(0xf4ead3),
    desk: rgb(0xebdfc3),
    raised: rgb(0xefe3c8),
    hover: rgb(0xe5d6b4),
    selection: rgb(0xe2cda6),
    found: rgb(0xf3d77c),
    line: rgb(0xd2c09a),
    ink: rgb(0x382a1a),
    faint_ink: rgb(0x62503a),
    accent: rgb(0x1b566a),
    error: rgb(0x9c2316),
    warning: rgb(0x714900),
    keyword: rgb(0x70347b),
    variable: rgb(0x823c0e),
    literal: rgb(0x265c2d),
};

pub const HIGH_CONTRAST: Palette = Palette {
    dark: true,
    page: rgb(0x000000),
    desk: rgb(0x000000),
    raised: rgb(0x000000),
    hover: rgb(0x262626),
    selection: rgb(0x00346b),
    found: rgb(0x453600),
    line: rgb(0x9a9a9a),
    ink: rgb(0xffffff),
    faint_ink: rgb(0xdedede),
    accent: rgb(0x7fe3ff),
    error: rgb(0xffb8ae),
    warning: rgb(0xffe14d),
    keyword: rgb(0xf2bfff),
    variable: rgb(0xffc999),
    literal: rgb(0x9df5a1),
};

pub const DARK: Palette = Palette {
    dark: true,
    page: rgb(0x1c1d20),
    desk: rgb(0x16171a),
    raised: rgb(0x26282c),
    hover: rgb(0x31343a),
    selection: rgb(0x233a46),
    found: rgb(0x403510),
    line: rgb(0x383b41),
    ink: rgb(0xe4e0d8),
    faint_ink: rgb(0xa5a198),
    accent: rgb(0x83c3da),
    error: rgb(0xf28f83),
    warning: rgb(0xe2b65c),
    keyword: rgb(0xd0a3dc),
    variable: rgb(0xe8ac7e),
    literal: rgb(0x98cc9a),
};

const EDITOR_TEXT_SIZE: f32 = 14.0;
const WRITING_TEXT_SIZE: f32 = 20.0;
pub const EDITOR_LINE_HEIGHT: f32 = 1.55;
pub const MARK_OPACITY: f32 = 0.22;

pub const CORNER_RADIUS: u8 = 5;
pub const HAIRLINE: f32 = 1.0;
/// The width of the line around whatever has the keyboard's focus.
pub const FOCUS_RING: f32 = 2.0;

/// The measures of the window around the page and the editor, in points.
pub mod desk {
    use egui::{Margin, Rangef, Vec2, vec2};

    pub const WINDOW: Vec2 = vec2(1400.0, 860.0);
    pub const LARGEST_WINDOW: Vec2 = vec2(7680.0, 4320.0);
    /// In pixels. On a screen that enlarges everything, a window this small is drawn smaller.
    pub const SMALLEST_WINDOW: Vec2 = vec2(640.0, 440.0);
    /// The window is enlarged with its text only while it keeps this much room.
    pub const ROOMY_WINDOW: Vec2 = vec2(760.0, 480.0);
    /// A narrower studio leaves out its files and outline until they are asked for.
    pub const WIDE_STUDIO: f32 = 900.0;
    /// The room that all the preview's buttons need.
    pub const PREVIEW_TOOLS: f32 = 300.0;
    /// The room in the studio's menu bar that its three buttons need.
    pub const BAR_BUTTONS: f32 = 230.0;
    /// The window's zoom changes in this many steps to a unit, and not with every pixel of a resize.
    pub const ZOOM_STEPS: f32 = 10.0;
    /// A narrower bar has no room for the volume slider.
    pub const BAR_WITH_SLIDER: f32 = 1000.0;
    pub const BAR_SLIDER: f32 = 72.0;
    /// The height of the window that is not for a menu's entries.
    pub const MENU_SURROUND: f32 = 64.0;
    pub const CONTENTS_ROW: f32 = 30.0;
    pub const CONTENTS_HEIGHT_SHARE: f32 = 0.55;

    /// A resizable panel's extent, as shares of the room it is cut from.
    pub struct Share {
        pub usual: f32,
        pub range: Rangef,
    }

    pub(super) const fn share(min: f32, usual: f32, max: f32) -> Share {
        Share { usual, range: Rangef { min, max } }
    }

    pub const PREVIEW: Share = share(0.25, 0.39, 0.6);
    pub const NAVIGATOR: Share = share(0.12, 0.23, 0.45);
    pub const SHEET: Share = share(0.25, 0.37, 0.55);
    pub const SCENE_TEXT: Share = share(0.2, 0.48, 0.8);
    pub const DRAWER: Share = share(0.08, 0.21, 0.6);
    pub const VARIABLES: Share = share(0.15, 0.3, 0.7);
    /// Replace `DRAWER` and `VARIABLES` while the World tab is shown.
    pub const WORLD_DRAWER: Share = share(0.2, 0.42, 0.7);
    pub const WORLD: Share = share(0.4, 0.66, 0.85);
    /// The least width at which the count of problems fits beside the drawer's tabs.
    pub const TABS_WITH_SUMMARY: f32 = 330.0;
    /// In the World tab: the width of a label, and the least width of a label with its field.
    pub const WORLD_LABEL: f32 = 94.0;
    pub const WORLD_COLUMN: f32 = 250.0;
    /// The most of the navigator's height that its files take.
    pub const FILES_SHARE: f32 = 0.5;
    pub const FIND_FIELD_SHARE: f32 = 0.52;
    pub const FIND_GAP: Vec2 = vec2(8.0, 4.0);
    /// How many matches are listed without scrolling.
    pub const FIND_ROWS: usize = 6;
    pub const FOOT_MARGIN: Margin = Margin::symmetric(12, 3);
    pub const FOOT_HEIGHT: f32 = 16.0;
    /// The size of the Earlier saves dialog, as a share of the window.
    pub const HISTORY_SHARE: Vec2 = vec2(0.7, 0.55);
    pub const HISTORY_LIST: f32 = 200.0;
    pub const MEDIA_PICTURE: Vec2 = vec2(DIALOG_WIDTH, 280.0);

    pub const BAR_MARGIN: Margin = Margin::symmetric(6, 4);
    pub const BANNER_MARGIN: Margin = Margin::symmetric(12, 8);
    pub const HEADER_HEIGHT: f32 = 34.0;
    pub const TOOL_PADDING: Vec2 = vec2(8.0, 3.0);
    pub const TOOL_GAP: f32 = 2.0;
    /// From a pane's edge to its text.
    pub const INSET: f32 = 12.0;
    pub const GAP: f32 = 12.0;
    pub const ROW: f32 = 24.0;
    /// A row is this much narrower than its list, at each side.
    pub const ROW_MARGIN: f32 = 4.0;
    /// How much of a variable's row is for its name.
    pub const NAME_SHARE: f32 = 0.45;
    pub const OUTLINE_INDENT: f32 = 12.0;
    pub const DEEPEST_INDENT: u8 = 4;
    pub const PROBLEM_ROW: f32 = 44.0;
    pub const PROBLEM_PADDING: f32 = 4.0;
    pub const PROBLEM_PLACE: f32 = 76.0;
    pub const FINDING_KIND: f32 = 96.0;
    pub const DIALOG_WIDTH: f32 = 440.0;
    /// A dialog with labelled rows, and the room for their labels.
    pub const FORM_WIDTH: f32 = 580.0;
    pub const FORM_LABEL: f32 = 124.0;
    /// The most of the window's height that its rows take.
    pub const FORM_HEIGHT_SHARE: f32 = 0.68;
    pub const COVER_THUMBNAIL: Vec2 = vec2(96.0, 72.0);
    pub const SAVES_WIDTH: f32 = 540.0;
    pub const SAVES_HEIGHT_SHARE: f32 = 0.48;
    /// The most of the window's height that the addresses a story may call take.
    pub const ADDRESSES_HEIGHT_SHARE: f32 = 0.3;
    /// How far down the window a screen with little on it starts.
    pub const TITLE_DROP_SHARE: f32 = 0.22;
    pub const ENDING_SPACE: f32 = 24.0;
    pub const EXCERPT_SIZE: f32 = 17.0;
    pub const ENDING_SIZE: f32 = 24.0;
    pub const ANSWER_BUTTON_WIDTH: f32 = 64.0;
    pub const TRAY_MARGIN: Margin = Margin::symmetric(12, 8);
    /// Under this width, the tray puts its buttons on a row of their own.
    pub const NARROW_TRAY: f32 = 520.0;
    pub const COUNTDOWN_BAR: f32 = 4.0;
    /// With this many seconds left, the countdown changes colour.
    pub const URGENT_SECONDS: u64 = 5;
    /// From the pointer to the verb that it drags, which must not hide the target.
    pub const DRAG_OFFSET: Vec2 = vec2(12.0, 12.0);
    pub const INVENTORY_WIDTH: f32 = 220.0;
    pub const CARD_WIDTH: f32 = 290.0;
    pub const CARD_PICTURE_HEIGHT: f32 = 180.0;
    pub const CARD_NAME_SIZE: f32 = 22.0;
    pub const CARD_LINE: f32 = 22.0;
    pub const CARD_TEXT_SIZE: f32 = 17.0;
    pub const CARD_DETAIL_SIZE: f32 = 15.0;
    pub const POPUP_MARGIN: Margin = Margin::same(14);
    pub const POPUP_GAP: f32 = 4.0;
    /// The most of the window's height that a pop-up takes.
    pub const POPUP_HEIGHT_SHARE: f32 = 0.6;
    pub const SETTINGS_WIDTH: f32 = 330.0;
    pub const SETTINGS_OFFSET: Vec2 = vec2(-12.0, 42.0);
    /// The height of the window that is not for the list of settings.
    pub const SETTINGS_SURROUND: f32 = 126.0;
    pub const SETTINGS_GAPS: Vec2 = vec2(4.0, 4.0);
    pub const SETTINGS_ROW_GAP: f32 = 8.0;
    pub const SEARCH_WIDTH: f32 = 260.0;
    /// The variables panel of a presentation, as a share of the screen, and its text size as a
    /// share of the panel.
    pub const CLASS_PANEL_SHARE: f32 = 0.26;
    pub const CLASS_TEXT_SHARE: f32 = 0.06;
    pub const CLASS_TITLE: f32 = 1.4;
    pub const CLASS_PANEL_MARGIN: Margin = Margin::symmetric(16, 24);
    pub const PULSE_SECONDS: f64 = 0.7;
    pub const PULSE_WIDTH: u8 = 28;
    pub const PULSE_OPACITY: f32 = 0.3;
}

/// Group reading. The host's sizes hold for a pane of size `LOBBY` or `BOARD`, and scale with it.
pub mod group {
    use egui::{Margin, Rangef, Vec2, vec2};

    use super::desk::{Share, share};

    pub const STRIP_WIDTH: f32 = 560.0;
    pub const STRIP_TEXT: f32 = 16.0;
    pub const STRIP_TITLE: f32 = 20.0;
    pub const PASSING_SECONDS: f64 = 12.0;
    pub const FIELD_MARGIN: Margin = Margin::symmetric(6, 4);
    pub const NAME_FIELD: f32 = 70.0;
    pub const UNDER_RADIO: Margin = Margin { left: 22, top: -8, right: 0, bottom: 2 };

    pub const LOBBY: Vec2 = vec2(640.0, 470.0);
    /// How much larger than the lobby the window is, when a dialog shows the invitation.
    pub const DIALOG_ROOM: f32 = 1.15;
    pub const BOARD: Vec2 = vec2(460.0, 440.0);
    pub const BOARD_MARGIN: f32 = 24.0;
    pub const SCALES: Rangef = Rangef { min: 0.625, max: 3.0 };
    pub const SCALE_STEP: f32 = 0.125;
    /// Shrinks the previous result while a new vote is open above it.
    pub const PAST_SCALE: f32 = 0.7;
    pub const TITLE: f32 = 32.0;
    pub const ADDRESS: f32 = 30.0;
    pub const CODE: f32 = 80.0;
    pub const QR_SIDE: f32 = 230.0;
    pub const INVITATION_WIDTH: f32 = 600.0;
    /// The room in which the vote of a class that decides has its usual size.
    pub const BALLOT_STRIP: Vec2 = vec2(1000.0, 500.0);
    pub const MOST_TALLY_COLUMNS: usize = 4;
    pub const TALLY: f32 = 22.0;
    pub const TALLY_BAR: f32 = 16.0;
    pub const TALLY_GAP: f32 = 6.0;
    pub const ROSTER: Share = share(0.14, 0.21, 0.4);
    pub const ROSTER_ROW: f32 = 44.0;
    /// The share of a roster row's height that the name takes.
    pub const NAME_SHARE: f32 = 0.56;
    pub const READING_ALONG: Share = share(0.3, 0.5, 0.7);
}

/// The lists of the writing aids.
pub mod aids {
    use egui::{Margin, Vec2, vec2};

    pub const ROWS: usize = 9;
    pub const POPUP_WIDTH: f32 = 430.0;
    pub const POPUP_MARGIN: Margin = Margin::symmetric(0, 4);
    pub const PICKER_WIDTH: f32 = 540.0;
    pub const PICKER_DROP: Vec2 = vec2(0.0, 80.0);
    /// The most of a row that its detail may take.
    pub const DETAIL_SHARE: f32 = 0.7;

    pub const TOOLBAR_HEIGHT: f32 = 28.0;
    pub const TOOL_PADDING: Vec2 = vec2(6.0, 2.0);
    pub const TOOL_SIZE: f32 = 13.0;
    pub const EXAMPLE_SIZE: f32 = 11.5;
    pub const EXAMPLE_PADDING: f32 = 3.0;
}

/// The measures of the story map, in points at a zoom of 1.
pub mod map {
    use egui::{Color32, Vec2, vec2};
    use rea_analysis::map::Measures;

    pub const MEASURES: Measures = Measures {
        title_letter: 8.0,
        label_letter: 6.6,
        label_line: 17.0,
        least_scene_width: 104.0,
        scene_height: 44.0,
        padding: 12.0,
        gap: 22.0,
        row_gap: 24.0,
    };
    pub const TITLE_SIZE: f32 = 16.0;
    pub const LABEL_SIZE: f32 = 13.5;
    /// The word under a title, such as "Ending", and how far each is from the middle of the box.
    pub const STANDING_SIZE: f32 = 12.0;
    pub const STANDING_DROP: f32 = 10.0;
    pub const TITLE_RISE: f32 = 7.0;
    pub const MARGIN: f32 = 20.0;
    pub const LINE: f32 = 1.3;
    pub const LIT_LINE: f32 = 3.0;
    pub const MARKED_OUTLINE: f32 = 2.0;
    /// The least share of its width that a line keeps when zoomed out.
    pub const THINNEST_SHARE: f32 = 0.6;
    pub const ARROW: f32 = 8.0;
    pub const CURVE_STEPS: u8 = 14;
    pub const DASHES: [f32; 2] = [7.0, 4.0];
    pub const DOTS: [f32; 2] = [2.0, 3.0];
    pub const LONGEST_DASHED: f32 = 2000.0;
    pub const LEAST_ZOOM: f32 = 0.1;
    pub const LEAST_TEXT_ZOOM: f32 = 0.35;
    pub const READABLE_ZOOM: f32 = 0.7;
    /// Fit folds the map rather than make it smaller than this.
    pub const LEAST_FITTED_ZOOM: f32 = 0.62;
    /// How far the box behind a folded one sticks out.
    pub const STACK: Vec2 = vec2(4.0, -4.0);
    /// A narrower toolbar leaves zooming and exporting to the menu.
    pub const WIDE_TOOLBAR: f32 = 640.0;
    pub const MOST_FITTED_ZOOM: f32 = 1.4;
    pub const MOST_ZOOM: f32 = 3.0;
    pub const ZOOM_STEP: f32 = 1.3;
    pub const SEARCH_WIDTH: f32 = 150.0;
    pub const SWATCH: Vec2 = vec2(18.0, 11.0);
    pub const SWATCH_RADIUS: u8 = 2;
    /// The map's width beside a presentation, as a share of the screen.
    pub const CLASS_SHARE: f32 = 0.48;
    /// The height of window at which a projected map has its usual size.
    pub const PROJECTED_HEIGHT: f32 = 560.0;
    /// How much smaller it may be, for the ways out of a scene to fit.
    pub const LEAST_PROJECTED_SHARE: f32 = 0.72;
    /// The map and the variables each take this much of their width when both are on show.
    pub const CLASS_CROWDING: f32 = 0.85;
    /// How far a loop's turn swings out.
    pub const LOOP_TURN: f32 = 16.0;

    pub fn line_color(palette: &super::Palette) -> Color32 {
        palette.faint_ink.lerp_to_gamma(palette.line, 0.35)
    }
}

/// The measures of the story's page. They are in ems of the body text unless they say otherwise.
pub mod page {
    /// The size of the body text in points, in the narrowest and in a roomy pane.
    pub const TEXT_SIZES: std::ops::RangeInclusive<f32> = 17.0..=20.0;
    /// The sizes that a reader can choose, in percent.
    pub const SIZE_STEPS: [u16; 10] = [70, 80, 90, 100, 110, 125, 150, 175, 200, 250];
    pub const TIGHT_SPACING: f32 = 0.87;
    pub const LEAST_LEADING: f32 = 1.15;
    pub const WIDE_SPACING: f32 = 1.25;
    /// A presentation's text is this share of the screen's height, and at least this much enlarged.
    pub const PRESENTED_SHARE: f32 = 1.0 / 30.0;
    pub const LEAST_PRESENTED_SCALE: f32 = 1.25;
    /// About 66 characters.
    pub const COLUMN: f32 = 27.5;
    /// The width of an average character, for guessing the height of text not yet laid out.
    pub const CHARACTER: f32 = 0.43;
    pub const SIDE_MARGIN: f32 = 1.3;
    pub const TOP_MARGIN_POINTS: f32 = 44.0;
    pub const BOTTOM_MARGIN: f32 = 3.0;
    /// How much of what came before stays in view above new text, or after turning a page.
    pub const CONTEXT: f32 = 4.0;
    pub const ARROW_KEY_STEP: f32 = 3.0;
    pub const INDENT: f32 = 1.2;
    /// Between the lines of a paragraph, in multiples of its size.
    const LEADING: f32 = 1.5;

    /// The size of one sort of text and the space around it. Neighbours share the larger space.
    #[derive(Clone, Copy)]
    pub struct Measures {
        pub size: f32,
        pub leading: f32,
        pub above: f32,
        pub below: f32,
    }

    pub const BODY: Measures = Measures { size: 1.0, leading: LEADING, above: 0.0, below: 0.8 };
    pub const HEADINGS: [Measures; 4] = [
        Measures { size: 1.75, leading: 1.2, above: 2.6, below: 1.3 },
        Measures { size: 1.3, leading: 1.25, above: 1.7, below: 0.55 },
        Measures { size: 1.1, leading: 1.3, above: 1.3, below: 0.35 },
        Measures { size: 1.0, leading: 1.4, above: 1.1, below: 0.25 },
    ];
    pub const SPEAKER: Measures = Measures { size: 0.8, leading: 1.3, above: 0.0, below: 0.0 };
    pub const VERBATIM: Measures = Measures { size: 0.9, above: 1.0, below: 1.0, ..BODY };
    pub const CAPTION: Measures = Measures { size: 0.85, leading: 1.4, above: 0.5, below: 1.2 };
    pub const ANSWER: Measures = Measures { size: 0.95, leading: 1.4, above: 1.1, below: 1.1 };
    pub const NOTE: Measures = Measures { size: 0.85, leading: 1.4, ..BODY };
    pub const OPTION: Measures = Measures { size: 0.95, leading: 1.35, above: 1.3, below: 1.3 };

    /// From the middle of a line down to its baseline, in multiples of the text's size.
    pub const BASELINE: f32 = 0.28;
    pub const UNDERLINE_DROP: f32 = 0.14;
    pub const STRIKE_RISE: f32 = 0.24;
    pub const NOTE_MARKER: &str = "*";
    pub const NOTE_WIDTH: f32 = 17.0;
    pub const NOTE_GAP: f32 = 0.2;
    /// How far around a link or a note's marker a click still counts.
    pub const REACH: f32 = 0.12;
    /// The length of a dash under a word, and the distance between dots.
    pub const DASH: f32 = 0.2;
    pub const DOT_POINTS: f32 = 0.9;
    /// A button in the text: the size of its words, the room at each side, and its height.
    pub const BUTTON_SCALE: f32 = 0.88;
    pub const BUTTON_PADDING: f32 = 0.6;
    pub const BUTTON_HEIGHT: f32 = 1.3;
    /// The room after a cycling word, and half the width of the arrowheads there.
    pub const CYCLE_ROOM: f32 = 0.6;
    pub const CYCLE_MARK: f32 = 0.15;

    /// Inside options, verbatim blocks and placeholders.
    pub const PADDING: egui::Vec2 = egui::vec2(0.75, 0.5);
    pub const OPTION_GAP: f32 = 0.4;
    pub const OPTION_GUTTER: f32 = 2.1;
    pub const OPTION_NUMBER: f32 = 0.8;
    pub const BAR_POINTS: f32 = 2.0;
    /// Half the height of the arrowhead before an answer.
    pub const ANSWER_MARK: f32 = 0.18;
    /// The side of the button that goes back to a choice.
    pub const WAY_BACK: f32 = 1.4;
    /// From the column to the mark that shows the focus at the start of new text.
    pub const RESUME_GAP: f32 = 0.7;
    /// Kept in view above and below whatever gets the focus.
    pub const FOCUS_ROOM_POINTS: f32 = 48.0;
    /// The room above a line that is put at the top of the view. It is less than half a line.
    pub const ABOVE_PLACE: f32 = 0.5;
    /// How much of a row must show for it to count as seen.
    pub const GLIMPSE: f32 = 1.5;
    pub const RIBBON: egui::Vec2 = egui::vec2(0.5, 0.9);
    /// The bar that scrolls preformatted text sideways.
    pub const SIDE_SCROLL_POINTS: f32 = 5.0;
    pub const FOUND_RADIUS: u8 = 3;
    /// A selection dragged this near an edge scrolls, at `DRAG_SPEED` points a second for each
    /// point that it goes further.
    pub const DRAG_EDGE_POINTS: f32 = 24.0;
    pub const DRAG_SPEED: f32 = 14.0;
    pub const MARK_POINTS: f32 = 1.4;

    /// Each weight of rule: its share of the column, and its thickness in points.
    pub const RULES: [(f32, f32); 5] =
        [(1.0, 2.0), (1.0, 1.0), (0.55, 1.0), (0.3, 1.0), (0.1, 1.0)];
    pub const RULE_OPACITY: f32 = 0.55;
    /// Above and below rules and pictures.
    pub const FIGURE_SPACE: f32 = 1.3;
    /// The greatest height of a picture, unless the author gives a size.
    pub const TALLEST_PICTURE: f32 = 26.0;
    pub const LOADING_PICTURE: f32 = 12.0;
    pub const BLANK_POSTER: f32 = 7.0;
    pub const FILM_BUTTON: f32 = 3.0;
    pub const FILM_ICON: f32 = 0.55;
    pub const SOUND_BUTTON: f32 = 1.5;
    pub const SOUND_ICON: f32 = 0.24;
}

/// The look of the library and the manual. Measures are in points.
pub mod shelf {
    use egui::{Color32, Margin, Rangef, Shadow, Vec2, vec2};

    use super::{Palette, rgb};

    /// One sort of text in the serif face.
    #[derive(Clone, Copy)]
    pub struct Type {
        pub size: f32,
        pub leading: f32,
        pub bold: bool,
        pub italic: bool,
        pub centred: bool,
    }

    impl Type {
        pub fn line_height(&self) -> f32 {
            (self.size * self.leading).round()
        }
    }

    const fn regular(size: f32, leading: f32) -> Type {
        Type { size, leading, bold: false, italic: false, centred: false }
    }

    const fn bold(size: f32) -> Type {
        Type { bold: true, ..regular(size, 1.2) }
    }

    pub const STORY_TITLE: Type = bold(32.0);
    pub const SECTION: Type = bold(20.0);
    pub const FEATURE_TITLE: Type = Type { leading: 1.4, ..bold(21.0) };
    pub const BOOK_TITLE: Type = bold(16.0);
    pub const CAPTION: Type = regular(15.0, 1.25);
    pub const BLURB: Type = regular(16.0, 1.3);
    pub const NOTE: Type = Type { italic: true, centred: true, ..BLURB };
    pub const BYLINE: Type = Type { italic: true, ..BODY };
    pub const DESCRIPTION: Type = regular(20.0, 1.4);
    pub const BODY: Type = regular(18.0, 1.45);
    pub const CELL: Type = regular(16.5, 1.4);
    pub const CODE: Type = regular(13.5, 1.45);
    pub const HEADINGS: [Type; 3] = [bold(30.0), bold(23.0), bold(19.0)];

    pub const WIDEST: f32 = 1320.0;
    pub const SIDE_MARGIN: f32 = 40.0;
    pub const HEADER: f32 = 60.0;
    pub const SEARCH_WIDTH: f32 = 260.0;
    /// The most of the header's width that the search takes.
    pub const SEARCH_SHARE: f32 = 0.22;
    pub const FIELD_PADDING: i8 = 5;
    pub const HEADING_ROW: f32 = 48.0;
    pub const KEY_STEP: f32 = 60.0;
    /// A cover is about this share of the shelf's width, within these bounds.
    pub const COVER_SHARE: f32 = 0.125;
    pub const COVER_WIDTHS: Rangef = Rangef { min: 120.0, max: 150.0 };
    pub const COVER_SHAPE: Vec2 = vec2(1.0, 1.5);
    pub const BOOK_GAP: f32 = 28.0;
    /// How far a book rises when it is pointed at.
    pub const LIFT: f32 = 6.0;
    /// From a cover's foot to the next row.
    pub const UNDER_COVER: f32 = 112.0;
    pub const ABOVE_CAPTION: f32 = 10.0;
    pub const STATUS_LINE: f32 = 18.0;
    pub const PLANK: f32 = 9.0;
    pub const PLANK_CORNERS: u8 = 2;
    pub const PLANK_OVERHANG: f32 = 16.0;
    pub const PLANK_SHADOW: Shadow =
        Shadow { offset: [0, 4], blur: 8, spread: 0, color: Color32::from_black_alpha(40) };

    /// A plank's front and its upper edge.
    pub fn wood(palette: &Palette) -> [Color32; 2] {
        if palette.dark { [0x46382c, 0x5e4c3b] } else { [0xc4a47c, 0xdcc4a2] }.map(rgb)
    }

    pub const CARD_GAP: f32 = 16.0;
    pub const CARD_PADDING: f32 = 16.0;
    pub const CARD_CORNERS: u8 = 8;
    /// The least width of a card, and its height.
    pub const FEATURE_WIDTH: f32 = 330.0;
    pub const FEATURE_HEIGHT: f32 = 158.0;
    pub const PROJECT_WIDTH: f32 = 210.0;
    pub const PROJECT_HEIGHT: f32 = 58.0;
    pub const PROJECT_PADDING: Vec2 = vec2(14.0, 10.0);

    pub const STORY_PAGE: f32 = 900.0;
    pub const STORY_COVER_SHARE: f32 = 0.28;
    pub const STORY_DROP_SHARE: f32 = 0.07;
    pub const FACT_LABEL: f32 = 124.0;
    pub const LARGE_BUTTON_PADDING: Vec2 = vec2(18.0, 8.0);

    pub const HELP_SIZE: Vec2 = vec2(1000.0, 1100.0);
    /// The least space that the manual leaves around itself.
    pub const HELP_MARGIN: Vec2 = vec2(72.0, 64.0);
    pub const HELP_BAR_MARGIN: Margin = Margin { bottom: 12, ..Margin::ZERO };
    pub const HELP_PADDING: Margin = Margin::symmetric(36, 24);
    pub const CONTENTS_WIDTH: f32 = 230.0;
    pub const CONTENTS_ROW: f32 = 26.0;
    pub const HIT_ROW: f32 = 50.0;
    pub const ABOVE_HEADING: f32 = 28.0;
    pub const ABOVE_BLOCK: f32 = 12.0;
    pub const ABOVE_ITEM: f32 = 6.0;
    pub const INDENT: f32 = 26.0;
    pub const CELL_GAP: Vec2 = vec2(18.0, 5.0);
    pub const CODE_PADDING: Margin = Margin::symmetric(14, 10);
    pub const TALLEST_PICTURE: f32 = 520.0;

    /// A book's cover, which looks the same in every theme. Measures are shares of the cover.
    pub mod binding {
        use egui::{Color32, CornerRadius, Rect, Shadow, pos2};

        use super::{Type, bold, regular, rgb};

        pub const THUMBNAIL_PIXELS: u32 = 480;
        pub const CORNERS: CornerRadius = CornerRadius { nw: 1, sw: 1, ne: 4, se: 4 };
        pub const SHADOW: Shadow =
            Shadow { offset: [2, 2], blur: 8, spread: 0, color: Color32::from_black_alpha(60) };
        pub const HINGE: f32 = 0.035;
        pub const SPINE: Color32 = Color32::from_black_alpha(36);
        pub const SHEEN: Color32 = Color32::from_rgba_premultiplied(24, 24, 24, 24);
        /// The opacity of the veil over a story whose file is missing.
        pub const FADE: f32 = 0.7;
        pub const CLOTHS: [Color32; 8] = [
            rgb(0x6e2a2a),
            rgb(0x23475c),
            rgb(0x2c5040),
            rgb(0x4b3560),
            rgb(0x7a4420),
            rgb(0x2a3358),
            rgb(0x1f5458),
            rgb(0x63304a),
        ];
        pub const GILT: Color32 = rgb(0xdcc188);
        pub const LETTERING: Color32 = rgb(0xf8f0dc);
        pub const TITLE: Type = Type { centred: true, ..bold(0.115) };
        pub const AUTHOR: Type = Type { centred: true, italic: true, ..regular(0.085, 1.2) };
        pub const FEWEST_PETALS: usize = 5;

        const fn between(left: f32, top: f32, bottom: f32) -> Rect {
            Rect { min: pos2(left + HINGE, top), max: pos2(1.0 - left, bottom) }
        }

        pub const BORDER: Rect = between(0.055, 0.04, 0.96);
        pub const TITLE_ROOM: Rect = between(0.12, 0.11, 0.51);
        pub const EMBLEM: Rect = between(0.1, 0.54, 0.79);
        pub const AUTHOR_ROOM: Rect = between(0.1, 0.84, 0.93);
    }
}
