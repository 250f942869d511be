//! Turns what the reader types into requests to the host.

use ecow::EcoString;
use rea_analysis::RouteLine;
use rea_engine::runtime::{Prompt, Reading};
use rea_net::Guest;

use super::GuestPlayer;
use crate::cli::play::misfit;
use crate::cli::{Failure, first_word, tell};

impl GuestPlayer {
    /// Whether the story is ready for `line`. Piped lines are held back until it is.
    pub(super) fn can_take(&self, line: &str) -> bool {
        if let Some(slide) = &self.status.slide {
            return slide.is_open && self.voted_on != Some(slide.number);
        }
        let is_held = |it: &Reading| matches!(it.prompt(), Some(Prompt::Wait { .. }));
        match line.split_whitespace().next().unwrap_or_default() {
            ":agree" | ":refuse" => self.status.motion.as_ref().is_some_and(|motion| motion.asks),
            ":restore" => !self.status.checkpoints.is_empty(),
            "" => !self.waits_for_others(),
            word if word.starts_with(':') => self.session.is_some(),
            _ => !self.waits_for_others() && !self.reading().is_some_and(is_held),
        }
    }

    pub(super) fn take_line(&mut self, guest: &mut Guest) -> Result<(), Failure> {
        let line = self.lines.pop_front().unwrap_or_default();
        self.lines_taken += 1;
        match self.follow(line.trim(), guest) {
            Err(reason) if self.at_keyboard => tell(&reason),
            Err(reason) => return Err(misfit(self.lines_taken, &line, &reason)),
            Ok(()) => {}
        }
        Ok(())
    }

    fn follow(&mut self, line: &str, guest: &mut Guest) -> Result<(), String> {
        if let Some(slide) = &self.status.slide {
            let mut labels = slide.offers.iter().map(|index| index + 1).zip(slide.options.iter());
            let option = labels.position(|(number, it)| it == line || number.to_string() == line);
            guest.vote(
                option.filter(|_| slide.is_open).ok_or("there is no such option to vote for")?,
            );
            self.voted_on = Some(slide.number);
            return Ok(());
        }
        let session = self.session.as_mut().ok_or("the story has not begun")?;
        let reading = session.reading();
        let (word, rest) = first_word(line);
        match word {
            ":agree" | ":refuse" => guest.consent(word == ":agree"),
            ":react" => {
                let mut offered = reading.group().into_iter().flat_map(|it| &it.reactions);
                let index = offered.position(|it| it == rest);
                guest.react(index.ok_or("there is no such reaction here")?);
            }
            ":restore" => {
                let is_meant = |(_, title): &&(u64, EcoString)| {
                    rest.is_empty() || *title == rest.replace('_', " ")
                };
                let meant = self.status.checkpoints.iter().rfind(is_meant);
                guest.propose_checkpoint(meant.ok_or("there is no such checkpoint")?.0);
            }
            _ => {
                let asked = match RouteLine::parse(line, reading)? {
                    RouteLine::Act(action) => session.act(action),
                    RouteLine::Undo => session.undo(),
                    RouteLine::Nothing => return Ok(()),
                    RouteLine::Save(_) | RouteLine::Load(_) => {
                        return Err("a group is saved by its host".into());
                    }
                };
                asked.map_err(|refusal| refusal.to_string())?;
                session.send(guest);
                self.asked = None;
            }
        }
        Ok(())
    }
}
