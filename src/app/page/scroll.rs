//! Where the view is. It holds still while rows change height, and glides when sent somewhere.

use egui::Ui;
use egui::emath::easing;
use egui::scroll_area::ScrollAreaOutput;

use super::rows::{Anchor, Row, Rows};
use super::transcript::Splice;

/// A move to `goal`. Once there it keeps the view there, as pictures load and the window is
/// resized, until the reader scrolls or the text changes.
struct Glide {
    goal: Anchor,
    /// The time it began, and how far from the goal.
    start: Option<(f64, f32)>,
    arrived: bool,
}

#[derive(Default)]
pub struct Scroll {
    position: f32,
    furthest: f32,
    destination: f32,
    glide: Option<Glide>,
    has_been_shown: bool,
    /// Whether the view has been sent or scrolled somewhere since this was last taken.
    pub has_moved: bool,
}

impl Scroll {
    pub fn position(&self) -> f32 {
        self.position
    }

    pub fn content_height(&self, view_height: f32) -> f32 {
        self.furthest + view_height
    }

    /// Where the view will come to rest.
    pub fn destination(&self) -> f32 {
        if self.glide.is_some() { self.destination } else { self.position }
    }

    pub fn glide_to(&mut self, goal: Anchor) {
        self.glide = Some(Glide { goal, start: None, arrived: false });
        self.has_moved = true;
    }

    /// Keeps the view at `goal`, which is where it was before the text was set differently.
    pub fn hold_at(&mut self, goal: Anchor) {
        self.glide = Some(Glide { goal, start: None, arrived: true });
    }

    pub fn follow(&mut self, splice: &Splice) {
        self.glide.take_if(|glide| glide.arrived);
        if let Some(glide) = &mut self.glide
            && glide.goal.row > splice.removed.start
        {
            glide.goal.row = splice.follow(glide.goal.row);
        }
    }

    /// Decides this frame's position, and measures the rows near it. `tail` is the height of
    /// what follows the rows.
    pub fn settle(
        &mut self,
        ui: &Ui,
        mut anchor: Anchor,
        tail: f32,
        rows: &mut Rows,
        mut measure: impl FnMut(&Row) -> f32,
    ) {
        let view = ui.available_height();
        let natural_end = |rows: &Rows| (rows.end() + tail - view).max(0.0);

        if let Some(glide) = &mut self.glide {
            rows.measure_around(glide.goal, view, &mut measure);
            self.destination = rows.position_of(glide.goal).clamp(0.0, natural_end(rows));
            let now = ui.input(|input| input.time);
            // A long way is skipped rather than flashed past.
            let away = (rows.position_of(anchor) - self.destination).clamp(-view, view);
            let (began, distance) = *glide.start.get_or_insert((now, away));
            let elapsed = (now - began) as f32;
            let duration = ui.style().scroll_animation.duration.max;
            glide.arrived |= elapsed >= duration || distance.abs() < 1.0 || !self.has_been_shown;
            let mut position = self.destination;
            if !glide.arrived {
                position += distance * (1.0 - easing::cubic_out(elapsed / duration));
                ui.request_repaint();
            }
            anchor = rows.anchor_at(position);
        }
        rows.measure_around(anchor, view, &mut measure);

        // If the page gets shorter, the view stays put until two thirds of it would be blank.
        let wanted = rows.position_of(anchor);
        let held = wanted.min(rows.end() - view / 3.0);
        self.furthest = natural_end(rows).max(held);
        self.position = wanted.clamp(0.0, self.furthest);
        if self.position != wanted {
            rows.measure_around(rows.anchor_at(self.position), view, &mut measure);
        }
        self.has_been_shown = true;
    }

    /// Reads back the position, which the wheel, the scroll bar or the focus may have changed.
    pub fn note_where_it_went<R>(&mut self, output: &ScrollAreaOutput<R>) {
        let furthest = (output.content_size.y - output.inner_rect.height()).max(0.0);
        let position = output.state.clamped_offset().y;
        if (position - self.position.min(furthest)).abs() > 0.01 {
            self.glide = None;
            self.has_moved = true;
        }
        self.position = position;
    }
}
