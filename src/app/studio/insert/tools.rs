//! The toolbar above the editor, and the syntax sheet beside it.

use egui::{Align, Button, Layout, RichText, Role, ScrollArea, TextStyle, Ui, WidgetInfo, vec2};
use rea_engine::program::Language;

use super::snippets::{GROUPS, example, pattern};
use super::title;
use crate::app::command::{Command, Commands, InsertCommand, StudioCommand};
use crate::app::theme::{self, Face, aids, desk};
use crate::app::widgets;

/// `last` is the command at its right end. The tools that do not fit are left to the menu.
pub fn toolbar(ui: &mut Ui, commands: &mut Commands<StudioCommand>, last: (StudioCommand, bool)) {
    use InsertCommand::*;
    let palette = theme::palette(ui.ctx());
    let (_, strip) = ui.allocate_space(vec2(ui.available_width(), aids::TOOLBAR_HEIGHT));
    ui.painter().rect_filled(strip, 0.0, palette.page);
    let room = strip.shrink2(vec2(desk::ROW_MARGIN, 0.0));
    let layout = Layout::right_to_left(Align::Center);
    let mut ui =
        ui.new_child(egui::UiBuilder::new().id_salt("toolbar").max_rect(room).layout(layout));
    let spacing = ui.spacing_mut();
    spacing.button_padding = aids::TOOL_PADDING;
    spacing.item_spacing.x = 0.0;
    spacing.interact_size.y = 0.0;
    let quiet = |words: &str| RichText::new(words).size(aids::TOOL_SIZE).color(palette.faint_ink);

    let (command, is_on) = last;
    if ui
        .add(Button::selectable(is_on, quiet(command.label())))
        .on_hover_text(command.keys(ui.ctx()))
        .clicked()
    {
        commands.give(command);
    }
    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
        for tool in [
            Choice, Scene, Jump, Ending, Condition, Variable, Picture, Bold, Italic, Speaker, Sound,
        ] {
            let word = tool.label().split([' ', '…']).next().unwrap_or_default();
            let words = match tool {
                Bold => quiet("B").font(Face::Sans.bold(aids::TOOL_SIZE)),
                Italic => quiet("I").font(Face::Serif.italic(aids::TOOL_SIZE / Face::Sans.scale())),
                _ => quiet(word),
            };
            let words = egui::WidgetText::from(words).into_galley(
                ui,
                None,
                f32::INFINITY,
                TextStyle::Button,
            );
            if words.size().x + 2.0 * aids::TOOL_PADDING.x > ui.available_width() {
                break;
            }
            if commands.allows(tool) {
                let button = ui.add(Button::new(words).frame_when_inactive(false));
                button.widget_info(|| WidgetInfo::labeled(Role::Button, true, title(tool)));
                if button
                    .on_hover_text(format!("{} {}", title(tool), tool.keys(ui.ctx())))
                    .clicked()
                {
                    commands.give(tool);
                }
            }
        }
    });
}

pub fn sheet(ui: &mut Ui, language: Language, commands: &mut Commands<StudioCommand>) {
    widgets::header(ui, "Click an example to insert it", |ui| {
        let close = ui.add(widgets::flat_button("×"));
        close.widget_info(|| WidgetInfo::labeled(Role::Button, true, "Close the syntax sheet"));
        if close.clicked() {
            commands.give(StudioCommand::Sheet);
        }
    });
    let palette = theme::palette(ui.ctx());
    ScrollArea::vertical().id_salt("sheet").auto_shrink(false).content_margin(0).show(ui, |ui| {
        for &command in GROUPS.iter().copied().flatten() {
            let Some(example) = pattern(command, language).map(example) else { continue };
            let example = match (language, command) {
                (Language::Loreline, InsertCommand::Choice) => {
                    format!("choice\n  {}", example.replace('\n', "\n  "))
                }
                _ => example,
            };
            let name = command.label().trim_end_matches('…');
            let width = ui.available_width() - 2.0 * desk::INSET;
            let [title, code] = [
                (name, TextStyle::Small.resolve(ui.style()), palette.faint_ink),
                (&example, Face::Mono.font(aids::EXAMPLE_SIZE), palette.ink),
            ]
            .map(|(text, font, color)| ui.painter().layout(text.into(), font, color, width));
            let height = title.size().y + code.size().y + 2.0 * aids::EXAMPLE_PADDING;
            let (row, room) = widgets::row(ui, height, false, &format!("{name}: {example}"));
            let corner = room.min + vec2(0.0, aids::EXAMPLE_PADDING);
            ui.painter().galley(corner + vec2(0.0, title.size().y), code, palette.ink);
            ui.painter().galley(corner, title, palette.faint_ink);
            if row.gained_focus() {
                row.scroll_to_me(None);
            }
            if row.clicked() {
                commands.give(command);
            }
        }
    });
}
