//! The writing aids: completion, going to and renaming names, fixes, spelling and the palette.

mod list;
mod names;
mod picker;
mod popup;
mod rename;
mod spelling;

use std::sync::Arc;

use egui::{Event, Key, Response, Ui};
use rea_analysis::symbols::Symbols;
use rea_engine::lang::Aids;

use self::list::{ListAction, ListItem};
use self::picker::Picker;
use self::popup::{Answer, Popup};
use self::rename::Rename;
use self::spelling::Spelling;
use super::document::Document;
use super::findings::Findings;
use super::project::Rewrite;
use super::{Project, SourceLocation, insert};
use crate::app::command::{Command, Commands, EditCommand, StudioCommand, WriteCommand};
use crate::app::editor::LineEdit;
use crate::app::host::Host;
use crate::app::work::Task;

#[derive(Default)]
pub struct Assist {
    /// The symbols of the latest program that has been indexed.
    symbols: Option<Arc<Symbols>>,
    indexing: Option<Task<Arc<Symbols>>>,
    /// A command that waits for up-to-date symbols, and the revision at which it was given.
    waiting: Option<(WriteCommand, u64)>,
    /// Where the scene starts that a waiting rename is of, if not of the name at the caret.
    scene_to_rename: Option<usize>,
    fixing: Option<Rewrite>,
    popup: Option<Popup>,
    picker: Option<Picker>,
    rename: Option<Rename>,
    spelling: Spelling,
    /// The editor in this frame, and whether a key has changed its text.
    editor: Option<(Response, bool)>,
    /// The items of the right-click menu.
    offers: Vec<ListItem>,
    picked: Option<ListAction>,
    /// What the palette lists.
    commands: Vec<StudioCommand>,
}

impl Assist {
    fn menu_groups(&self) -> [Vec<StudioCommand>; 5] {
        use WriteCommand::*;
        let groups: [&[WriteCommand]; 5] = [
            &[Palette, GoToLine],
            &[Definition, Uses, Rename],
            &[Complete, Fix],
            &[ToggleComment, DuplicateLine, MoveLineUp, MoveLineDown],
            &[if self.spelling.is_off { SpellingOn } else { SpellingOff }],
        ];
        groups.map(|group| group.iter().copied().map(Into::into).collect())
    }

    pub fn menu(&self, ui: &mut Ui, commands: &mut Commands<StudioCommand>) {
        let groups = self.menu_groups();
        commands.menu(ui, "Write", &groups.each_ref().map(Vec::as_slice));
    }

    /// Shows the editor. An open pop-up list gets the keys first.
    pub fn editor(&mut self, ui: &mut Ui, document: &mut Document) -> Response {
        let Document { path, buffer, editor, .. } = document;
        let popup = self.popup.as_mut().filter(|popup| popup.is_for(buffer));
        if let Some(answer) = popup.and_then(|popup| popup.keys(ui.ctx())) {
            self.take(answer);
        }
        let is_typed = ui.input(|input| {
            input.events.iter().any(|event| match event {
                Event::Key { key: Key::Backspace, pressed: true, .. } => self.popup.is_some(),
                event => matches!(event, Event::Text(_) | Event::Ime(_)),
            })
        });
        editor.assisted.language = Some(<dyn Aids>::for_file(path));
        // `holds_escape` takes effect in the next frame, by when typing may have opened a list.
        editor.assisted.holds_escape = self.popup.is_some() || is_typed;
        let response = editor.ui(ui, buffer);
        self.editor = Some((response.clone(), is_typed && response.changed()));
        response
    }

