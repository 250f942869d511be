//! Gives the builder each edit, and shows what comes back.

use std::sync::Arc;

use super::Studio;
use super::builder::{Report, SourceSnapshot};
use super::findings::Findings;
use crate::app::host::Host;

impl Studio {
    pub(super) fn take_reports(&mut self, host: &mut Host) {
        while let Some(report) = self.builder.poll() {
            match report {
                Report::Checked(Ok(findings)) => self.take_findings(findings),
                Report::Checked(failed) => _ = host.notices.check(failed),
                Report::Replayed(replayed) => self.preview.offer(replayed),
            }
        }
    }

    fn take_findings(&mut self, mut findings: Findings) {
        if findings.used != self.project.used || findings.files != self.findings.files {
            self.workspace.tree.refresh();
        }
        self.project.used = std::mem::take(&mut findings.used);
        if let Some(program) = &findings.program {
            self.workspace.tree.take(program);
            self.workspace.counts.take(program.clone());
        }
        self.findings = findings;
        let faults = self.preview.faults();
        self.problems.merge(&self.findings.problems, faults);
        // Faults from another build have offsets into another text, so they are not underlined.
        let placed = if self.is_preview_checked() { faults } else { &[] };
        self.findings.annotate(&mut self.project, placed);
    }

    /// Whether the findings and the preview are of the same build.
    fn is_preview_checked(&self) -> bool {
        let previewed = self.preview.stage().map(|stage| stage.reading().program());
        previewed.zip(self.findings.program.as_ref()).is_some_and(|(a, b)| Arc::ptr_eq(a, b))
    }

    /// Starts a build if the text or the route has changed, and otherwise shows the last one.
    /// This comes after the panes, so that a click is always on the options that were on show.
    pub(super) fn rebuild(&mut self, host: &Host) {
        let is_edited = self.snapshot.as_ref().is_none_or(|it| !it.is_of(&self.project));
        if is_edited {
            self.snapshot = None;
            // The panes drawn before the editor have yet to see the edit.
            host.ctx.request_repaint();
        }
        let snapshot = self.snapshot.get_or_insert_with(|| SourceSnapshot::of(&self.project));
        if let Some(route) = self.preview.route_to_replay(is_edited) {
            self.builder.submit(snapshot.clone(), route);
            return;
        }
        let had_faults = !self.preview.faults().is_empty();
        if self.preview.show_replay(&self.project.story, host) {
            let faults = self.preview.faults();
            // Otherwise this build's findings have yet to arrive, and the faults are merged then.
            if self.is_preview_checked() {
                self.problems.merge(&self.findings.problems, faults);
                if had_faults || !faults.is_empty() {
                    self.findings.annotate(&mut self.project, faults);
                }
            }
            host.ctx.request_repaint();
        }
    }
}
