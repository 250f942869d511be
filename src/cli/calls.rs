//! A story's external calls, in the terminal.

use rea_analysis::typed_reply;
use rea_engine::program::{Name, Value};
use rea_engine::runtime::{Action, Reading, World};
use rea_net::fetch;
use rustc_hash::FxHashSet;

use super::tell;

#[derive(clap::Args)]
pub struct StandIns {
    /// Answer the story's calls to ALIAS with this, in place of making them
    #[arg(long = "reply", value_name = "ALIAS=JSON", value_parser = stand_in)]
    replies: Vec<(Name, Value)>,
}

fn stand_in(written: &str) -> Result<(Name, Value), String> {
    let (alias, json) = written.split_once('=').ok_or("write it like weather={\"temp\":21}")?;
    Ok((alias.into(), typed_reply(json)?))
}

impl StandIns {
    pub fn apply_to(&self, world: &mut World) {
        for (alias, reply) in &self.replies {
            world.stand_ins.insert(alias.clone(), reply.clone());
        }
    }
}

pub struct Caller {
    is_allowed: bool,
    /// The aliases that the reader has been told were not called.
    refused: FxHashSet<Name>,
}

impl Caller {
    pub fn new(is_allowed: bool) -> Self {
        Self { is_allowed, refused: FxHashSet::default() }
    }

    /// The answer to the call that `reading` waits for, if it does. It blocks while calling.
    pub fn answer(&mut self, reading: &Reading) -> Option<Action> {
        let (request, details) = (reading.request()?, &reading.program().details);
        if self.is_allowed {
            return Some(Action::Reply(fetch(details, request)));
        }
        if let Ok(endpoint) = request.endpoint(details)
            && self.refused.insert(endpoint.alias.clone())
        {
            tell(&format!("rea: the story may call {endpoint} only with --allow-network"));
        }
        Some(Action::Reply(Value::Undefined))
    }
}
