//! The Settings dialog. It sits at the side and dims nothing, so that each change can be seen.

use egui::style::HandleShape;
use egui::{Align2, Button, Context, Response, Role, ScrollArea, Slider};
use egui::{Stroke, StrokeKind, Ui, WidgetInfo};

use super::values::{Narration, Settings, Spacing, TextSize, Theme, Timers, Typeface};
use crate::app::dialog::Dialog;
use crate::app::theme::{self, desk};

/// Returns whether it was closed.
pub fn ui(ctx: &Context, settings: &mut Settings) -> bool {
    let dialog = Dialog::new("Settings").width(desk::SETTINGS_WIDTH).with_close_button();
    let shown =
        dialog.anchor(Align2::RIGHT_TOP, desk::SETTINGS_OFFSET).undimmed().show(ctx, |ui| {
            let height = ctx.content_rect().height() - desk::SETTINGS_SURROUND;
            let area = ScrollArea::vertical().min_scrolled_height(height).max_height(height);
            area.show(ui, |ui| rows(ui, settings));
        });
    shown.is_dismissed
}

fn rows(ui: &mut Ui, settings: &mut Settings) {
    ui.spacing_mut().button_padding = desk::TOOL_PADDING;
    let themes = [
        (Theme::System, "System"),
        (Theme::Paper, "Paper"),
        (Theme::Sepia, "Sepia"),
        (Theme::Dark, "Dark"),
        (Theme::HighContrast, "High contrast"),
    ];
    choice(ui, "Theme", &mut settings.theme, &themes);
    row(ui, "Text size", |ui| text_size(ui, &mut settings.text_size));
    let faces = [(Typeface::Serif, "Serif"), (Typeface::Sans, "Sans serif")];
    choice(ui, "Typeface", &mut settings.typeface, &faces);
    let spacings =
        [(Spacing::Tight, "Tight"), (Spacing::Normal, "Normal"), (Spacing::Wide, "Wide")];
    choice(ui, "Line spacing", &mut settings.line_spacing, &spacings);
    choice(ui, "Motion", &mut settings.reduce_motion, &[(false, "Normal"), (true, "Reduced")]);
    row(ui, "Volume", |ui| {
        volume_slider(ui, settings);
        ui.label(if settings.muted { "Muted".into() } else { format!("{}%", settings.volume.0) });
    });
    let narrations = [
        (Narration::Off, "Off"),
        (Narration::Voices, "Voices only"),
        (Narration::Everything, "Read everything aloud"),
    ];
    choice(ui, "Narration", &mut settings.narration, &narrations);
    if settings.muted && settings.is_narrating() {
        settings.muted = !ui.button("The sound is muted. Turn it on").clicked();
    }
    let timers = [(Timers::Normal, "Normal"), (Timers::Doubled, "Doubled"), (Timers::Off, "Off")];
    choice(ui, "Timers", &mut settings.timers, &timers);
}

/// Moving it turns the sound back on.
pub fn volume_slider(ui: &mut Ui, settings: &mut Settings) {
    let slider = Slider::new(&mut settings.volume.0, 0..=100).step_by(5.0);
    let slider = slider.show_value(false).trailing_fill(!settings.muted);
    let size = egui::vec2(ui.spacing().slider_width, ui.spacing().interact_size.y);
    let layout = egui::Layout::left_to_right(egui::Align::Center);
    let slider = ui.allocate_ui_with_layout(size, layout, |ui| {
        // The handle's size follows from this.
        ui.spacing_mut().interact_size.y = 0.0;
        ui.visuals_mut().selection.bg_fill = theme::palette(ui.ctx()).accent;
        ui.add(slider.handle_shape(HandleShape::Circle))
    });
    let slider = slider.inner;
    slider.widget_info(|| WidgetInfo::slider(true, settings.volume.0.into(), "Volume"));
    settings.muted &= !slider.on_hover_text("Volume").changed();
}

fn row(ui: &mut Ui, title: &str, controls: impl FnOnce(&mut Ui)) {
    ui.spacing_mut().item_spacing = desk::SETTINGS_GAPS;
    ui.add_space(desk::SETTINGS_ROW_GAP);
    ui.weak(title);
    ui.horizontal(controls);
}

fn choice<T: Copy + PartialEq>(ui: &mut Ui, title: &str, value: &mut T, all: &[(T, &str)]) {
    row(ui, title, |ui| {
        for &(option, label) in all {
            let is_chosen = *value == option;
            let mut button = Button::new(label).selected(is_chosen);
            if is_chosen {
                button = button.stroke((theme::HAIRLINE, theme::palette(ui.ctx()).accent));
            }
            let button = ui.add(button);
            let name = format!("{title}: {label}");
            button.widget_info(|| WidgetInfo::selected(Role::RadioButton, true, is_chosen, &name));
            if pressed(ui, &button) {
                *value = option;
            }
        }
    });
}

fn text_size(ui: &mut Ui, size: &mut TextSize) {
    for (label, next) in [("Smaller", size.smaller()), ("Larger", size.larger())] {
        let button = ui.button(label);
        if pressed(ui, &button) {
            *size = next;
        }
    }
    ui.add_space(desk::ROW_MARGIN);
    ui.label(format!("{}%", size.percent()));
}

/// Returns whether `button` was clicked. Its focus ring is not the accent colour, which marks the
/// chosen option.
fn pressed(ui: &Ui, button: &Response) -> bool {
    if button.has_focus() {
        let ring = Stroke::new(theme::FOCUS_RING, theme::palette(ui.ctx()).ink);
        ui.painter().rect_stroke(button.rect, theme::CORNER_RADIUS, ring, StrokeKind::Inside);
    }
    if button.gained_focus() {
        button.scroll_to_me(None);
    }
    button.clicked()
}
