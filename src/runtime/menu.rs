//! Options, and the other things that are counted by their place.

use xxhash_rust::xxh3::xxh3_64;

use super::machine::Machine;
use super::random::Random;
use super::state::{Offer, Prompt};
use super::writer::{Gap, trim_end};
use crate::program::{Offset, VaryMode};

impl Machine<'_> {
    pub(super) fn offer(&mut self, mark: u32, body: Offset, echoes: bool, counted: bool) {
        let own = self.state.writer.end_capture();
        let echo = if echoes { self.state.writer.end_capture() } else { Vec::new() };
        let mut label = if echo.is_empty() { own } else { [echo.clone(), own].concat() };
        trim_end(&mut label);
        if let Some(first) = label.first_mut().filter(|first| first.text.starts_with(' ')) {
            first.text = first.text.trim_start().into();
        }
        label.shrink_to_fit();
        self.state.frame.offers.push(Offer { label, echo, mark, body, counted });
    }

    pub(super) fn present_menu(&mut self) {
        let frame = &mut self.state.frame;
        let fallback = frame.fallback.take();
        frame.revisiting = false;
        self.state.options_offered = frame.offers.len();
        if !frame.offers.is_empty() {
            frame.prompt = Some(Prompt::Choice);
        } else if let Some(body) = fallback {
            frame.at.offset = body;
        }
    }

    pub(super) fn choose(&mut self, Offer { echo, mark, body, counted, .. }: Offer) {
        let frame = &mut self.state.frame;
        frame.offers.clear();
        (frame.prompt, frame.at.offset) = (None, body);
        if counted {
            self.state.counters.tally(self.mark(mark));
        }
        self.end_line(Gap::Paragraph);
        for run in echo {
            let finished = self.state.writer.write_run(run);
            self.show_paragraph(finished);
        }
    }

    /// Counts a mark, and gives its count before.
    pub(super) fn tally(&mut self, mark: u32) -> u32 {
        let mark = self.mark(mark);
        match self.state.counters.count(&mark) {
            count @ 1.. if self.state.frame.revisiting => count - 1,
            _ => self.state.counters.tally(mark),
        }
    }

    pub(super) fn vary(&mut self, mark: u32, mode: VaryMode, targets: &[Offset]) {
        let (seen, count) = (self.tally(mark) as usize, targets.len().saturating_sub(1).max(1));
        let index = match mode {
            VaryMode::Stick => seen.min(count - 1),
            VaryMode::Loop => seen % count,
            VaryMode::RunOut => seen.min(count),
            VaryMode::Shuffle => {
                // Each round's order follows from the place and the seed, so it needs no state.
                let place =
                    self.program.mark_name(self.mark(mark)).map(|it| (it.under, it.ordinal));
                let (under, ordinal) = place.unwrap_or_default();
                let round =
                    format!("{} {under} {ordinal} {}", self.state.random.seed, seen / count);
                let mut order: Vec<usize> = (0..count).collect();
                Random::new(xxh3_64(round.as_bytes())).shuffle(&mut order);
                self.state.effort.charge(count as u64);
                order[seen % count]
            }
        };
        if let Some(target) = targets.get(index) {
            self.state.frame.at.offset = *target;
        }
    }
}
