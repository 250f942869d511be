//! What stands in for a vibration: the edges of the page glow once.

use std::f64::consts::PI;

use egui::{Rect, Sense, Stroke, StrokeKind, Ui};

use crate::app::theme::{self, HAIRLINE, desk};
use crate::app::widgets;

#[derive(Clone, Copy, Default)]
pub enum Pulse {
    #[default]
    Over,
    Due,
    /// When the glow began, by egui's clock.
    Since(f64),
}

impl Pulse {
    pub fn ui(&mut self, ui: &Ui, page: Rect) {
        let now = ui.input(|input| input.time);
        let began = match *self {
            Self::Over => return,
            Self::Due => now,
            Self::Since(began) => began,
        };
        let progress = (now - began) / desk::PULSE_SECONDS;
        if progress >= 1.0 {
            *self = Self::Over;
            return;
        }
        *self = Self::Since(began);
        let edge = page.with_max_y(page.top() + HAIRLINE);
        let region = ui.interact(edge, ui.make_persistent_id("pulse"), Sense::hover());
        widgets::announce_status(&region, "Vibration");
        if theme::look(ui.ctx()).reduces_motion {
            return ui.request_repaint_after_secs(((1.0 - progress) * desk::PULSE_SECONDS) as f32);
        }
        let (color, strength) = (theme::palette(ui.ctx()).accent, (progress * PI).sin() as f32);
        for step in 0..desk::PULSE_WIDTH {
            let fade = (1.0 - f32::from(step) / f32::from(desk::PULSE_WIDTH)).powi(2);
            let pen =
                Stroke::new(HAIRLINE, color.gamma_multiply(desk::PULSE_OPACITY * strength * fade));
            let ring = page.shrink(f32::from(step) * HAIRLINE);
            ui.painter().rect_stroke(ring, 0, pen, StrokeKind::Inside);
        }
        ui.request_repaint();
    }
}