    /// Call it once every menu has been given to `commands`.
    pub fn ui(
        &mut self,
        project: &mut Project,
        findings: &Findings,
        commands: &mut Commands<StudioCommand>,
        host: &mut Host,
    ) {
        let groups = self.menu_groups();
        commands.listen(&host.ctx, &groups.each_ref().map(Vec::as_slice));
        self.commands = commands.on_offer();
        self.index(project, findings, host);
        if let Some(program) = &findings.program {
            self.spelling.catch_up(&program.details.language, project.root(), host);
        }
        // Without highlights, markup would be taken for prose.
        if findings.files.contains(&project.active().path) {
            self.spelling.mark(project.active_mut(), host);
        }
        if let Some((editor, is_typed)) = self.editor.take() {
            self.follow_typing(&editor, is_typed, project.active_mut());
            self.follow_pointer(&editor, project, findings, host);
        }
        if let Some(fixed) = self.fixing.as_ref().and_then(|it| it.poll(project, host)) {
            self.fixing = None;
            host.notices.check(fixed);
            project.active_mut().editor.focus();
        }
        self.answer_waiting(project, findings, host);
        self.show_lists(project, findings, host);
        if let Some(action) = self.picked.take() {
            self.carry_out(action, project, commands, host);
        }
    }

    pub fn handle(&mut self, command: WriteCommand, project: &mut Project, host: &mut Host) {
        let Document { path, buffer, editor, .. } = project.active_mut();
        let language = <dyn Aids>::for_file(path);
        match command {
            WriteCommand::Palette => self.picker = Some(self.palette(host)),
            WriteCommand::GoToLine => {
                self.picker = Some(Picker::of_lines(path.clone(), buffer.text().clone()))
            }
            WriteCommand::ToggleComment => {
                editor.edit_lines(buffer, LineEdit::ToggleComment, language)
            }
            WriteCommand::DuplicateLine => editor.edit_lines(buffer, LineEdit::Duplicate, language),
            WriteCommand::MoveLineUp => editor.edit_lines(buffer, LineEdit::MoveUp, language),
            WriteCommand::MoveLineDown => editor.edit_lines(buffer, LineEdit::MoveDown, language),
            WriteCommand::SpellingOn => self.spelling.switch(true, host),
            WriteCommand::SpellingOff => self.spelling.switch(false, host),
            WriteCommand::Complete => {
                let symbols = self.symbols.as_ref();
                self.popup = symbols.and_then(|it| Popup::completions(it, buffer, language, true));
                editor.focus();
            }
            WriteCommand::Definition
            | WriteCommand::Uses
            | WriteCommand::Rename
            | WriteCommand::Fix => {
                self.waiting = Some((command, buffer.revision()));
                self.scene_to_rename = None;
                editor.focus();
            }
        }
    }

    /// Of the scene that starts at `position` in the file being edited.
    pub fn rename_scene(&mut self, position: usize, project: &Project) {
        self.waiting = Some((WriteCommand::Rename, project.active().buffer.revision()));
        self.scene_to_rename = Some(position);
    }

    pub fn is_renaming(&self) -> bool {
        self.rename.is_some() || self.waiting.is_some()
    }

    /// Keeps the symbols up with the builds, skipping those that come while it is busy.
    fn index(&mut self, project: &Project, findings: &Findings, host: &mut Host) {
        if let Some(symbols) = host.notices.take_result(&mut self.indexing) {
            self.symbols = Some(symbols);
        }
        let Some(program) = findings.program.clone().filter(|_| self.indexing.is_none()) else {
            return;
        };
        if self.symbols.as_ref().is_none_or(|it| !Arc::ptr_eq(&it.program, &program)) {
            let files = project.story.files.clone();
            self.indexing =
                Some(Task::spawn(&host.ctx, move || Ok(Arc::new(Symbols::of(program, &*files)))));
        }
    }

