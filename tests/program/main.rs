//! Tests of the `rea` program as people and scripts run it.

#![allow(clippy::unwrap_used, reason = "helpers of tests should fail loudly too")]

mod calls;
mod command_line;
mod embedding;
mod explore;
mod export;
mod hard_locks;
mod manual;
mod mock_server;
mod modules;
mod packages;
mod routes;
mod sandbox;
mod saves;
mod snippets;
mod together;
