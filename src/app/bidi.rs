//! Right-to-left text in egui's own widgets. egui shapes each word correctly, but always places
//! words from left to right, so they are handed to it in visual order.

use std::borrow::Cow;

use egui::text::LayoutJob;
use egui::{
    Align, Label, Response, RichText, Role, TextStyle, TextWrapMode, Ui, WidgetInfo, WidgetText,
};
use icu::properties::CodePointMapData;
use icu::properties::props::BidiMirroringGlyph;
use rea_engine::source::Slice;
use unicode_bidi::{
    BidiClass, Direction, Level, ParagraphBidiInfo, bidi_class, get_base_direction,
};

/// Reorders one line for a button or a painter. Give screen readers the original.
pub fn in_visual_order(line: &str) -> Cow<'_, str> {
    if has_right_to_left(line) { reorder(line, None).into() } else { line.into() }
}

/// A label in any script, wrapped or cut short.
pub fn story_label(ui: &mut Ui, text: RichText, mode: TextWrapMode) -> Response {
    if !has_right_to_left(text.text()) {
        return ui.add(Label::new(text).wrap_mode(mode));
    }
    let (whole, room) = (text.text().to_owned(), ui.available_width());
    let plain = WidgetText::from(text).into_galley(ui, Some(mode), room, TextStyle::Body);
    let format = plain.job.sections.first().map(|it| it.format.clone()).unwrap_or_default();
    let width = |words: &str| {
        ui.painter().layout_no_wrap(words.into(), format.font_id.clone(), format.color).size().x
    };
    let lines = match mode {
        TextWrapMode::Wrap => wrap(&whole, room, width),
        TextWrapMode::Truncate if width(&whole) > room => {
            wrap(&whole, room - width("…"), width).into_iter().take(1).map(|it| it + "…").collect()
        }
        _ => vec![whole.clone()],
    };
    let is_right_to_left = get_base_direction(whole.as_str()) == Direction::Rtl;
    let level = if is_right_to_left { Level::rtl() } else { Level::ltr() };
    let lines: Vec<_> = lines.iter().map(|line| reorder(line, Some(level))).collect();
    let mut job = LayoutJob::single_section(lines.join("\n"), format);
    job.halign = if is_right_to_left { Align::Max } else { Align::Min };
    let label = ui.add(Label::new(ui.painter().layout_job(job)).selectable(false));
    label.widget_info(|| WidgetInfo::labeled(Role::Label, true, &whole));
    label
}

pub fn mirrored(text: &str) -> String {
    let mirrors = CodePointMapData::<BidiMirroringGlyph>::new();
    text.chars().map(|c| mirrors.get(c).mirroring_glyph.unwrap_or(c)).collect()
}

fn has_right_to_left(text: &str) -> bool {
    !text.is_ascii() && text.chars().any(|c| matches!(bidi_class(c), BidiClass::R | BidiClass::AL))
}

fn wrap(text: &str, room: f32, width: impl Fn(&str) -> f32) -> Vec<String> {
    let mut lines = Vec::new();
    for paragraph in text.lines() {
        let (mut line, mut used) = (String::new(), 0.0);
        for word in paragraph.split_inclusive(' ') {
            if used > 0.0 && used + width(word.trim_end()) > room {
                lines.push(std::mem::take(&mut line).trim_end().to_owned());
                used = 0.0;
            }
            line.push_str(word);
            used += width(word);
        }
        lines.push(line);
    }
    lines
}

fn reorder(line: &str, level: Option<Level>) -> String {
    // egui itself reverses runs of these right-to-left characters, so they are reversed back below.
    let turns = |c: &char| matches!(c, '\u{590}'..='\u{8ff}' | '\u{200c}' | '\u{200d}' | '\u{fb1d}'..='\u{fdff}' | '\u{fe70}'..='\u{fefc}');
    if line.is_empty() {
        return String::new();
    }
    let (levels, runs) = ParagraphBidiInfo::new(line, level).visual_runs(0..line.len());
    let mut seen = Vec::new();
    for run in runs {
        match levels[run.start].is_rtl() {
            true => seen.extend(mirrored(line.slice(run)).chars().rev()),
            false => seen.extend(line.slice(run).chars()),
        }
    }
    for stretch in seen.chunk_by_mut(|a, b| turns(a) && turns(b)) {
        stretch.reverse();
    }
    seen.into_iter().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_change_places_and_keep_their_letters() {
        let words = |line| in_visual_order(line).split(' ').map(String::from).collect::<Vec<_>>();
        assert_eq!(words("קו 18 (לילה)"), ["(לילה)", "18", "קו"]);
        assert_eq!(words("Load: אב גד"), ["Load:", "גד", "אב"]);
        assert_eq!(words("سال ۱۲۳"), ["۳۲۱", "سال"]);
        assert_eq!(words("Plain (text)"), ["Plain", "(text)"]);
    }
}
