//! The dialog that shows a file's earlier saves, and puts one back.

use egui::{Label, RichText, ScrollArea, TextStyle, Ui, vec2};
use jiff::Timestamp;
use rea_engine::source::{FileError, Slice, StoryPath, decode};
use rea_store::{History, PastSave};

use crate::app::dialog::{self, Dialog};
use crate::app::host::Host;
use crate::app::studio::Project;
use crate::app::theme::{self, desk};
use crate::app::widgets;
use crate::app::work::{Task, finished};

/// More of one line than this is not laid out.
const LONGEST_LINE: usize = 400;

struct Text {
    lines: Vec<String>,
    /// The first line that is not the same in the editor, until it has been scrolled to.
    first_difference: Option<usize>,
}

pub struct HistoryDialog {
    file: StoryPath,
    listing: Option<Task<Vec<PastSave>>>,
    saves: Vec<PastSave>,
    chosen: usize,
    reading: Option<Task<Text>>,
    text: Option<Text>,
}

impl HistoryDialog {
    pub fn new(project: &Project, host: &Host) -> Self {
        let file = project.active().path.clone();
        let listing = project.root().map(|root| {
            let history = History::of(&root.join(file.as_str()), &host.platform.data_folder);
            host.disk.run(move || Ok(history.list()))
        });
        Self { file, listing, saves: Vec::new(), chosen: 0, reading: None, text: None }
    }

    /// Returns whether the dialog was closed.
    pub fn ui(&mut self, project: &mut Project, host: &mut Host) -> bool {
        if let Some(saves) = host.notices.take_result(&mut self.listing) {
            self.saves = saves;
            self.choose(0, project, host);
        }
        if let Some(text) = finished(&mut self.reading) {
            self.text = host.notices.check(text);
        }
        let room = host.ctx.content_rect().size() * desk::HISTORY_SHARE;
        let title = format!("Earlier saves of {}", self.file);
        let shown = Dialog::new(&title).width(room.x).show(&host.ctx, |ui| {
            if self.saves.is_empty() {
                ui.label("Each time you save this file, a copy is kept here.");
            } else {
                ui.horizontal_top(|ui| {
                    let layout = egui::Layout::top_down(egui::Align::Min);
                    let (list, rest) = (vec2(desk::HISTORY_LIST, room.y), room.x - desk::GAP);
                    ui.allocate_ui_with_layout(list, layout, |ui| self.list(ui, project, host));
                    let size = vec2(rest - list.x, room.y);
                    ui.allocate_ui_with_layout(size, layout, |ui| self.show_text(ui));
                });
            }
            dialog::answers(ui, self.text.is_some(), &[("Restore", true), ("Close", false)])
        });
        let restores = shown.or(false);
        if let Some(text) = self.text.as_ref().filter(|_| restores == Some(true))
            && let Some(document) = project.document_mut(&self.file)
        {
            document.buffer.replace_all(&text.lines.concat());
        }
        restores.is_some()
    }

    fn choose(&mut self, index: usize, project: &Project, host: &Host) {
        let Some(PastSave { copy, .. }) = self.saves.get(index).cloned() else { return };
        let present = project.active().buffer.text().clone();
        self.chosen = index;
        self.text = None;
        self.reading = Some(host.disk.run(move || {
            let read = std::fs::read(&copy).map_err(FileError::from).and_then(decode);
            let (text, _) = read.map_err(|it| format!("cannot read {}: {it}", copy.display()))?;
            let lines: Vec<_> = text.split_inclusive('\n').map(str::to_owned).collect();
            let alike = present.lines().zip(&lines).take_while(|(now, then)| *now == then.as_str());
            let first_difference = Some(alike.count()).filter(|line| *line < lines.len());
            Ok(Text { first_difference: first_difference.or(Some(0)), lines })
        }));
    }

    fn list(&mut self, ui: &mut Ui, project: &Project, host: &Host) {
        let (zone, mut clicked) = (host.now().time_zone().clone(), None);
        widgets::list(ui, "saves", desk::ROW, self.saves.len(), |ui, index| {
            let time = Timestamp::from_second(self.saves[index].saved_at).unwrap_or_default();
            let time = time.to_zoned_datetime(zone.clone());
            let label = format!("{}. {}", index + 1, time.strftime("%-d %b %Y, %H:%M"));
            let (response, room) = widgets::row(ui, desk::ROW, index == self.chosen, &label);
            widgets::line(ui, room, &label, TextStyle::Body, theme::palette(ui.ctx()).ink);
            clicked = clicked.or(response.clicked().then_some(index));
        });
        if let Some(index) = clicked {
            self.choose(index, project, host);
        }
    }

    fn show_text(&mut self, ui: &mut Ui) {
        let Some(text) = &mut self.text else { return };
        let height = ui.text_style_height(&TextStyle::Monospace);
        ui.spacing_mut().item_spacing.y = 0.0;
        let mut area = ScrollArea::both().id_salt("text").auto_shrink(false);
        if let Some(line) = text.first_difference.take() {
            area = area.vertical_scroll_offset(line as f32 * height - ui.available_height() / 2.0);
        }
        area.show_rows(ui, height, text.lines.len(), |ui, rows| {
            for line in &text.lines[rows] {
                let line = line.slice(..line.floor_char_boundary(LONGEST_LINE)).trim_end();
                ui.add(Label::new(RichText::new(line).monospace()).extend());
            }
        });
    }
}
