//! Asks for a new name, and changes every file at once or none.

use std::sync::Arc;

use rea_analysis::editing::Edited;
use rea_analysis::symbols::{Mention, Symbol, Symbols};
use rea_engine::source::Severity;

use super::picker;
use crate::app::host::Host;
use crate::app::studio::Project;
use crate::app::studio::project::Rewrite;
use crate::app::{dialog, theme, widgets};

pub struct Rename {
    symbols: Arc<Symbols>,
    symbol: Symbol,
    title: String,
    name: String,
    refusal: Option<String>,
    rewrite: Option<Rewrite>,
}

impl Rename {
    pub fn new(symbols: Arc<Symbols>, definition: &Mention) -> Self {
        let (symbol, name) = (definition.symbol.clone(), symbols.text(definition).to_owned());
        let title = format!("New name for “{name}”");
        Self { symbols, symbol, title, name, refusal: None, rewrite: None }
    }

    /// Returns whether it is still open.
    pub fn ui(&mut self, project: &mut Project, host: &mut Host) -> bool {
        match self.rewrite.as_ref().and_then(|rewrite| rewrite.poll(project, host)) {
            Some(Ok(Edited { edits, .. })) => {
                let files = edits.len();
                if files > 1 {
                    host.notices.tell(Severity::Info, &format!("renamed in {files} files"));
                }
                return false;
            }
            Some(Err(why)) => {
                self.rewrite = None;
                self.refusal = Some(widgets::sentence(&why));
            }
            None => {}
        }
        let answer = picker::dialog(&host.ctx, &self.title, &mut self.name, |ui, _, is_entered| {
            if let Some(why) = &self.refusal {
                let color = theme::palette(ui.ctx()).error;
                widgets::status(ui, egui::RichText::new(why).color(color));
            }
            let answer = dialog::answers(ui, true, &[("Rename", true), ("Cancel", false)]);
            answer.or(is_entered.then_some(true))
        });
        if answer == Some(Some(true)) {
            self.start(project, host);
        }
        answer.is_some_and(|answer| answer != Some(false))
    }

    fn start(&mut self, project: &Project, host: &Host) {
        let symbols = self.symbols.clone();
        let symbol = self.symbol.clone();
        let name = self.name.clone();
        self.refusal = None;
        self.rewrite = Some(Rewrite::start(project, symbols.program.clone(), host, move |story| {
            Ok(Edited { edits: symbols.rename(&symbol, &name, story)?, ..Edited::default() })
        }));
    }
}
