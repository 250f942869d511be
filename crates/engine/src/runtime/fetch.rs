//! `fetch`. The machine only asks for an HTTP call; the host makes it.

use std::collections::VecDeque;
use std::sync::Arc;

use ecow::EcoString;
use serde::{Deserialize, Serialize};

use super::builtins::Arguments;
use super::error::RuntimeError;
use super::machine::Machine;
use super::state::Prompt;
use crate::program::{CallSite, Details, Endpoint, Name, Value};
use crate::source::{Code, Suggester, limits};

/// Searching this many cached replies costs one step.
const REPLIES_A_STEP: usize = 8;

/// A call that a story waits for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Request {
    pub alias: Name,
    /// In the order they were written.
    pub params: Vec<(Name, EcoString)>,
}

impl Request {
    /// Its endpoint, if the manifest allows the call. A request from a save may not be allowed.
    pub fn endpoint<'a>(&self, details: &'a Details) -> Result<&'a Endpoint, RuntimeError> {
        let suggester = &mut Suggester::default();
        let endpoint = find_endpoint(details, &self.alias, suggester)?;
        if let Some(flaw) = endpoint.flaw() {
            return Err(RuntimeError::new(Code::BadValue, flaw.message, flaw.hint));
        }
        self.params.iter().try_for_each(|(name, _)| check_parameter(endpoint, name, suggester))?;
        if self.bytes() > limits::CALL_BYTES {
            let message = "this call passes the limit of 8 KB for its parameters";
            return Err(RuntimeError::new(Code::Limit, message, "It was not made. Send less."));
        }
        Ok(endpoint)
    }

    fn bytes(&self) -> usize {
        self.params.iter().map(|(name, value)| name.len() + value.len()).sum()
    }
}

pub fn find_endpoint<'a>(
    details: &'a Details,
    alias: &str,
    suggester: &mut Suggester,
) -> Result<&'a Endpoint, RuntimeError> {
    details.endpoint(alias).ok_or_else(|| {
        let aliases = details.endpoints.iter().map(|it| it.alias.as_str());
        let otherwise = "List it under `allowed_urls` in the manifest, with its `alias` and `url`.";
        let hint = suggester.hint(alias, aliases, otherwise.to_owned());
        let alias: String = alias.chars().take(60).collect();
        let message = format!("the manifest lists no address `{alias}`");
        RuntimeError::new(Code::BadArgument, message, hint)
    })
}

pub fn check_parameter(
    endpoint: &Endpoint,
    name: &Name,
    suggester: &mut Suggester,
) -> Result<(), RuntimeError> {
    if endpoint.params.contains(name) {
        return Ok(());
    }
    let otherwise = "Add it to that address's `params` in the manifest.".to_owned();
    let hint = suggester.hint(name, endpoint.params.iter().map(Name::as_str), otherwise);
    let message = format!("the manifest does not let `{name}` be sent to `{}`", endpoint.alias);
    Err(RuntimeError::new(Code::BadArgument, message, hint))
}

/// Which argument of a `fetch` is the alias: the first if it has no name, else `alias=`.
pub fn alias_position(site: &CallSite) -> Option<usize> {
    site.arguments.first()?.name.as_ref().map_or(Some(0), |_| site.position("alias"))
}

/// The latest replies, which undo does not take back.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Replies(VecDeque<Arc<Exchange>>);

#[derive(Debug, Serialize, Deserialize)]
struct Exchange {
    turn: u32,
    request: Arc<Request>,
    reply: Value,
}

impl Replies {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn get(&self, turn: u32, request: &Request) -> Option<&Value> {
        self.0.iter().rfind(|it| it.turn == turn && *it.request == *request).map(|it| &it.reply)
    }

    pub(super) fn remember(&mut self, turn: u32, request: Arc<Request>, reply: Value) {
        let mut bytes: usize = self.0.iter().map(|it| it.reply.weight()).sum();
        while (self.0.len() >= limits::KEPT_REPLIES
            || bytes + reply.weight() > limits::KEPT_REPLY_BYTES)
            && let Some(oldest) = self.0.pop_front()
        {
            bytes -= oldest.reply.weight();
        }
        self.0.push_back(Arc::new(Exchange { turn, request, reply }));
    }

    pub(super) fn forget(&mut self, alias: &str) {
        self.0.retain(|it| it.request.alias != alias);
    }

    /// Those that a reading at `turn` can use without going back.
    pub(super) fn since(&self, turn: u32) -> Self {
        Self(self.0.iter().filter(|it| it.turn >= turn).cloned().collect())
    }
}

impl Machine<'_> {
    /// If it has to wait for a reply, it returns `undefined`, which `take_reply` later replaces.
    pub(super) fn fetch(&mut self, it: &Arguments) -> Result<Value, RuntimeError> {
        let request = request_of(it)?;
        let (details, looked_at) = (&self.program.details, self.replies.0.len());
        self.state.budget.charge((looked_at / REPLIES_A_STEP + details.endpoints.len()) as u64);
        self.state.budget.charge_bytes(request.bytes());
        request.endpoint(details)?;
        if let Some(reply) = self.replies.get(self.state.choices.turns, &request) {
            return Ok(reply.clone());
        }
        if self.output.consulting > 0 {
            return Ok(Value::Undefined);
        }
        if self.state.budget.calls >= limits::CALLS_BETWEEN_PROMPTS {
            let message = "this passes the limit of 20 external calls between two prompts";
            let hint = "Its value is `undefined` instead. Ask for more in each call.";
            return Err(RuntimeError::new(Code::Limit, message, hint));
        }
        self.state.budget.calls += 1;
        self.state.frame.prompt = Some(Prompt::Fetch(Arc::new(request)));
        Ok(Value::Undefined)
    }

    pub(super) fn take_reply(&mut self, reply: Value) {
        self.state.frame.prompt = None;
        self.pop();
        self.push(reply);
    }
}

fn request_of(it: &Arguments) -> Result<Request, RuntimeError> {
    let misused = || {
        let message = "`fetch` takes an alias, and then only parameters with names";
        RuntimeError::new(Code::BadArgument, message, "Write it like fetch(\"weather\", lat=48).")
    };
    let position = alias_position(it.site).ok_or_else(misused)?;
    let mut request = Request { alias: Name::new(), params: Vec::new() };
    for (index, (argument, value)) in it.site.arguments.iter().zip(&it.values).enumerate() {
        match &argument.name {
            _ if index == position => request.alias = value.to_text()?,
            Some(name) => request.params.push((name.clone(), value.to_text()?)),
            None => return Err(misused()),
        }
    }
    Ok(request)
}
