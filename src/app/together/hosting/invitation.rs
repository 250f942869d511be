//! The address and the code: very large before the story begins, and small afterwards.

use egui::{Color32, Frame, Label, Mesh, Panel, Rect, RichText, ScrollArea, Sense, Sides};
use egui::{TextWrapMode, Ui, Vec2, WidgetInfo, vec2};
use qrcode::QrCode;
use rea_net::{Attendance, Overview, Server};

use super::Scale;
use crate::app::theme::{self, desk, group};
use crate::app::together::parts;
use crate::app::widgets;

/// The blank border that a camera needs around a QR code, in its squares.
const QUIET_ZONE: usize = 4;

pub struct Invitation {
    qr: Option<QrCode>,
    address: String,
    /// The computer's addresses on its other networks.
    others: Vec<String>,
    code: String,
    on_network: bool,
}

impl Invitation {
    pub fn of(server: &Server, on_network: bool) -> Self {
        let mut addresses = server.addresses().into_iter().map(|address| address.to_string());
        Self {
            qr: server.url().and_then(|url| QrCode::new(url).ok()),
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
            self.details(ui, scale);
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

    /// How to join, for a room to see.
    pub fn details(&self, ui: &mut Ui, scale: Scale) {
        let how = "Scan this with a phone, or type the address into a browser.";
        ui.label(scale.text(how, group::STRIP_TEXT));
        ui.add_space(scale.of(desk::GAP));
        let typed = |ui: &mut Ui| {
            let accent = theme::palette(ui.ctx()).accent;
            let address = ("Address", &self.address, group::ADDRESS);
            for (label, value, size) in [address, ("Code", &self.code, group::CODE)] {
                ui.add_space(scale.of(desk::GAP));
                let label = ui.label(scale.text(label, group::STRIP_TEXT).weak());
                let value = scale.text(value, size).monospace().color(accent);
                ui.add(Label::new(value).extend()).labelled_by(label.id);
            }
        };
        parts::centred(ui, scale.of(group::INVITATION_WIDTH), |ui| {
            ui.horizontal_top(|ui| {
                self.qr(ui, scale.of(group::QR_SIDE));
                ui.add_space(scale.of(desk::GAP));
                ui.vertical(typed);
            })
        });
        if !self.on_network {
            widgets::warning_label(ui, "Only this computer can join, so phones cannot.");
        } else if !self.others.is_empty() {
            ui.weak(format!("If that address is not found: {}", self.others.join(" or ")));
        }
        ui.weak("In Rea Studio, choose “Join a group…” and type the same.");
    }

    /// Black on white in any theme, and each square a whole number of pixels.
    fn qr(&self, ui: &mut Ui, side: f32) {
        let Some(qr) = &self.qr else { return };
        let (squares, pixel) = (qr.width() + 2 * QUIET_ZONE, 1.0 / ui.pixels_per_point());
        let square = (side / squares as f32 / pixel).floor() * pixel;
        let (place, response) =
            ui.allocate_exact_size(Vec2::splat(square * squares as f32), Sense::hover());
        response
            .widget_info(|| WidgetInfo::labeled(egui::Role::Image, true, "QR code for joining"));
        let mut mesh = Mesh::default();
        mesh.add_colored_rect(place, Color32::WHITE);
        for (index, _) in qr.to_colors().iter().enumerate().filter(|(_, it)| it.select(true, false))
        {
            let [x, y] =
                [index % qr.width(), index / qr.width()].map(|it| (it + QUIET_ZONE) as f32);
            let corner = place.min + square * vec2(x, y);
            mesh.add_colored_rect(Rect::from_min_size(corner, Vec2::splat(square)), Color32::BLACK);
        }
        ui.painter().add(mesh);
    }

    /// Returns whether the host asks to see it large.
    pub fn line(&self, ui: &mut Ui, title: &str) -> bool {
        let (palette, scale) = (theme::palette(ui.ctx()), Scale::within(ui, group::LOBBY));
        let frame = Frame::NONE.fill(palette.desk).inner_margin(desk::BANNER_MARGIN);
        let title = |ui: &mut Ui| {
            widgets::story_label(ui, scale.text(title, group::STRIP_TEXT), TextWrapMode::Truncate)
        };
        let details = |ui: &mut Ui| {
            let enlarges = ui.button("Show the QR code").clicked();
            ui.add_space(desk::GAP);
            for (label, value) in [("Code", &self.code), ("Address", &self.address)] {
                let value = scale.text(value, group::STRIP_TEXT).monospace().color(palette.accent);
                let value = ui.label(value);
                value.labelled_by(ui.label(RichText::new(label).weak()).id);
                ui.add_space(desk::GAP);
            }
            enlarges
        };
        let sides = Sides::new().height(scale.of(group::STRIP_TITLE)).shrink_left();
        let panel = Panel::top("invitation").resizable(false).frame(frame);
        panel.show(ui, |ui| sides.show(ui, title, details).1).inner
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
