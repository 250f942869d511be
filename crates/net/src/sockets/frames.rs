//! Carries frames: over TCP each after its length in two bytes, and over a WebSocket each as a
//! binary message.

use std::io::{self, ErrorKind};
use std::pin::Pin;
use std::time::Duration;

use futures_util::{Sink, SinkExt, Stream, StreamExt};
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, BufReader};
use tokio::net::TcpStream;
use tokio::net::tcp::{OwnedReadHalf, OwnedWriteHalf};
use tokio::time::timeout;
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::protocol::WebSocketConfig;
use tokio_tungstenite::tungstenite::{self, Message};

use crate::link::LinkError;

/// A peer that neither sends nor takes a frame for this long is gone.
pub const SILENCE: Duration = Duration::from_secs(15);
pub const LARGEST_FRAME: usize = u16::MAX as usize;
/// Where a host takes WebSockets.
pub const SOCKET_PATH: &str = "/group";

pub struct Frames {
    pub writer: FrameWriter,
    pub reader: FrameReader,
}

pub enum FrameWriter {
    Tcp(OwnedWriteHalf),
    Web(Pin<Box<dyn Sink<Message, Error = tungstenite::Error> + Send>>),
}

pub enum FrameReader {
    Tcp(BufReader<OwnedReadHalf>),
    Web(Pin<Box<dyn Stream<Item = tungstenite::Result<Message>> + Send>>),
}

impl From<tokio::time::error::Elapsed> for LinkError {
    fn from(_: tokio::time::error::Elapsed) -> Self {
        Self::Silent
    }
}

impl From<tungstenite::Error> for LinkError {
    fn from(error: tungstenite::Error) -> Self {
        match error {
            tungstenite::Error::Io(error) => error.into(),
            tungstenite::Error::Capacity(_) => Self::TooLarge,
            tungstenite::Error::Http(_) => Self::Garbled,
            _ => closed(),
        }
    }
}

fn closed() -> LinkError {
    io::Error::from(ErrorKind::UnexpectedEof).into()
}

/// Small buffers, since a host has hundreds of them.
pub fn socket_limits() -> WebSocketConfig {
    let config = WebSocketConfig::default().read_buffer_size(4 << 10).write_buffer_size(0);
    let config = config.max_write_buffer_size(4 * LARGEST_FRAME);
    config.max_frame_size(Some(LARGEST_FRAME)).max_message_size(Some(LARGEST_FRAME))
}

impl Frames {
    pub fn over_tcp(stream: TcpStream) -> Self {
        let (from, to) = stream.into_split();
        Self { writer: FrameWriter::Tcp(to), reader: FrameReader::Tcp(BufReader::new(from)) }
    }

    pub fn over_web(
        socket: WebSocketStream<impl AsyncRead + AsyncWrite + Unpin + Send + 'static>,
    ) -> Self {
        let (to, from) = socket.split();
        Self { writer: FrameWriter::Web(Box::pin(to)), reader: FrameReader::Web(Box::pin(from)) }
    }
}

impl FrameWriter {
    pub async fn write(&mut self, frame: Vec<u8>) -> Result<(), LinkError> {
        let length = u16::try_from(frame.len()).map_err(|_| LinkError::TooLarge)?;
        match self {
            Self::Tcp(to) => {
                let bytes = [&length.to_be_bytes()[..], &frame].concat();
                Ok(timeout(SILENCE, to.write_all(&bytes)).await??)
            }
            Self::Web(to) => Ok(timeout(SILENCE, to.send(Message::binary(frame))).await??),
        }
    }
}

impl FrameReader {
    pub async fn read(&mut self, largest: usize) -> Result<Vec<u8>, LinkError> {
        let from = match self {
            Self::Tcp(from) => return read_frame(from, largest).await,
            Self::Web(from) => from,
        };
        let read = async {
            loop {
                match from.next().await.ok_or_else(closed)?? {
                    Message::Binary(frame) if frame.len() <= largest => return Ok(frame.into()),
                    Message::Binary(_) => return Err(LinkError::TooLarge),
                    Message::Ping(_) | Message::Pong(_) => {}
                    Message::Close(_) => return Err(closed()),
                    Message::Text(_) | Message::Frame(_) => return Err(LinkError::Garbled),
                }
            }
        };
        timeout(SILENCE, read).await?
    }
}

pub async fn read_frame(
    from: &mut (impl AsyncRead + Unpin),
    largest: usize,
) -> Result<Vec<u8>, LinkError> {
    let read = async {
        let length = usize::from(from.read_u16().await?);
        if length > largest {
            return Err(LinkError::TooLarge);
        }
        let mut frame = vec![0; length];
        from.read_exact(&mut frame).await?;
        Ok(frame)
    };
    timeout(SILENCE, read).await?
}
