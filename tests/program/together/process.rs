//! A running `rea`, to type at and to listen to.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::Value;

use crate::sandbox::Sandbox;

/// Only a test that fails waits this long.
pub const PATIENCE: Duration = Duration::from_secs(60);

/// Dropping it kills it.
pub struct Process {
    child: Child,
    /// The lock lets threads share a `Host`.
    events: Mutex<Receiver<Value>>,
}

pub struct Host {
    pub process: Process,
    pub address: String,
    pub code: String,
    pub url: String,
}

impl Process {
    fn spawn(mut command: Command) -> Self {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let lines = BufReader::new(child.stdout.take().unwrap()).lines();
        let (to_test, events) = channel();
        let parsed = lines.map_while(|line| serde_json::from_str(&line.ok()?).ok());
        std::thread::spawn(move || parsed.into_iter().try_for_each(|event| to_test.send(event)));
        Self { child, events: Mutex::new(events) }
    }

    pub fn say(&mut self, lines: &str) {
        writeln!(self.child.stdin.as_mut().unwrap(), "{lines}").unwrap();
    }

    /// The next event that has all of `pattern`'s fields.
    #[track_caller]
    pub fn expect(&self, pattern: Value) -> Value {
        let mut passed = Vec::new();
        while let Ok(event) = self.events.lock().unwrap().recv_timeout(PATIENCE) {
            if pattern.as_object().unwrap().iter().all(|(key, value)| event[key] == *value) {
                return event;
            }
            passed.push(event.to_string());
        }
        panic!("expected {pattern}, but there came only:\n{}", passed.join("\n"));
    }

    #[track_caller]
    pub fn reads(&self, text: &str) {
        self.expect(serde_json::json!({ "text": text }));
    }

    #[track_caller]
    pub fn next(&self, event: &str) -> Value {
        self.expect(serde_json::json!({ "event": event }))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        _ = (self.child.kill(), self.child.wait());
    }
}

impl Host {
    /// `arguments` follow `rea serve`. Without a port, it takes any.
    pub fn start(sandbox: &Sandbox, arguments: &str) -> Self {
        let port = if arguments.contains("--port") { "" } else { "--port 0" };
        Self::spawn(sandbox.command(&format!("serve --json {port} {arguments}")))
    }

    /// `command` is `rea serve --json`.
    pub fn spawn(command: Command) -> Self {
        let process = Process::spawn(command);
        let hosting = process.next("hosting");
        let text = |value: &Value| value.as_str().unwrap().to_owned();
        let (address, code) = (text(&hosting["addresses"][0]), text(&hosting["code"]));
        Self { address, code, url: text(&hosting["url"]), process }
    }

    /// The arguments with which `name` joins.
    pub fn invitation(&self, name: &str) -> String {
        format!("play --json --join {} --code {} --name {name}", self.address, self.code)
    }

    pub fn reader(&self, sandbox: &Sandbox, name: &str) -> Process {
        Process::spawn(sandbox.command(&self.invitation(name)))
    }

    pub fn quit(mut self) {
        self.process.say("quit");
        assert!(self.process.child.wait().unwrap().success());
    }
}
