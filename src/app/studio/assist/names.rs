//! The aids that need to know exactly what the text means, and so wait for its build.

use std::sync::Arc;

use egui::Response;
use rea_analysis::symbols::{FixAction, Mention, Symbols, fixes};
use rea_engine::program::{FileId, Located};
use rea_engine::source::{Severity, Slice};

use super::list::{ListAction, ListItem};
use super::{Assist, Picker, Popup, Rename};
use crate::app::command::{Command, StudioCommand, WriteCommand};
use crate::app::host::Host;
use crate::app::studio::Project;
use crate::app::studio::findings::Findings;

/// How many bytes of its line are shown on each side of a use.
const CONTEXT: usize = 40;

impl Assist {
    /// The symbols, if they are of the text as it is now.
    fn current(&self, project: &Project, findings: &Findings) -> Option<Arc<Symbols>> {
        let symbols = self.symbols.as_ref().filter(|_| findings.is_of(project))?;
        Arc::ptr_eq(&symbols.program, findings.program.as_ref()?).then(|| symbols.clone())
    }

    fn current_file(
        &self,
        project: &Project,
        findings: &Findings,
    ) -> Option<(Arc<Symbols>, FileId)> {
        let symbols = self.current(project, findings)?;
        let file = symbols.program.file_id(&project.active().path)?;
        Some((symbols, file))
    }

    pub(super) fn answer_waiting(
        &mut self,
        project: &Project,
        findings: &Findings,
        host: &mut Host,
    ) {
        let document = project.active();
        self.waiting.take_if(|(_, revision)| *revision != document.buffer.revision());
        let Some(symbols) = self.current(project, findings) else { return };
        let Some((aid, _)) = self.waiting.take() else { return };
        host.ctx.request_repaint();
        if aid == WriteCommand::Fix {
            self.popup = Some(Popup::fixes(&document.buffer, Vec::new()));
            return;
        }
        let file = symbols.program.file_id(&document.path);
        let mention = file.and_then(|file| match self.scene_to_rename.take() {
            Some(position) => symbols.scene_from(file, position),
            None => symbols.at(file, document.buffer.selection().start),
        });
        let Some(mention) = mention else {
            let advice = "put the caret on the name of a variable, scene, function or card first";
            return host.notices.tell(Severity::Info, advice);
        };
        let name = symbols.text(mention);
        match (aid, symbols.definition(&mention.symbol)) {
            (WriteCommand::Uses, _) => {
                let uses =
                    symbols.uses(&mention.symbol).map(|it| item(&symbols, it, line(&symbols, it)));
                self.picker = Some(Picker::new(format!("Uses of “{name}”"), uses.collect()));
            }
            (_, None) => {
                host.notices.tell(Severity::Info, &format!("this story does not define “{name}”"))
            }
            (WriteCommand::Rename, Some(it)) => {
                self.rename = Some(Rename::new(symbols.clone(), it))
            }
            (_, Some(it)) => self.picked = item(&symbols, it, name).action,
        }
    }

    /// Hover help, Ctrl+click and the right-click menu.
    pub(super) fn follow_pointer(
        &mut self,
        editor: &Response,
        project: &mut Project,
        findings: &Findings,
        host: &Host,
    ) {
        let hovered = project.active().editor.seen.hovered;
        let known = self.current_file(project, findings);
        if let Some(((symbols, file), offset)) = known.as_ref().zip(hovered)
            && let Some(help) = symbols.help(*file, offset)
        {
            editor.clone().on_hover_text_at_pointer(help);
        }
        // Not `clicked`, which Enter and Space count as.
        let is_clicked = editor.clicked_by(egui::PointerButton::Primary);
        if is_clicked && editor.ctx.input(|input| input.modifiers.command) {
            self.waiting = Some((WriteCommand::Definition, project.active().buffer.revision()));
        }

        if let Some(index) = project.active_mut().editor.assisted.picked.take() {
            self.picked = self.offers.get(index).and_then(|it| it.action.clone());
        }
        self.offers.clear();
        if editor.context_menu_opened() {
            self.offers = self.fixes(project, findings, host);
            let caret = project.active().buffer.selection().start;
            if known.is_some_and(|(symbols, file)| symbols.at(file, caret).is_some()) {
                let commands = [WriteCommand::Definition, WriteCommand::Uses, WriteCommand::Rename]
                    .map(StudioCommand::Write);
                let item =
                    |it: StudioCommand| ListItem::new(it.label(), "", ListAction::Command(it));
                self.offers.extend(commands.map(item));
            }
        }
        let labels =
            Vec::from_iter(self.offers.iter().map(|it| (it.label.clone(), it.action.is_some())));
        let shown = &mut project.active_mut().editor.assisted.offers;
        if *shown != labels {
            *shown = labels;
            host.ctx.request_repaint();
        }
    }

    /// Fixes for the problems on the caret's line, and spellings for the word at the caret.
    pub(super) fn fixes(
        &mut self,
        project: &Project,
        findings: &Findings,
        host: &Host,
    ) -> Vec<ListItem> {
        let (document, mut items) = (project.active(), Vec::new());
        if let Some((symbols, file)) = self.current_file(project, findings) {
            let line = document.buffer.text().byte_to_line(document.buffer.selection().start) + 1;
            let here =
                findings.problems.iter().filter(|it| it.line == line && it.file == document.path);
            // A problem that was clicked is selected, and only its own fixes are meant.
            let is_selected =
                |it: &&Located| it.diagnostic.span.range() == document.buffer.selection();
            let has_one = here.clone().any(|it| is_selected(&it));
            let found = here
                .filter(|it| !has_one || is_selected(it))
                .flat_map(|it| fixes(&symbols, file, &it.diagnostic));
            for fix in found {
                let action = match fix.action {
                    FixAction::Replace((range, text)) => ListAction::Write(range, text),
                    FixAction::Story(fix) => ListAction::Fix(symbols.clone(), fix),
                };
                items.push(ListItem::new(fix.title, "", action));
            }
        }
        items.extend(self.spelling.offers(document, host));
        items
    }
}

/// A list item that leads to `mention`.
pub fn item(symbols: &Symbols, mention: &Mention, label: &str) -> ListItem {
    let path = symbols.program.file(mention.file).path.clone();
    ListItem::new(label, symbols.place(mention), ListAction::Show(path, mention.span.range()))
}

fn line<'a>(symbols: &'a Symbols, mention: &Mention) -> &'a str {
    let (text, range) = (&symbols.program.file(mention.file).text, mention.span.range());
    let from = text.floor_char_boundary(range.start.saturating_sub(CONTEXT));
    let to = text.floor_char_boundary(range.end + CONTEXT);
    let start = text.slice(from..range.start).rfind('\n').map_or(from, |at| from + at + 1);
    text.slice(start..to).lines().next().unwrap_or_default().trim()
}
