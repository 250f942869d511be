//! The editor's spaces and sizes, in points unless they say otherwise.

/// Above the first row and below the last.
pub const PADDING: f32 = 10.0;
/// The strip left of the line numbers, where problems are marked.
pub const MARK_STRIP: f32 = 16.0;
pub const MARK_RADIUS: f32 = 3.0;
/// The gutter has room for this many digits at least, so that the text seldom shifts.
pub const MIN_DIGITS: u32 = 3;
pub const NUMBER_SIZE: f32 = 12.0;
/// Between the line numbers and the text.
pub const GUTTER_GAP: f32 = 16.0;
/// Between the text and the scroll bar; a space may hang into it.
pub const RIGHT_MARGIN: f32 = 10.0;
/// However narrow the editor is, a row holds this many characters.
pub const MIN_COLUMNS: f32 = 8.0;

/// The width of the writing view's text, in ems, and the most of the editor that it takes. Bold
/// text is wider than it is measured, and runs into the rest.
pub const BOOK_COLUMN: f32 = 33.0;
pub const BOOK_SHARE: f32 = 0.8;

pub const CARET_WIDTH: f32 = 2.0;
/// How much shorter than its row the caret is at each end.
pub const CARET_INSET: f32 = 1.0;
pub const UNDERLINE_WIDTH: f32 = 1.1;
/// From the foot of a row up to an underline.
pub const UNDERLINE_RISE: f32 = 2.5;
/// From a crest of a wavy underline to the next trough.
pub const WAVE_STEP: f32 = 2.5;
pub const WAVE_HEIGHT: f32 = 2.0;
/// The opacity of the tint behind the caret's line.
pub const CURRENT_LINE_OPACITY: f32 = 0.45;

pub const BAR_WIDTH: f32 = 14.0;
pub const THUMB_INSET: f32 = 4.0;
pub const THUMB_MIN_LENGTH: f32 = 36.0;
/// The most of the scroll bar that the thumb takes, so that it always has room to move.
pub const THUMB_MAX_SHARE: f32 = 0.9;
/// Points scrolled a second for each point that a selecting pointer is beyond the edge.
pub const AUTO_SCROLL_RATE: f32 = 14.0;
