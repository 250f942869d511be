//! The map's toolbar, and the commands that change only what it shows.

use egui::Ui;
use rea_analysis::map::{Content, Group};
use rea_engine::source::Severity;
use rea_store::write_over_its_kind;

use super::chart::{Arrangement, Chart};
use super::{Aim, MapEvent, MapView, svg};
use crate::app::command::{Command, MapCommand};
use crate::app::file_dialogs::FileKind;
use crate::app::host::Host;
use crate::app::theme::map;
use crate::app::widgets::flat_button;
use crate::app::work::Task;

impl MapView {
    pub fn allows(&self, command: MapCommand) -> bool {
        let Some(chart) = &self.chart else { return false };
        let is_hidden = self.selected.map(|scene| chart.group(chart.folded.boxes[scene]).is_some());
        let is_missing = self.selected().is_some_and(|(_, scene)| scene.is_missing);
        let is_named = self.selected().is_some_and(|(_, scene)| scene.key.is_some());
        match command {
            MapCommand::AddChoice => is_hidden.is_some() && !is_missing,
            MapCommand::Rename => is_named,
            MapCommand::Delete => is_hidden == Some(false) && is_named,
            MapCommand::Edit => is_hidden.is_some(),
            MapCommand::Fold => self.group_to_fold(chart).is_some(),
            MapCommand::Unfold => is_hidden == Some(true),
            MapCommand::UnfoldAll => chart.has_folds() || chart.arrangement.columns > 1,
            MapCommand::Export => self.exporting.is_none(),
            MapCommand::NewScene | MapCommand::Fit | MapCommand::ZoomIn | MapCommand::ZoomOut => {
                true
            }
        }
    }

    /// The nearest chapter or file around the selected box, or else the nearest run of scenes.
    fn group_to_fold<'a>(&self, chart: &'a Chart) -> Option<&'a Group> {
        let (groups, scene) = (&chart.source.groups, self.selected?);
        let own = chart.group(chart.folded.boxes[scene]).map_or(usize::MAX, |group| group.depth);
        let around = groups.around(scene).map(|group| &groups.all[group]);
        around.filter(|group| group.depth < own).min_by_key(|group| group.is_run)
    }

    pub fn handle(&mut self, command: MapCommand, host: &Host) {
        let Some(chart) = self.chart.clone() else { return };
        match command {
            MapCommand::Fold => {
                if let Some(group) = self.group_to_fold(&chart) {
                    self.arrangement.folds.set(group, true);
                    self.aim = Some(Aim::Box);
                }
            }
            MapCommand::Unfold => {
                let content = self.selected.map(|it| chart.folded.contents[chart.folded.boxes[it]]);
                if let Some(Content::Group(group)) = content {
                    self.arrangement.folds.open(&chart.source.groups, group);
                    self.arrangement.columns = 1;
                    self.aim = Some(Aim::Box);
                }
            }
            MapCommand::UnfoldAll => {
                self.arrangement = Arrangement::default();
                self.aim = Some(Aim::Box);
            }
            MapCommand::Fit => {
                self.wants_fit = true;
                self.aim = Some(Aim::Whole);
            }
            MapCommand::ZoomIn => self.camera.zoom_by(map::ZOOM_STEP, None),
            MapCommand::ZoomOut => self.camera.zoom_by(1.0 / map::ZOOM_STEP, None),
            MapCommand::Export => self.export(&chart, host),
            MapCommand::NewScene
            | MapCommand::AddChoice
            | MapCommand::Edit
            | MapCommand::Rename
            | MapCommand::Delete => {}
        }
    }

    pub fn start_search(&mut self) {
        self.search.wants_focus = true;
    }

    pub(super) fn toolbar(&mut self, ui: &mut Ui) {
        use MapCommand::{Export, Fit, NewScene, UnfoldAll, ZoomIn, ZoomOut};
        let Some(chart) = self.chart.clone() else { return };
        let tools: &[_] = match ui.available_width() >= map::WIDE_TOOLBAR {
            true => &[Export, Fit, ZoomIn, ZoomOut, UnfoldAll, NewScene],
            false => &[Fit, NewScene],
        };
        for &command in tools {
            if (command != UnfoldAll || self.allows(command))
                && ui.add_enabled(self.allows(command), flat_button(command.label())).clicked()
            {
                self.events.push(MapEvent::Command(command));
            }
        }
        if let Some(scene) = self.search.ui(ui, &chart.source.story) {
            self.aim = Some(Aim::Found(scene));
        }
    }

    /// The picture is of every scene, however the map is folded.
    fn export(&mut self, chart: &Chart, host: &Host) {
        let (dialogs, source) = (host.platform.dialogs.clone(), chart.source.clone());
        self.exporting = Some(Task::spawn(&host.ctx, move || {
            let Some(path) = dialogs.choose(FileKind::NewMap, None)? else { return Ok(None) };
            let picture = svg::Picture(&Chart::new(source, Arrangement::default())).to_string();
            write_over_its_kind(&path, picture.as_bytes(), "<svg", "a map")
                .map_err(|cause| format!("cannot write {}: {cause}", path.display()))?;
            Ok(Some(path.display().to_string()))
        }));
    }

    /// Tells how an export went, whether or not the map is still on show.
    pub fn report(&mut self, host: &mut Host) {
        if let Some(path) = host.notices.take_result(&mut self.exporting).flatten() {
            host.notices.tell(Severity::Info, &format!("The map is saved as {path}"));
        }
    }
}
