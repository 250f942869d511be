//! Carries one sound from its file to the loudspeaker.
//!
//! Each sound is decoded a little ahead by a thread of its own, so a slow or broken file holds
//! up neither the window nor the other sounds.

use std::io::{BufReader, Seek, SeekFrom};
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering::SeqCst};
use std::sync::mpsc::{Receiver, TryRecvError, sync_channel};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use egui::Context;
use rea_engine::program::Media;
use rea_engine::source::{Files, StoryPath};
use rodio::mixer::Mixer;
use rodio::{
    ChannelCount, Decoder, DeviceSinkBuilder, MixerDeviceSink, Sample, SampleRate, Source,
};

/// A frame is one sample for each channel.
const CHUNK_FRAMES: usize = 4096;
const CHUNKS_AHEAD: usize = 8;

/// Where sounds go. The system's device is opened by the first sound; there may be none.
pub enum Output {
    System(OnceLock<Option<MixerDeviceSink>>),
    #[cfg(test)]
    Mixer(Mixer),
}

impl Default for Output {
    fn default() -> Self {
        Self::System(OnceLock::new())
    }
}

impl Output {
    fn mixer(&self) -> Option<&Mixer> {
        let open = || {
            let mut device = DeviceSinkBuilder::open_default_sink().ok()?;
            device.log_on_drop(false);
            Some(device)
        };
        match self {
            Self::System(device) => device.get_or_init(open).as_ref().map(MixerDeviceSink::mixer),
            #[cfg(test)]
            Self::Mixer(mixer) => Some(mixer),
        }
    }
}

/// What the window and a playing sound share.
#[derive(Default)]
pub struct Control {
    /// From 0 to 100.
    volume: AtomicU8,
    ended: AtomicBool,
    watcher: OnceLock<Context>,
}

impl Control {
    pub fn set_volume(&self, volume: u8) {
        self.volume.store(volume, SeqCst);
    }

    pub fn end(&self) {
        if !self.ended.swap(true, SeqCst)
            && let Some(ctx) = self.watcher.get()
        {
            ctx.request_repaint();
        }
    }

    pub fn has_ended(&self) -> bool {
        self.ended.load(SeqCst)
    }

    pub fn repaint_at_end(&self, ctx: &Context) {
        self.watcher.get_or_init(|| ctx.clone());
    }
}

/// Marks the sound as ended however it comes to be dropped: played out, broken or unheard.
struct EndOnDrop(Arc<Control>);

impl Drop for EndOnDrop {
    fn drop(&mut self) {
        self.0.end();
    }
}

pub fn start(media: Media, volume: u8, files: Arc<dyn Files>, output: Arc<Output>) -> Arc<Control> {
    let control = Arc::new(Control { volume: volume.into(), ..Control::default() });
    let guard = EndOnDrop(control.clone());
    // Whatever goes wrong, the story goes on in silence.
    crate::app::work::spawn("sound", move || _ = feed(&media, &*files, output, guard));
    control
}

fn feed(media: &Media, files: &dyn Files, output: Arc<Output>, control: EndOnDrop) -> Option<()> {
    if control.0.has_ended() {
        return None;
    }
    let mut candidates = std::iter::once(&media.source).chain(&media.fallback);
    let ((first, (channels, rate)), path) = candidates.find_map(|written| {
        let path = files.resolve(written, &media.from).ok()?;
        Some((open(files, &path)?, path))
    })?;
    let again = || {
        let (samples, format) = open(files, &path)?;
        (format == (channels, rate)).then_some(samples)
    };
    let repeats = std::iter::from_fn(|| media.looping.then(again)?);
    let mut samples = first.chain(repeats.flatten());
    let mut next_chunk = || {
        let chunk: Vec<_> =
            samples.by_ref().take(CHUNK_FRAMES * usize::from(channels.get())).collect();
        (!chunk.is_empty()).then_some(chunk)
    };

    let (sender, chunks) = sync_channel(CHUNKS_AHEAD);
    let chunk = next_chunk()?.into_iter();
    output.mixer()?.add(Stream { control, chunks, chunk, channels, rate, channel: 0, gain: 0.0 });
    // Closing the device drops the stream, which is what ends this thread.
    drop(output);
    loop {
        sender.send(next_chunk()?).ok()?;
    }
}

type Format = (ChannelCount, SampleRate);

/// A file's samples. None if it has none, as such a file would loop for ever.
fn open(
    files: &dyn Files,
    path: &StoryPath,
) -> Option<(impl Iterator<Item = Sample> + use<>, Format)> {
    let mut file = files.open(path).ok()?;
    let length = file.seek(SeekFrom::End(0)).ok()?;
    file.rewind().ok()?;
    let decoder = Decoder::builder().with_data(BufReader::new(file)).with_byte_len(length);
    let decoder = decoder.build().ok()?;
    let format = (decoder.channels(), decoder.sample_rate());
    let mut samples = decoder.peekable();
    samples.peek()?;
    Some((samples, format))
}

/// The mixer's end of a sound. It never waits: if decoding falls behind, it gives silence.
struct Stream {
    control: EndOnDrop,
    chunks: Receiver<Vec<Sample>>,
    chunk: std::vec::IntoIter<Sample>,
    channels: ChannelCount,
    rate: SampleRate,
    /// The channel of the next sample. Changes wait for channel 0, so left and right never swap.
    channel: u16,
    gain: Sample,
}

impl Iterator for Stream {
    type Item = Sample;

    fn next(&mut self) -> Option<Sample> {
        if self.channel == 0 {
            if self.control.0.has_ended() {
                return None;
            }
            self.gain = Sample::from(self.control.0.volume.load(SeqCst)) / 100.0;
            if self.chunk.len() == 0 {
                match self.chunks.try_recv() {
                    Ok(chunk) => self.chunk = chunk.into_iter(),
                    Err(TryRecvError::Empty) => {}
                    Err(TryRecvError::Disconnected) => return None,
                }
            }
        }
        self.channel = (self.channel + 1) % self.channels.get();
        // One sample that is not a number would silence the whole mix.
        let sample = self.chunk.next().filter(|sample| sample.is_finite()).unwrap_or(0.0);
        Some(sample.clamp(-1.0, 1.0) * self.gain)
    }
}

impl Source for Stream {
    fn current_span_len(&self) -> Option<usize> {
        None
    }

    fn channels(&self) -> ChannelCount {
        self.channels
    }

    fn sample_rate(&self) -> SampleRate {
        self.rate
    }

    fn total_duration(&self) -> Option<Duration> {
        None
    }
}
