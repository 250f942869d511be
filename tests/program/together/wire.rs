//! A second reader's program, written from `docs/formats.md`, that can misbehave.

use std::io::{Read, Write};
use std::net::TcpStream;

use serde_json::{Value, json};
use spake2::{Ed25519Group, Identity, Password, Spake2};

use super::process::{Host, PATIENCE};

pub struct Wire {
    pub stream: TcpStream,
    keys: Option<snow::TransportState>,
}

impl Wire {
    pub fn connect(host: &Host) -> Self {
        let stream = TcpStream::connect(&host.address).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        Self { stream, keys: None }
    }

    /// The host's verdict on the code: 0 lets it in.
    pub fn greet(&mut self, code: &str) -> u8 {
        let password = Password::new(code.replace('-', ""));
        let (reader, host) = (Identity::new(b"rea reader"), Identity::new(b"rea host"));
        let (pake, own) = Spake2::<Ed25519Group>::start_a(&password, &reader, &host);
        self.write_frame(&own);
        let key = pake.finish(&self.read_frame()).unwrap().try_into().unwrap();
        let builder = snow::Builder::new("Noise_NNpsk0_25519_ChaChaPoly_SHA256".parse().unwrap());
        let builder = builder.prologue(b"rea-together 1").unwrap().psk(0, &key).unwrap();
        let (mut noise, mut first) = (builder.build_initiator().unwrap(), [0; 64]);
        let length = noise.write_message(&[], &mut first).unwrap();
        self.write_frame(&first[..length]);
        let answer = self.read_frame();
        if answer[0] == 0 {
            noise.read_message(&answer[1..], &mut []).unwrap();
            self.keys = Some(noise.into_transport_mode().unwrap());
            assert_eq!(self.receive(), env!("CARGO_PKG_VERSION"));
        }
        answer[0]
    }

    pub fn admitted(host: &Host) -> Self {
        let mut wire = Self::connect(host);
        assert_eq!(wire.greet(&host.code), 0);
        wire
    }

    pub fn seated(host: &Host, name: &str) -> Self {
        let [mut asker, mut wire] = [(); 2].map(|()| Self::admitted(host));
        asker.send(&json!("package"));
        let reader = json!({"name": name, "secret": name});
        wire.send(&json!({"join": {"package": asker.receive()["package"], "reader": reader}}));
        assert_eq!(wire.receive(), json!({"Ok": null}));
        wire
    }

    /// The host may have hung up already.
    pub fn write_frame(&mut self, frame: &[u8]) {
        _ = self.stream.write_all(&[&(frame.len() as u16).to_be_bytes(), frame].concat());
    }

    fn read_frame(&mut self) -> Vec<u8> {
        let mut length = [0; 2];
        self.stream.read_exact(&mut length).unwrap();
        let mut frame = vec![0; u16::from_be_bytes(length).into()];
        self.stream.read_exact(&mut frame).unwrap();
        frame
    }

    pub fn send_piece(&mut self, piece: &[u8], goes_on: bool) {
        let (plain, mut frame) = ([&[goes_on.into()], piece].concat(), vec![0; piece.len() + 17]);
        self.keys.as_mut().unwrap().write_message(&plain, &mut frame).unwrap();
        self.write_frame(&frame);
    }

    pub fn send(&mut self, message: &Value) {
        self.send_piece(message.to_string().as_bytes(), false);
    }

    fn receive(&mut self) -> Value {
        let (frame, mut plain) = (self.read_frame(), vec![0; 1 << 16]);
        let length = self.keys.as_mut().unwrap().read_message(&frame, &mut plain).unwrap();
        serde_json::from_slice(&plain[1..length]).unwrap()
    }

    /// What the host still sends before it hangs up, which it must.
    #[track_caller]
    pub fn last_words(mut self) -> Vec<u8> {
        let mut words = Vec::new();
        let kind = self.stream.read_to_end(&mut words).err().map(|error| error.kind());
        assert!(kind.is_none_or(|kind| kind == std::io::ErrorKind::ConnectionReset), "{kind:?}");
        words
    }
}
