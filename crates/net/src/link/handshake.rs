//! The handshake. SPAKE2 turns the short code into a key in a way that gives an eavesdropper
//! nothing to test guesses on, and Noise (`NNpsk0`, over X25519) proves that both have that key.
//!
//! Each step returns the frame to send.

use rand_chacha::ChaCha20Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};
use snow::params::{CipherChoice, DHChoice, HashChoice};
use snow::resolvers::{CryptoResolver, DefaultResolver};
use snow::types::{Cipher, Dh, Hash, Random};
use snow::{Builder, HandshakeState};
use spake2::{Ed25519Group, Identity, Password, Spake2};

use super::cipher::split;
use super::{LinkError, Opener, Sealer};
use crate::Code;

const NOISE: &str = "Noise_NNpsk0_25519_ChaChaPoly_SHA256";
const PROLOGUE: &[u8] = b"rea-together 1";
pub const LARGEST_GREETING: usize = 64;

/// What the host's last frame of the handshake starts with.
const WELCOME: u8 = 0;
const WRONG_CODE: u8 = 1;
const TOO_MANY_GUESSES: u8 = 2;

/// Fresh from the system's or the browser's secure source, for one handshake.
pub type Seed = [u8; 32];

/// A reader who waits for the host's first frame.
pub struct Dialing(Spake2<Ed25519Group>, ChaCha20Rng);

/// A reader who waits for the host's verdict.
pub struct Proving(HandshakeState);

/// A host that waits for a reader's proof.
pub struct HostHandshake(HandshakeState);

fn identities() -> (Identity, Identity) {
    (Identity::new(b"rea reader"), Identity::new(b"rea host"))
}

impl Dialing {
    pub fn start(code: &Code, seed: Seed) -> (Self, Vec<u8>) {
        let (password, (reader, host)) = (Password::new(code.as_bytes()), identities());
        let mut random = ChaCha20Rng::from_seed(seed);
        let (pake, frame) = Spake2::start_a_with_rng(&password, &reader, &host, &mut random);
        (Self(pake, random), frame)
    }

    pub fn prove(self, theirs: &[u8]) -> Result<(Proving, Vec<u8>), LinkError> {
        let mut noise = noise(self.0, theirs, self.1, false)?;
        let frame = next_message(&mut noise)?;
        Ok((Proving(noise), frame))
    }
}

impl Proving {
    pub fn finish(mut self, verdict: &[u8]) -> Result<(Sealer, Opener), LinkError> {
        match verdict {
            [WELCOME, proof @ ..] => self.0.read_message(proof, &mut [])?,
            [WRONG_CODE] => return Err(LinkError::WrongCode),
            [TOO_MANY_GUESSES, seconds] => return Err(LinkError::TooManyGuesses(*seconds)),
            _ => return Err(LinkError::Garbled),
        };
        split(self.0)
    }
}

impl HostHandshake {
    pub fn start(code: &Code, theirs: &[u8], seed: Seed) -> Result<(Self, Vec<u8>), LinkError> {
        let (password, (reader, host)) = (Password::new(code.as_bytes()), identities());
        let mut random = ChaCha20Rng::from_seed(seed);
        let (pake, frame) = Spake2::start_b_with_rng(&password, &reader, &host, &mut random);
        Ok((Self(noise(pake, theirs, random, true)?), frame))
    }

    /// Whether the reader has the code. Each call is one guess.
    pub fn accepts(&mut self, proof: &[u8]) -> bool {
        self.0.read_message(proof, &mut []).is_ok()
    }

    /// Fails unless the proof was accepted.
    pub fn welcome(mut self) -> Result<((Sealer, Opener), Vec<u8>), LinkError> {
        let frame = [&[WELCOME], &*next_message(&mut self.0)?].concat();
        Ok((split(self.0)?, frame))
    }

    pub fn refusal(reason: &LinkError) -> Vec<u8> {
        match reason {
            LinkError::TooManyGuesses(seconds) => vec![TOO_MANY_GUESSES, *seconds],
            _ => vec![WRONG_CODE],
        }
    }
}

fn noise(
    pake: Spake2<Ed25519Group>,
    theirs: &[u8],
    random: ChaCha20Rng,
    is_host: bool,
) -> Result<HandshakeState, LinkError> {
    let key = pake.finish(theirs).ok().and_then(|key| <[u8; 32]>::try_from(key).ok());
    let key = key.ok_or(LinkError::Garbled)?;
    let builder = Builder::with_resolver(NOISE.parse()?, Box::new(Seeded(random)));
    let builder = builder.prologue(PROLOGUE)?.psk(0, &key)?;
    Ok(if is_host { builder.build_responder()? } else { builder.build_initiator()? })
}

fn next_message(noise: &mut HandshakeState) -> Result<Vec<u8>, LinkError> {
    let mut message = [0; LARGEST_GREETING];
    let length = noise.write_message(&[], &mut message)?;
    Ok(message[..length].to_vec())
}

/// Snow's own algorithms with our random numbers, since it has no source of them in a web page.
struct Seeded(ChaCha20Rng);

impl Random for Seeded {
    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), snow::Error> {
        self.0.fill_bytes(bytes);
        Ok(())
    }
}

impl CryptoResolver for Seeded {
    fn resolve_rng(&self) -> Option<Box<dyn Random>> {
        Some(Box::new(Self(self.0.clone())))
    }

    fn resolve_dh(&self, choice: &DHChoice) -> Option<Box<dyn Dh>> {
        DefaultResolver.resolve_dh(choice)
    }

    fn resolve_hash(&self, choice: &HashChoice) -> Option<Box<dyn Hash>> {
        DefaultResolver.resolve_hash(choice)
    }

    fn resolve_cipher(&self, choice: &CipherChoice) -> Option<Box<dyn Cipher>> {
        DefaultResolver.resolve_cipher(choice)
    }
}
