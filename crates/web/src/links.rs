//! Encrypts the page's connections to a group's host. `page/group/link.ts` owns their sockets, and
//! has the same numbers for the steps and the replies.

use std::collections::BTreeMap;

use rea_net::Code;
use rea_net::link::{Dialing, LinkError, Opener, Proving, Sealer};
use rea_net::protocol::LARGEST_UPDATE;

use crate::player::Shelf;

/// With a seed, and then the code.
const DIAL: u32 = 0;
/// With a frame from the host.
const HEAR: u32 = 1;
/// Like `HEAR`, but a message goes to the reader's seat and not to the page.
const FOLLOW: u32 = 2;
/// With a message for the host.
const SAY: u32 = 3;

/// A reply is one of these, and then what it says.
#[repr(u8)]
enum Reply {
    Nothing,
    /// Frames, each after its length as four bytes, lowest first.
    Send,
    Open,
    Message,
    /// Why the connection has failed, for good or for now.
    Refused,
    Lost,
}

enum Link {
    Dialing(Box<Dialing>),
    Proving(Box<Proving>),
    Open(Sealer, Opener),
}

#[derive(Default)]
pub struct Links(BTreeMap<u32, Link>);

impl Reply {
    fn with(self, contents: &[u8]) -> Vec<u8> {
        [&[self as u8], contents].concat()
    }
}

fn send(frames: impl IntoIterator<Item = Vec<u8>>) -> Vec<u8> {
    let measured = frames.into_iter().flat_map(|it| [(it.len() as u32).to_le_bytes().into(), it]);
    Reply::Send.with(&Vec::from_iter(measured).concat())
}

impl Links {
    /// Any step but those above closes the connection, and so does a failure.
    pub fn answer(
        &mut self,
        step: u32,
        id: u32,
        input: &[u8],
        shelf: Option<&mut Shelf>,
    ) -> Vec<u8> {
        let outcome = match (step, self.0.remove(&id), input.split_first_chunk()) {
            (DIAL, _, Some((seed, code))) => match String::from_utf8_lossy(code).parse::<Code>() {
                Ok(code) => {
                    let (dialing, frame) = Dialing::start(&code, *seed);
                    Ok((Link::Dialing(dialing.into()), send([frame])))
                }
                Err(reason) => return Reply::Refused.with(reason.as_bytes()),
            },
            (HEAR | FOLLOW | SAY, Some(link), _) => link.take(step, input, shelf),
            _ => return Reply::Nothing.with(&[]),
        };
        match outcome {
            Ok((link, reply)) => {
                self.0.insert(id, link);
                reply
            }
            Err(error @ LinkError::WrongCode) => Reply::Refused.with(error.to_string().as_bytes()),
            Err(error) => Reply::Lost.with(error.to_string().as_bytes()),
        }
    }
}

impl Link {
    fn take(
        self,
        step: u32,
        input: &[u8],
        shelf: Option<&mut Shelf>,
    ) -> Result<(Self, Vec<u8>), LinkError> {
        Ok(match self {
            Self::Dialing(dialing) => {
                let (proving, frame) = dialing.prove(input)?;
                (Self::Proving(proving.into()), send([frame]))
            }
            Self::Proving(proving) => {
                let (sealer, opener) = proving.finish(input)?;
                (Self::Open(sealer, opener), Reply::Open.with(&[]))
            }
            Self::Open(mut sealer, opener) if step == SAY => {
                let frames = sealer.seal(input).collect::<Result<Vec<_>, _>>()?;
                (Self::Open(sealer, opener), send(frames))
            }
            Self::Open(sealer, mut opener) => {
                let reply = match (opener.open(input, LARGEST_UPDATE)?, shelf) {
                    (Some(message), Some(shelf)) if step == FOLLOW => {
                        shelf.hear(message)?;
                        Reply::Message.with(&[])
                    }
                    (Some(message), _) => Reply::Message.with(&message),
                    (None, _) => Reply::Nothing.with(&[]),
                };
                (Self::Open(sealer, opener), reply)
            }
        })
    }
}
