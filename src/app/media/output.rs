//! The loudspeaker, which may be missing, go away, or be exchanged for another.

use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;

use rodio::DeviceSinkBuilder;
use rodio::cpal::traits::{DeviceTrait, HostTrait};
use rodio::cpal::{self, ErrorKind};
use rodio::mixer::Mixer;

use crate::app::work::{lock, spawn};

/// How often an open device is checked for still being the system's choice, and still in use.
const CHECK_PERIOD: Duration = Duration::from_secs(2);

/// An open device. Dropping the last reference closes it.
pub struct Speaker {
    /// Taken away when the device is lost, which ends every stream that it was playing.
    mixer: Mutex<Option<Mixer>>,
}

impl Speaker {
    pub fn new(mixer: Mixer) -> Arc<Self> {
        Arc::new(Self { mixer: Mutex::new(Some(mixer)) })
    }

    pub fn mixer(&self) -> Option<Mixer> {
        lock(&self.mixer).clone()
    }

    pub fn lose(&self) {
        lock(&self.mixer).take();
    }
}

/// Where sounds go. A device is opened by the first sound that finds none.
pub struct Output {
    open: Box<dyn Fn() -> Option<Arc<Speaker>> + Send + Sync>,
    speaker: Mutex<Option<Arc<Speaker>>>,
}

impl Default for Output {
    fn default() -> Self {
        Self::new(open_system_device)
    }
}

impl Output {
    pub fn new(open: impl Fn() -> Option<Arc<Speaker>> + Send + Sync + 'static) -> Self {
        Self { open: Box::new(open), speaker: Mutex::default() }
    }

    /// Slow if a device has to be opened.
    pub fn mixer(&self) -> Option<Mixer> {
        let mut speaker = lock(&self.speaker);
        speaker.as_ref().and_then(|it| it.mixer()).or_else(|| {
            *speaker = (self.open)();
            speaker.as_ref()?.mixer()
        })
    }
}

/// The device lives on a thread of its own, which closes it as soon as it fails: a failed one
/// would report its error in a loop, at full speed.
fn open_system_device() -> Option<Arc<Speaker>> {
    let (opened, result) = sync_channel(1);
    spawn("speaker", move || {
        // Otherwise every try without a sound card prints several lines.
        #[cfg(target_os = "linux")]
        let _quiet = alsa::Output::local_error_handler();
        let (fail, failures) = sync_channel(1);
        let Some((sink, id)) = open_sink(fail) else { return };
        let speaker = Speaker::new(sink.mixer().clone());
        let watched = Arc::downgrade(&speaker);
        _ = opened.send(speaker);
        watch(&watched, &failures, id.as_ref());
        watched.upgrade().inspect(|speaker| speaker.lose());
    });
    result.recv().ok()
}

fn open_sink(fail: SyncSender<()>) -> Option<(rodio::MixerDeviceSink, Option<cpal::DeviceId>)> {
    let on_error = move |error: cpal::Error| {
        use ErrorKind::{DeviceChanged, RealtimeDenied, Xrun};
        if !matches!(error.kind(), DeviceChanged | RealtimeDenied | Xrun) {
            _ = fail.try_send(());
        }
    };
    let host = cpal::default_host();
    let usual = host.default_output_device();
    let id = usual.as_ref().and_then(|device| device.id().ok());
    // On Linux the others are raw sound cards, which would shut a returning sound server out.
    let others = std::iter::once_with(|| host.output_devices().ok())
        .take(usize::from(!cfg!(target_os = "linux")));
    let mut sink = usual.into_iter().chain(others.flatten().flatten()).find_map(|device| {
        let builder = DeviceSinkBuilder::from_device(device).ok()?;
        builder.with_error_callback(on_error.clone()).open_sink_or_fallback().ok()
    })?;
    sink.log_on_drop(false);
    Some((sink, id))
}

/// Returns when the device has failed, is no longer the system's choice, or is no longer wanted.
fn watch(speaker: &Weak<Speaker>, failures: &Receiver<()>, id: Option<&cpal::DeviceId>) {
    let chosen = || cpal::default_host().default_output_device()?.id().ok();
    while failures.recv_timeout(CHECK_PERIOD) == Err(RecvTimeoutError::Timeout)
        && speaker.strong_count() > 0
        && chosen().as_ref() == id
    {}
}
