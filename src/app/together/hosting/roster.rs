//! Who is in the group, with those whom the others wait for at the top.

use egui::{Align, Button, Frame, Layout, Panel, RichText, Sense, TextStyle, Ui, UiBuilder};
use egui::{WidgetInfo, vec2};
use rea_engine::runtime::MeetingKind;
use rea_net::{Attendance, HostCommand, Overview, ReaderView};

use super::HostScreen;
use super::dialogs::Dialog;
use crate::app::theme::{self, desk, group};
use crate::app::together::parts;
use crate::app::widgets;

const HANDING_OVER: &str = "The next device that gives the reader’s name gets their seat.";

enum Press {
    Remove,
    HandOver,
}

impl HostScreen {
    pub(super) fn roster(&mut self, ui: &mut Ui) {
        let overview = &*self.overview;
        let foot = Panel::bottom("door").resizable(false);
        foot.frame(Frame::NONE.inner_margin(desk::BANNER_MARGIN)).show(ui, |ui| {
            let mut admits = overview.admits_newcomers;
            let is_held = |it: &&ReaderView| it.attendance != Attendance::Here && !it.is_seat_open;
            if overview.readers.iter().filter(is_held).count() > 1
                && ui.button("Hand over all empty seats").on_hover_text(HANDING_OVER).clicked()
            {
                self.server.order(HostCommand::HandOver(None));
            }
            if ui.checkbox(&mut admits, "Let new readers in").changed() {
                self.server.order(HostCommand::AdmitNewcomers(admits));
            }
        });
        let here = overview.readers.iter().filter(|it| it.attendance == Attendance::Here).count();
        widgets::header(ui, &format!("{} here", parts::readers(here)), |_| {});
        let mut readers = overview.readers.clone();
        let is_voting = overview.open.iter().any(|tally| tally.kind == MeetingKind::Vote);
        readers
            .iter_mut()
            .for_each(|it| it.is_awaited &= !is_voting || self.secrecy.shows_voters());
        readers.sort_by_key(|it| {
            (it.attendance != Attendance::Away, !it.is_awaited, it.attendance != Attendance::Here)
        });
        widgets::list(ui, "readers", group::ROSTER_ROW, readers.len(), |ui, index| {
            let name = readers[index].name.clone();
            match row(ui, &readers[index], overview) {
                Some(Press::Remove) => self.dialog = Some(Dialog::Remove(name)),
                Some(Press::HandOver) => self.server.order(HostCommand::HandOver(Some(name))),
                None => {}
            }
        });
    }
}

/// What the host should know of them, if anything.
fn state(reader: &ReaderView, overview: &Overview) -> Option<&'static str> {
    let is_open = |kind| overview.open.iter().any(|tally| tally.kind == kind);
    Some(match reader.attendance {
        _ if reader.is_seat_open => "open to any device",
        Attendance::Away if overview.status.has_begun => "dropped",
        Attendance::Away => "not here yet",
        Attendance::LeftOut => "left",
        Attendance::Here if reader.has_ended => "finished",
        Attendance::Here if !reader.is_awaited => return None,
        Attendance::Here if is_open(MeetingKind::Vote) => "still to vote",
        Attendance::Here if is_open(MeetingKind::Race) => return None,
        Attendance::Here => "still to arrive",
    })
}

fn row(ui: &mut Ui, reader: &ReaderView, overview: &Overview) -> Option<Press> {
    let (palette, size) = (theme::palette(ui.ctx()), vec2(ui.available_width(), group::ROSTER_ROW));
    let (rect, response) = ui.allocate_exact_size(size, Sense::hover());
    let role = parts::role_name(&overview.roles, reader.role.as_ref());
    let scene = Some(reader.scene.to_string()).filter(|scene| !scene.is_empty());
    let details = Vec::from_iter(role.into_iter().chain(scene)).join(" · ");
    let state = state(reader, overview);
    response.widget_info(|| {
        let words = [&*reader.name, &details, state.unwrap_or_default()];
        let words = Vec::from_iter(words.into_iter().filter(|it| !it.is_empty()));
        WidgetInfo::labeled(egui::Role::ListItem, true, words.join(", "))
    });

    let inside = rect.shrink2(vec2(desk::INSET, desk::ROW_MARGIN));
    let (upper, lower) = inside.split_top_bottom_at_fraction(group::NAME_SHARE);
    let upper = if details.is_empty() { inside } else { upper };
    let line = UiBuilder::new().max_rect(upper).layout(Layout::right_to_left(Align::Center));
    let mut line = ui.new_child(line);
    line.spacing_mut().button_padding = vec2(desk::TOOL_PADDING.x, 0.0);
    line.spacing_mut().interact_size.y = 0.0;
    let remove = line.add(Button::new(RichText::new("×").weak()).frame_when_inactive(false));
    let remove = remove.accessible_name(format!("Remove {}", reader.name));
    let hands_over = reader.attendance != Attendance::Here && !reader.is_seat_open && {
        let button = line.add(Button::new(RichText::new("Hand over").small()));
        let button = button.accessible_name(format!("Hand over the seat of {}", reader.name));
        button.on_hover_text(HANDING_OVER).clicked()
    };
    if let Some(state) = state {
        let color = match reader.attendance {
            Attendance::Away => palette.warning,
            _ if reader.is_awaited => palette.accent,
            _ => palette.faint_ink,
        };
        line.label(RichText::new(state).small().color(color));
    }
    let ink = if reader.attendance == Attendance::Here { palette.ink } else { palette.faint_ink };
    widgets::line(ui, line.available_rect_before_wrap(), &reader.name, TextStyle::Body, ink);
    widgets::line(ui, lower, &details, TextStyle::Small, palette.faint_ink);
    let removes = remove.on_hover_text("Remove from the group").clicked();
    removes.then_some(Press::Remove).or(hands_over.then_some(Press::HandOver))
}
