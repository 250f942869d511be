//! The Insert menu: the language's forms, written out with places to fill.

mod emphasis;
mod placing;
mod snippets;
#[cfg(test)]
mod tests;
mod tools;

use egui::Ui;
use rea_engine::lang::is_module;
use rea_engine::program::Language;

pub use self::snippets::keywords;
use self::snippets::{GROUPS, pattern};
pub use self::tools::{sheet, toolbar};
use super::document::Document;
use crate::app::command::{Command, Commands, InsertCommand, StudioCommand};
use crate::app::editor::Field;

/// Its name where the Insert menu is not there to say what it does.
pub fn title(command: InsertCommand) -> String {
    format!("Insert: {}", command.label())
}

pub fn menu(
    ui: &mut Ui,
    commands: &mut Commands<StudioCommand>,
    document: &Document,
    is_typing: bool,
) {
    let language = Language::of(&document.path);
    for &command in GROUPS.iter().copied().flatten() {
        commands
            .allow_if(command, pattern(command, language).is_some() && !is_module(&document.path));
    }
    let groups =
        Vec::from_iter(GROUPS.iter().map(|it| Vec::from_iter(it.iter().copied().map(Into::into))));
    let groups = Vec::from_iter(groups.iter().map(Vec::as_slice));
    commands.menu(ui, "Insert", &groups);
    if is_typing {
        commands.listen(ui.ctx(), &groups);
    }
}

pub fn insert(command: InsertCommand, Document { path, buffer, editor, .. }: &mut Document) {
    let language = Language::of(path);
    if let Some(pattern) = pattern(command, language) {
        editor.insert(buffer, placing::place(command, pattern, language, buffer));
    }
}

/// Puts `markup` on a line of its own, with its `description` selected.
pub fn insert_media(
    markup: &str,
    description: &str,
    Document { path, buffer, editor, .. }: &mut Document,
) {
    let mut insertion = placing::place(InsertCommand::Picture, "", Language::of(path), buffer);
    let at =
        if markup.starts_with('[') { markup.find(description) } else { markup.rfind(description) };
    let start = insertion.text.len() + at.unwrap_or(0);
    insertion.text += markup;
    let length = if at.is_some() { description.len() } else { 0 };
    insertion.fields = vec![Field { range: start..start + length, wants_names: false }];
    insertion.push_end();
    editor.insert(buffer, insertion);
}
