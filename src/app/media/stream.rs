//! Carries one sound from its file to the loudspeaker.
//!
//! Each sound is decoded a little ahead by a thread of its own, so a slow or broken file holds
//! up neither the window nor the other sounds.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::SeqCst};
use std::sync::mpsc::{Receiver, TryRecvError, sync_channel};
use std::sync::{Arc, OnceLock, Weak};
use std::time::Duration;

use egui::Context;
use rea_engine::program::Media;
use rea_engine::source::{Files, StoryPath};
use rea_media::DecodedSound;
use rodio::{ChannelCount, Sample, SampleRate, Source};

use super::output::Output;

/// A frame is one sample for each channel.
const CHUNK_FRAMES: usize = 4096;
const CHUNKS_AHEAD: usize = 8;

/// How long a loop waits before it looks for a loudspeaker again.
const RETRY_AFTER: Duration = Duration::from_secs(1);

/// What the window and a playing sound share.
#[derive(Default)]
pub struct Control {
    /// The bits of a gain from 0 to 1.
    gain: AtomicU32,
    ended: AtomicBool,
    watcher: OnceLock<Context>,
}

impl Control {
    pub fn set_gain(&self, gain: f32) {
        self.gain.store(gain.to_bits(), SeqCst);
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

/// Marks the sound as ended when the last of its holders is done: played out, broken or unheard.
struct EndOnDrop(Arc<Control>);

impl Drop for EndOnDrop {
    fn drop(&mut self) {
        self.0.end();
    }
}

pub fn start(media: Media, gain: f32, files: Arc<dyn Files>, output: &Arc<Output>) -> Arc<Control> {
    let control = Arc::new(Control { gain: gain.to_bits().into(), ..Control::default() });
    let (guard, output) = (Arc::new(EndOnDrop(control.clone())), Arc::downgrade(output));
    // Whatever goes wrong, the story goes on in silence.
    crate::app::work::spawn("sound", move || _ = feed(&media, &*files, &output, &guard));
    control
}

fn feed(
    media: &Media,
    files: &dyn Files,
    output: &Weak<Output>,
    control: &Arc<EndOnDrop>,
) -> Option<()> {
    if control.0.has_ended() {
        return None;
    }
    let open = |path: &StoryPath| DecodedSound::new(files.open(path).ok()?).ok();
    let mut candidates = std::iter::once(&media.source).chain(&media.fallback);
    let (DecodedSound { channels, rate, samples }, path) = candidates.find_map(|written| {
        let path = files.resolve(written, &media.from).ok()?;
        Some((open(&path)?, path))
    })?;
    let again = || open(&path).filter(|it| (it.channels, it.rate) == (channels, rate));
    let repeats = std::iter::from_fn(|| media.looping.then(again)?);
    let mut samples = samples.chain(repeats.flat_map(|sound| sound.samples));
    let mut next_chunk = || {
        let chunk: Vec<_> =
            samples.by_ref().take(CHUNK_FRAMES * usize::from(channels.get())).collect();
        (!chunk.is_empty()).then_some(chunk)
    };
    loop {
        if let Some(mixer) = output.upgrade()?.mixer() {
            let (sender, chunks) = sync_channel(CHUNKS_AHEAD);
            let (control, chunk) = (control.clone(), next_chunk()?.into_iter());
            mixer.add(Stream { control, chunks, chunk, channels, rate, channel: 0, gain: 0.0 });
            drop(mixer);
            // This ends when the stream is dropped: the sound was stopped, or its device closed.
            while sender.send(next_chunk()?).is_ok() {}
        }
        // A loop goes on where it was, on the next device. Any other sound would come too late.
        if control.0.has_ended() || !media.looping {
            return None;
        }
        std::thread::sleep(RETRY_AFTER);
    }
}

/// The mixer's end of a sound. It never waits: if decoding falls behind, it gives silence.
struct Stream {
    control: Arc<EndOnDrop>,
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
            self.gain = f32::from_bits(self.control.0.gain.load(SeqCst));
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
