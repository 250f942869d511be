//! Messages that stay at the foot of the window until they are dismissed.

use egui::Ui;
use rea_engine::source::{DISK_IS_FULL, Severity};

use super::work::{Outcome, Task, finished};
use super::{theme, widgets};

const MOST_SHOWN: usize = 3;

#[derive(Default)]
pub struct Notices(Vec<(Severity, String)>);

impl Notices {
    pub fn tell(&mut self, severity: Severity, message: &str) {
        let notice = (severity, widgets::sentence(message));
        // A full disk fails every write, and is one thing to tell. A failed save says it best.
        let is_of_full_disk = |(_, words): &(_, String)| words.contains(DISK_IS_FULL);
        if is_of_full_disk(&notice) {
            if severity != Severity::Error && self.0.iter().any(is_of_full_disk) {
                return;
            }
            self.0.retain(|shown| !is_of_full_disk(shown));
        }
        self.0.retain(|shown| *shown != notice);
        if self.0.len() == MOST_SHOWN {
            self.0.remove(0);
        }
        self.0.push(notice);
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Shows an error as a notice, or returns the value.
    pub fn check<T>(&mut self, outcome: Outcome<T>) -> Option<T> {
        outcome.map_err(|message| self.tell(Severity::Error, &message)).ok()
    }

    /// Like `check`, for the outcome of the task in `slot` once it has finished.
    pub fn take_result<T: Send + 'static>(&mut self, slot: &mut Option<Task<T>>) -> Option<T> {
        self.check(finished(slot)?)
    }

    pub fn ui(&mut self, ui: &mut Ui) {
        if self.0.is_empty() {
            return;
        }
        let palette = theme::palette(ui.ctx());
        widgets::banner_panel(ui, "notices").show(ui, |ui| {
            self.0.retain(|(severity, message)| {
                !widgets::banner(ui, palette.severity(*severity), message, "Dismiss")
            });
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_disk_is_told_once() {
        let mut notices = Notices::default();
        for (severity, what) in
            [(Severity::Warning, "A"), (Severity::Error, "B"), (Severity::Warning, "C")]
        {
            notices.tell(severity, &format!("{what}: {DISK_IS_FULL}"));
        }
        assert_eq!(notices.0, [(Severity::Error, format!("B: {DISK_IS_FULL}."))]);
    }
}
