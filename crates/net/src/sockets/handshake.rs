//! The handshake. SPAKE2 turns the short code into a key in a way that gives an eavesdropper
//! nothing to test guesses on, and Noise (`NNpsk0`, over X25519) proves that both have that key.

use std::net::IpAddr;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use snow::{Builder, HandshakeState};
use spake2::{Ed25519Group, Identity, Password, Spake2};
use tokio::net::TcpStream;
use tokio::time::timeout;

use super::channel::{Channel, LinkError, read_frame, write_frame};
use super::guesses::Guesses;
use crate::invitation::{Code, Invitation};

const NOISE: &str = "Noise_NNpsk0_25519_ChaChaPoly_SHA256";
const PROLOGUE: &[u8] = b"rea-together 1";
const LARGEST_FRAME: usize = 64;
const TIMEOUT: Duration = Duration::from_secs(8);

/// What the host's last frame of the handshake starts with.
const WELCOME: u8 = 0;
const WRONG_CODE: u8 = 1;
const TOO_MANY_GUESSES: u8 = 2;

pub struct Acceptor {
    code: Code,
    /// By address, and for all addresses together, since one person may have many.
    guesses: Mutex<(Guesses<IpAddr>, Guesses<()>)>,
}

fn identities() -> (Identity, Identity) {
    (Identity::new(b"rea reader"), Identity::new(b"rea host"))
}

fn noise(
    pake: Spake2<Ed25519Group>,
    theirs: &[u8],
    is_host: bool,
) -> Result<HandshakeState, LinkError> {
    let key = pake.finish(theirs).ok().and_then(|key| <[u8; 32]>::try_from(key).ok());
    let key = key.ok_or(LinkError::Garbled)?;
    let builder = Builder::new(NOISE.parse()?).prologue(PROLOGUE)?.psk(0, &key)?;
    Ok(if is_host { builder.build_responder()? } else { builder.build_initiator()? })
}

fn next_message(noise: &mut HandshakeState) -> Result<Vec<u8>, LinkError> {
    let mut message = [0; LARGEST_FRAME];
    let length = noise.write_message(&[], &mut message)?;
    Ok(message[..length].to_vec())
}

impl Acceptor {
    pub fn new(code: Code) -> Self {
        let each = Guesses::new(5, Duration::from_secs(10));
        Self { code, guesses: Mutex::new((each, Guesses::new(200, Duration::from_secs(1)))) }
    }

    pub async fn admit(&self, mut stream: TcpStream) -> Result<Channel, LinkError> {
        stream.set_nodelay(true)?;
        let from = stream.peer_addr()?.ip();
        let greet = async {
            let theirs = read_frame(&mut stream, LARGEST_FRAME).await?;
            let (password, (reader, host)) = (Password::new(self.code.as_bytes()), identities());
            let (pake, own) = Spake2::<Ed25519Group>::start_b(&password, &reader, &host);
            let mut noise = noise(pake, &theirs, true)?;
            write_frame(&mut stream, &own).await?;
            let proof = read_frame(&mut stream, LARGEST_FRAME).await?;
            let outcome = self.judge(from, || noise.read_message(&proof, &mut []).is_ok());
            let answer = match outcome {
                Ok(()) => [&[WELCOME], &*next_message(&mut noise)?].concat(),
                Err(LinkError::TooManyGuesses(seconds)) => vec![TOO_MANY_GUESSES, seconds],
                Err(_) => vec![WRONG_CODE],
            };
            write_frame(&mut stream, &answer).await?;
            outcome.and_then(|()| Ok(noise.into_stateless_transport_mode()?))
        };
        let keys = timeout(TIMEOUT, greet).await??;
        Ok(Channel::new(stream, keys))
    }

    /// Checks and counts in one step, so that many connections at once get no more guesses than one.
    fn judge(&self, from: IpAddr, is_right: impl FnOnce() -> bool) -> Result<(), LinkError> {
        let (each, all) = &mut *self.guesses.lock().unwrap_or_else(PoisonError::into_inner);
        let now = Instant::now();
        if let Some(delay) = each.delay(&from, now).max(all.delay(&(), now)) {
            return Err(LinkError::TooManyGuesses(delay.as_secs_f32().ceil() as u8));
        }
        if is_right() {
            return Ok(());
        }
        each.note_wrong(from, now);
        all.note_wrong((), now);
        Err(LinkError::WrongCode)
    }
}

pub async fn connect(invitation: &Invitation) -> Result<Channel, LinkError> {
    let mut stream = timeout(TIMEOUT, TcpStream::connect(invitation.address_with_port())).await??;
    stream.set_nodelay(true)?;
    let (password, (reader, host)) = (Password::new(invitation.code.as_bytes()), identities());
    let (pake, own) = Spake2::<Ed25519Group>::start_a(&password, &reader, &host);
    write_frame(&mut stream, &own).await?;
    let read = async |stream: &mut TcpStream| match read_frame(stream, LARGEST_FRAME).await {
        Err(LinkError::TooLarge) => Err(LinkError::Garbled),
        other => other,
    };
    let mut noise = noise(pake, &read(&mut stream).await?, false)?;
    write_frame(&mut stream, &next_message(&mut noise)?).await?;
    match &read(&mut stream).await?[..] {
        [WELCOME, proof @ ..] => noise.read_message(proof, &mut [])?,
        [WRONG_CODE] => return Err(LinkError::WrongCode),
        [TOO_MANY_GUESSES, seconds] => return Err(LinkError::TooManyGuesses(*seconds)),
        _ => return Err(LinkError::Garbled),
    };
    Ok(Channel::new(stream, noise.into_stateless_transport_mode()?))
}
