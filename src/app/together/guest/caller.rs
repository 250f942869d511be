//! Who answers the external calls of a reader's story. The host makes none.

use egui::Ui;
use rea_engine::runtime::{Action, Reading, World};
use rea_engine::session::{Connection, Remote};
use rea_net::Guest;

use crate::app::calls::Calls;
use crate::app::host::Host;

pub enum Caller {
    /// The reader's own computer, if they consent.
    Reader(Calls),
    /// The replies that a writer has set, so that a preview calls nothing.
    StandIns(Box<World>),
}

impl Caller {
    pub fn for_reader(guest: &Guest, host: &Host) -> Self {
        Self::Reader(Calls::new(&guest.book().story.key, host))
    }

    pub fn ui(
        &mut self,
        ui: &mut Ui,
        reading: &Reading,
        guest: &Guest,
        host: &mut Host,
    ) -> Option<Action> {
        // The reading stays at a call until the host echoes the reply, so do not call again.
        if reading.request().is_some()
            && (guest.awaits_host() || *guest.connection() != Connection::Up)
        {
            return None;
        }
        match self {
            Self::Reader(calls) => calls.ui(ui, reading, host),
            Self::StandIns(world) => Some(Action::Reply(world.stand_in(&reading.request()?.alias))),
        }
    }
}
