use std::io::{BufReader, Read, Seek, SeekFrom};

use opus_pure::{OggOpusReader, Trim};
use rea_engine::source::MediaReader;
use rodio::{ChannelCount, Decoder, Sample, SampleRate, Source};

use crate::Undecodable;

/// Opus is always decoded at this rate, and a packet lasts at most 120 ms.
const OPUS_RATE: i32 = 48_000;
const LONGEST_OPUS_PACKET: usize = 5_760;

/// A sound that is decoded as its samples are taken.
pub struct DecodedSound {
    pub channels: ChannelCount,
    pub rate: SampleRate,
    /// Interleaved. There is at least one, so a loop of them always makes progress.
    pub samples: Box<dyn Iterator<Item = Sample> + Send>,
}

impl DecodedSound {
    pub fn new(mut file: Box<dyn MediaReader>) -> Result<Self, Undecodable> {
        let mut head = Vec::new();
        file.by_ref().take(64).read_to_end(&mut head)?;
        let length = file.seek(SeekFrom::End(0))?;
        file.rewind()?;
        let is_opus = head.starts_with(b"OggS") && head.windows(8).any(|it| it == b"OpusHead");
        let file = BufReader::new(file);
        let sound = if is_opus { Self::opus(file) } else { Self::other(file, length) };
        let mut sound = sound.ok_or(Undecodable::NoSound)?;
        let first = sound.samples.next().ok_or(Undecodable::Damaged)?;
        Ok(Self { samples: Box::new(std::iter::once(first).chain(sound.samples)), ..sound })
    }

    fn other(file: BufReader<Box<dyn MediaReader>>, length: u64) -> Option<Self> {
        let decoder = Decoder::builder().with_data(file).with_byte_len(length).build().ok()?;
        let (channels, rate) = (decoder.channels(), decoder.sample_rate());
        Some(Self { channels, rate, samples: Box::new(decoder) })
    }

    /// rodio has no decoder for it.
    fn opus(file: BufReader<Box<dyn MediaReader>>) -> Option<Self> {
        let mut reader = OggOpusReader::new(file).ok()?;
        let channels = ChannelCount::new(reader.head().channel_count.into())?;
        let width = usize::from(channels.get());
        let mut decoder = reader.head().decoder(OPUS_RATE).ok()?;
        let mut trim = Trim::new(reader.head(), OPUS_RATE, width).ok()?;
        let mut buffer = vec![0.0; LONGEST_OPUS_PACKET * width];
        let packets = std::iter::from_fn(move || {
            let packet = reader.read_packet().ok()??;
            let frames = decoder.decode(&packet.data, LONGEST_OPUS_PACKET, &mut buffer).ok()?;
            Some(trim.keep(&packet, &buffer[..frames * width]).to_vec())
        });
        let rate = SampleRate::new(OPUS_RATE as u32)?;
        Some(Self { channels, rate, samples: Box::new(packets.flatten()) })
    }
}