    fn follow_typing(&mut self, editor: &Response, is_typed: bool, document: &mut Document) {
        let (ctx, buffer) = (&editor.ctx, &document.buffer);
        let wants_names = std::mem::take(&mut document.editor.assisted.wants_names);
        if let Some(symbols) = self.symbols.as_ref().filter(|_| wants_names) {
            self.popup = Popup::names(symbols, buffer, <dyn Aids>::for_file(&document.path));
            ctx.request_repaint();
        } else if let Some(symbols) = self.symbols.as_ref().filter(|_| is_typed) {
            let is_in_word = buffer.line_so_far().ends_with(rea_engine::lang::is_name_part);
            let is_asked = is_in_word && self.popup.as_ref().is_some_and(|it| it.is_asked);
            let language = <dyn Aids>::for_file(&document.path);
            self.popup = Popup::completions(symbols, buffer, language, is_asked);
            ctx.request_repaint();
        }
        let has_focus = ctx.memory(|memory| memory.has_focus(editor.id));
        self.popup.take_if(|it| !it.is_for(buffer) || !(has_focus || it.has_pointer(ctx)));
    }

    fn show_lists(&mut self, project: &mut Project, findings: &Findings, host: &mut Host) {
        // Suggestions for a word come in after the list has opened.
        if self.popup.as_ref().is_some_and(|it| it.is_fixes) {
            let mut items = self.fixes(project, findings, host);
            if items.is_empty() {
                items.push(ListItem::remark("Nothing to fix on this line."));
            }
            if let Some(popup) = &mut self.popup {
                popup.items = items;
            }
        }
        let popup = self.popup.as_mut().zip(project.active().editor.seen.caret);
        let answer = popup.and_then(|(popup, caret)| popup.ui(&host.ctx, caret));
        let answer = answer.or_else(|| self.picker.as_mut()?.ui(&host.ctx));
        let is_renamed = self.rename.take_if(|rename| !rename.ui(project, host)).is_some();
        if answer.is_some() || is_renamed {
            project.active_mut().editor.focus();
            host.ctx.request_repaint();
        }
        if let Some(answer) = answer {
            self.take(answer);
        }
    }

    fn take(&mut self, answer: Answer) {
        self.popup = None;
        self.picker = None;
        if let Answer::Picked(action) = answer {
            self.picked = Some(action);
        }
    }

    fn carry_out(
        &mut self,
        action: ListAction,
        project: &mut Project,
        commands: &mut Commands<StudioCommand>,
        host: &mut Host,
    ) {
        host.ctx.request_repaint();
        let Document { buffer, editor, .. } = project.active_mut();
        editor.focus();
        match action {
            ListAction::Write(range, text) => editor.write(buffer, range, &text),
            ListAction::Fix(symbols, fix) => {
                let program = symbols.program.clone();
                let job = move |story: &_| fix.carry_out(&symbols, story);
                self.fixing = Some(Rewrite::start(project, program, host, job));
            }
            ListAction::Show(file, range) => {
                project.show(SourceLocation { file, range: Some(range) }, host)
            }
            ListAction::Learn(word) => self.spelling.learn(word, project.root(), host),
            ListAction::Command(command) => commands.give(command),
            ListAction::Edit(command) => editor.run(&host.ctx, buffer, command),
        }
    }

    fn palette(&self, host: &Host) -> Picker {
        let others = self.commands.iter().filter(|it| **it != WriteCommand::Palette.into());
        let commands = others.map(|it| {
            let item = ListItem::new(it.label(), it.keys(&host.ctx), ListAction::Command(*it));
            match *it {
                StudioCommand::Insert(own) => {
                    ListItem { label: insert::title(own), keywords: insert::keywords(own), ..item }
                }
                StudioCommand::Proof => ListItem { keywords: "word docx print gamebook", ..item },
                _ => item,
            }
        });
        let edits = EditCommand::ALL
            .map(|it| ListItem::new(it.label(), it.keys(&host.ctx), ListAction::Edit(it)));
        let scenes = self.symbols.iter().flat_map(|symbols| {
            symbols.scenes().map(|scene| names::item(symbols, scene, symbols.text(scene)))
        });
        Picker::new("Find a command or a scene", commands.chain(edits).chain(scenes).collect())
    }
}
