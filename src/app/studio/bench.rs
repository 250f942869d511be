//! What the benchmarks need to reach in the studio.

use rea_engine::runtime::{Action, Reading};

use super::Studio;
use crate::app::stage::Stage;

impl Studio {
    pub fn reading(&self) -> Option<&Reading> {
        self.preview.stage().map(Stage::reading)
    }

    pub fn ask_for(&mut self, action: Action) {
        self.preview.ask_for(action);
    }

    pub fn has_map(&self) -> bool {
        self.map.view.is_charted()
    }
}
