//! A table, with a rule under each row.

use ecow::EcoString;
use egui::{Rect, Ui, UiBuilder, pos2, vec2};

use super::parse::Cell;
use crate::app::theme::{self, shelf};
use crate::app::typesetter::Typesetter;

/// Returns the link that was clicked.
pub fn ui(ui: &mut Ui, typesetter: &mut Typesetter, rows: &[Vec<Cell>]) -> Option<EcoString> {
    let (palette, whole) = (theme::palette(ui.ctx()), ui.available_width());
    let kind = |row: usize| shelf::Type { bold: row == 0, ..shelf::CELL };
    let filled = |row| <[Cell]>::iter(row).enumerate().filter(|(_, cell)| !cell.is_empty());
    let mut wanted = vec![0.0_f32; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for (index, row) in rows.iter().enumerate() {
        for (column, cell) in filled(row) {
            let width = typesetter.set(ui, cell, kind(index), whole).width();
            wanted[column] = wanted[column].max(width.ceil() + shelf::CELL_GAP.x);
        }
    }
    let (widths, mut followed) = (share_out(&wanted, whole), None);
    for (index, row) in rows.iter().enumerate() {
        let (corner, mut height) = (ui.cursor().min, 0.0_f32);
        for (column, cell) in filled(row) {
            let left = corner.x + widths[..column].iter().sum::<f32>();
            let size = vec2((widths[column] - shelf::CELL_GAP.x).max(1.0), f32::INFINITY);
            let room = Rect::from_min_size(pos2(left, corner.y + shelf::CELL_GAP.y), size);
            let mut inside = ui.new_child(UiBuilder::new().id_salt((index, column)).max_rect(room));
            followed =
                followed.or(typesetter.paragraph(&mut inside, cell, kind(index), palette.ink));
            height = height.max(inside.min_rect().height());
        }
        let (_, rect) = ui.allocate_space(vec2(whole, height + 2.0 * shelf::CELL_GAP.y));
        let color = if index == 0 { palette.faint_ink } else { palette.line };
        ui.painter().hline(rect.x_range(), rect.bottom(), (theme::HAIRLINE, color));
    }
    followed
}

/// Narrow columns get what they want, and the others equal shares of the rest.
fn share_out(wanted: &[f32], mut room: f32) -> Vec<f32> {
    let (mut widths, mut order) = (wanted.to_vec(), Vec::from_iter(0..wanted.len()));
    order.sort_by(|&a, &b| wanted[a].total_cmp(&wanted[b]));
    for (served, &column) in order.iter().enumerate() {
        widths[column] = wanted[column].min((room / (wanted.len() - served) as f32).floor());
        room -= widths[column];
    }
    widths
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_wide_columns_give_way() {
        assert_eq!(super::share_out(&[900.0, 100.0, 400.0], 600.0), [250.0, 100.0, 250.0]);
    }
}
