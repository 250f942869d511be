//! Tells screen readers about the text in view and the selection in it.

use egui::accesskit::Role;
use egui::emath::TSTransform;
use egui::epaint::text::PlacedRow;
use egui::text::{CCursor, CCursorRange};
use egui::text_selection::accesskit_text::update_accesskit_for_text_widget;
use egui::{Galley, Response, WidgetInfo, pos2};

use super::paint::View;
use super::text;

const LABEL: &str = "Story text";

pub fn describe(view: &View, widget: &Response) {
    widget.widget_info(|| WidgetInfo::labeled(Role::MultilineTextInput, widget.enabled(), LABEL));
    let is_wanted = widget.ctx.accesskit_node_builder(widget.id, |node| {
        node.set_value(text::slice(&view.document.text, view.range()).into_owned());
    });
    if is_wanted.is_some()
        && let Some(galley) = joined_rows(view)
    {
        let selection = view.document.selection;
        let cursors =
            CCursorRange::two(cursor(view, selection.anchor), cursor(view, selection.head));
        let to_global = widget.ctx.layer_transform_to_global(widget.layer_id);
        let to_global = to_global.unwrap_or(TSTransform::IDENTITY);
        update_accesskit_for_text_widget(&widget.ctx, widget.id, Some(cursors), to_global, &galley);
    }
}

/// The rows in view as one galley, which is what egui can describe.
fn joined_rows(view: &View) -> Option<Galley> {
    let mut galley = Galley::clone(&view.rows.first()?.shaped.galley);
    let end = view.range().end;
    let rows = view.rows.iter().filter_map(|visible| {
        let shaped = &visible.shaped;
        Some(PlacedRow {
            pos: pos2(shaped.left, visible.y.min),
            row: shaped.galley.rows.first()?.row.clone(),
            ends_with_newline: shaped.row.ends_line && shaped.row.range.end < end,
        })
    });
    galley.rows = rows.collect();
    Some(galley)
}

/// The cursor position in the joined rows that is nearest to `offset`.
fn cursor(view: &View, offset: usize) -> CCursor {
    let shown = view.range();
    let before = shown.start..offset.min(shown.end);
    CCursor::new(text::slice(&view.document.text, before).chars().count())
}
