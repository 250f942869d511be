//! The commands that the machine carries out.

pub mod cards;
pub mod checkpoints;
mod deck;
pub mod events;
pub mod input;
pub mod lock;
mod media;
mod places;
pub mod purse;
mod rules;
mod text;
pub mod timer;
pub mod waiting;

use ecow::eco_format;

use super::builtins::Arguments;
use super::error::RuntimeError;
use super::machine::{Event, Machine};
use super::operators;
use crate::program::{BinaryOp, Command, MediaKind, Value};
use crate::source::{Code, Hint};

type Done = Result<(), RuntimeError>;

/// Checks a literal argument of a command, so that its mistakes are found before the story runs.
pub fn check_literal(command: Command, parameter: &str, value: &Value) -> Done {
    let text = || value.to_text().unwrap_or_default();
    let require = |holds: bool, wanted, example| {
        if holds { Ok(()) } else { Err(RuntimeError::bad_value(text(), wanted, example)) }
    };
    match (command, parameter) {
        (_, "color") => text::parse_color(&text()).map(drop),
        (_, "duration" | "escape" | "timeout" | "interval") => timer::duration(value).map(drop),
        (_, "pattern") if value.as_str().is_some() => {
            operators::compile_regex(&text(), "i").map(drop)
        }
        (Command::Input, "type") => require(
            ["text", "number", "action"].contains(&&*text()),
            "a type of input",
            "\"text\", \"number\" or \"action\"",
        ),
        (Command::Voice, "speed" | "pitch" | "volume" | "pause") => require(
            value.as_i64().is_some_and(|level| (1..=9).contains(&level)),
            "a number from 1 to 9",
            "5",
        ),
        _ => Ok(()),
    }
}

fn unknown(kind: &str, name: &str, hint: Hint) -> RuntimeError {
    RuntimeError::new(Code::UnknownName, format!("there is no {kind} `{name}`"), hint)
}

impl Machine<'_> {
    pub(super) fn run_command(&mut self, command: Command, it: &Arguments) -> Done {
        use Command::*;
        match command {
            Image => self.show_media(MediaKind::Image, it)?,
            Audio => self.show_media(MediaKind::Audio, it)?,
            Video => self.show_media(MediaKind::Video, it)?,
            Stop => self.stop_sound(it.name("name")),
            Vibrate => self.emit_cue(Event::Pulse),

            Color | Hint | StoryLink | Target | Voice | Label => self.wrap(command, it),
            Replace => self.replace_label(it.text("id")?, it.text("text")?),
            Cycle => self.write_cycle(it)?,
            Button => self.write_button(it)?,
            Verbs => self.state.display.verbs = it.get("verbs").clone(),

            Executed => {
                let name = it.text("name")?;
                let count = eco_format!("{name}.executed.count");
                let before = self.lookup(&count).unwrap_or_default();
                let after = operators::apply(BinaryOp::Increase, &before, &Value::Int(1))?;
                self.assign(&count, &[], after);
                let last_time = eco_format!("{name}.executed.last_time");
                self.assign(&last_time, &[], self.world.get("time").into());
            }
            Trigger => self.trigger(&it.name("event").unwrap_or_default(), events::details_of(it)?),
            Accepts => {
                let accepted = self.accepts(it);
                self.push_result(accepted.map(Value::from));
            }
            StartChapter => self.start_chapter(),
            EndChapter => self.end_chapter(),
            ShowState => self.show_state(&it.text("machine")?),
            Transition => {
                let machine = it.text("machine")?;
                let variable = eco_format!("{machine}.state");
                self.note_change(&variable);
                self.state.variables.insert(variable, it.get("state").clone());
                self.show_state(&machine);
            }
            Checkpoint if self.group().is_some() => self.keep_group_checkpoint(it.name("name")),
            Restore if self.group().is_some() => self.ask_to_restore(it),
            Checkpoint => self.keep_checkpoint(it.name("name")),
            Restore => self.restore_named(it.name("name"))?,
            AllowSaving => self.state.permissions.saving_off = !it.get("enabled").is_truthy(),
            AllowUndo => {
                let lock = self.enclosing_locks().next();
                self.state.permissions.undo_off = !it.get("enabled").is_truthy();
                self.state.permissions.undo_off_inside = lock;
            }

            Card => self.write_card(&it.text("prefix")?, it.text("id")?),
            Give | Take => self.move_cards(it, command == Give)?,
            Play => self.card_hook(&self.card_named(it), "use"),
            Earn | Spend => self.move_coins(it, command == Earn)?,
            Coins => self.state.purse.configure(it)?,
            Deck => self.deal(it)?,

            Input | Scan | Nfc | Listen | Capture => self.ask_for_input(command, it)?,
            Timer => self.start_timer(it)?,
            EndTimer => self.state.clock.timer = None,

            AskLock => self.ask_lock(it)?,
            LockIsOpen => self.push(self.lock_is_open(it)),
            Wait => self.hold(it),
            EndWait => self.stop_waiting(),
            StartThreads => self.start_threads(it.get("threads")),
            NextThread => self.next_thread(),
            ReachWaypoint => self.reach_waypoint(it.text("id")?),
            FinishRoute => self.push(self.finishes_route(it)),

            Member => self.push(self.member(it)),
            SetMember => self.set_member(it)?,
            Queue => self.queue_reaction(it)?,
            RunReactions => self.run_reactions(),

            HasRole => self.push(it.get("role").as_str().is_some_and(|role| self.has_role(role))),
            InGroup => self.push(self.group().is_some()),
            Vote | Race => self.open_poll(command, it),
            // In a group, the verdict has set these.
            Voted | Raced if self.group().is_some() => {}
            Voted => self.note_vote(self.state.choices.last_choice.clone().into(), false),
            Raced => self.state.variables.insert("race.winner".into(), self.reader_name()),
            LostRace => {
                let lost = std::mem::take(&mut self.state.frame.lost_race);
                self.push(lost);
            }
            Claim => self.claim(it),
            FinishClaim => self.finish_claim(it),
            Tell => self.tell(it),
            GatherReaders => self.gather(it),
            Synchronize => self.synchronize(it)?,
            Presence => self.show_presence(),
            React => self.offer_reactions(it),
            WasSensed => self.push(self.state.frame.sensed.is_some()),
            IsNear => self.push(self.is_near(it)),
            AnnounceRoute => self.announce_route(it.text("id")?),
            PassRoute => self.pass_route(&it.text("id")?),
            SavedAt => self.push(self.saved_at(it.name("name"))),
        }
        Ok(())
    }
}
