//! The address and the code: very large before the story begins, and small afterwards.

use egui::{Frame, Label, Panel, RichText, ScrollArea, Sides, TextWrapMode, Ui};
use rea_net::{Attendance, Overview, Server, USUAL_PORT};

use super::Scale;
use crate::app::theme::{self, desk, group};
use crate::app::widgets;

pub struct Invitation {
    address: String,
    /// The computer's addresses on its other networks.
    others: Vec<String>,
    code: String,
    on_network: bool,
}

impl Invitation {
    pub fn of(server: &Server, on_network: bool) -> Self {
        let mut addresses = server.addresses().into_iter().map(|address| match address.port() {
            USUAL_PORT => address.ip().to_string(),
            _ => address.to_string(),
        });
        Self {
            address: addresses.next().unwrap_or_default(),
            others: addresses.collect(),
            code: server.code().map(ToString::to_string).unwrap_or_default(),
            on_network,
        }
    }

    /// Returns whether the host begins the story.
    pub fn lobby(&self, ui: &mut Ui, title: &str, overview: &Overview, scale: Scale) -> bool {
        let spare = ui.available_height() - scale.of(group::LOBBY.y);
        let column = |ui: &mut Ui| {
            ui.add_space(spare.max(0.0) / 2.0 + scale.of(desk::GAP));
            widgets::story_label(ui, scale.title(title), TextWrapMode::Truncate);
            let how = "Open Rea Studio, choose “Join a group…”, and type:";
            ui.label(scale.text(how, group::STRIP_TEXT));
            let accent = theme::palette(ui.ctx()).accent;
            let address = ("Address", &self.address, group::ADDRESS);
            for (label, value, size) in [address, ("Code", &self.code, group::CODE)] {
                ui.add_space(scale.of(desk::GAP));
                let label = ui.label(scale.text(label, group::STRIP_TEXT).weak());
                let value = scale.text(value, size).monospace().color(accent);
                ui.add(Label::new(value).extend()).labelled_by(label.id);
            }
            if !self.on_network {
                ui.weak("Only windows on this computer can join.");
            } else if !self.others.is_empty() {
                ui.weak(format!("If that address is not found: {}", self.others.join(" or ")));
            }
            ui.add_space(scale.of(desk::GAP));
            let has_readers = overview.readers.iter().any(|it| it.attendance == Attendance::Here);
            let begin = ui.add_enabled(has_readers, |ui: &mut Ui| large_button(ui, "Begin", scale));
            let hint =
                if has_readers { "Others can still join later." } else { "Nobody is here yet." };
            ui.weak(hint);
            begin.clicked()
        };
        let area = ScrollArea::vertical().id_salt("lobby").auto_shrink(false);
        area.show(ui, |ui| ui.vertical_centered(column).inner).inner
    }

    pub fn line(&self, ui: &mut Ui, title: &str) {
        let (palette, scale) = (theme::palette(ui.ctx()), Scale::within(ui, group::LOBBY));
        let frame = Frame::NONE.fill(palette.desk).inner_margin(desk::BANNER_MARGIN);
        let title = |ui: &mut Ui| {
            widgets::story_label(ui, scale.text(title, group::STRIP_TEXT), TextWrapMode::Truncate)
        };
        let details = |ui: &mut Ui| {
            for (label, value) in [("Code", &self.code), ("Address", &self.address)] {
                let value = scale.text(value, group::STRIP_TEXT).monospace().color(palette.accent);
                let value = ui.label(value);
                value.labelled_by(ui.label(RichText::new(label).weak()).id);
                ui.add_space(desk::GAP);
            }
        };
        let sides = Sides::new().height(scale.of(group::STRIP_TITLE)).shrink_left();
        let panel = Panel::top("invitation").resizable(false).frame(frame);
        panel.show(ui, |ui| sides.show(ui, title, details));
    }
}

fn large_button(ui: &mut Ui, label: &str, scale: Scale) -> egui::Response {
    let shown = ui.scope(|ui| {
        ui.style_mut().override_font_id =
            Some(egui::FontId::proportional(scale.of(group::STRIP_TEXT)));
        ui.spacing_mut().button_padding = theme::shelf::LARGE_BUTTON_PADDING * scale.0;
        widgets::primary(ui, label)
    });
    shown.inner
}
