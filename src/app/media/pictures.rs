//! Loads pictures in the background, and keeps those seen most recently.

use std::sync::Arc;

use ecow::EcoString;
use egui::Context;
use rea_engine::program::{Media, MediaKind};
use rea_engine::source::{Files, StoryPath};
use rustc_hash::FxHashMap;

use super::picture::{LONGEST_SIDE, Picture};
use crate::app::work::{Task, guarded};

const KEPT_THUMBNAIL_BYTES: usize = 64 * 1024 * 1024;
const KEPT_BYTES: usize = 160 * 1024 * 1024;
const KEPT_PICTURES: usize = 256;

#[derive(Clone)]
pub enum PictureState {
    Loading,
    Ready(Arc<Picture>),
    /// Neither the picture nor its fallback can be shown.
    Missing,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Request {
    /// The paths to try, in order.
    candidates: [Option<EcoString>; 2],
    from: StoryPath,
}

struct CachedPicture {
    picture: Option<Arc<Picture>>,
    is_stale: bool,
    last_used: u64,
}

struct Job {
    request: Request,
    result: Task<Option<Picture>>,
    is_stale: bool,
}

pub struct Pictures {
    files: Arc<dyn Files>,
    entries: FxHashMap<Request, CachedPicture>,
    /// Decoding one picture at a time limits memory. There is no queue: what is still wanted is
    /// asked for again in the next frame, so pictures that were scrolled past cost nothing.
    job: Option<Job>,
    longest_side: u32,
    kept_bytes: usize,
}

impl Pictures {
    pub fn new(files: Arc<dyn Files>) -> Self {
        let entries = FxHashMap::default();
        Self { files, entries, job: None, longest_side: LONGEST_SIDE, kept_bytes: KEPT_BYTES }
    }

    pub fn thumbnails(files: Arc<dyn Files>, longest_side: u32) -> Self {
        Self { longest_side, kept_bytes: KEPT_THUMBNAIL_BYTES, ..Self::new(files) }
    }

    /// The picture at the path `written`, as it is written in the file `from`.
    pub fn named(&mut self, ctx: &Context, written: &str, from: &StoryPath) -> PictureState {
        self.find(ctx, Request { candidates: [Some(written.into()), None], from: from.clone() })
    }

    pub fn get(&mut self, ctx: &Context, media: &Media) -> PictureState {
        let first = match media.kind {
            MediaKind::Video => media.poster.clone(),
            MediaKind::Image | MediaKind::Audio => Some(media.source.clone()),
        };
        let candidates = [first, media.fallback.clone()];
        self.find(ctx, Request { candidates, from: media.from.clone() })
    }

    fn find(&mut self, ctx: &Context, request: Request) -> PictureState {
        let now = ctx.cumulative_pass_nr();
        if self.collect(now) {
            // Pictures earlier in this frame may be waiting for their turn.
            ctx.request_repaint();
        }
        if self.job.is_none() && self.entries.get(&request).is_none_or(|entry| entry.is_stale) {
            self.start(ctx, request.clone());
        }
        let Some(entry) = self.entries.get_mut(&request) else { return PictureState::Loading };
        entry.last_used = now;
        entry.picture.clone().map_or(PictureState::Missing, PictureState::Ready)
    }

    pub fn forget(&mut self) {
        self.entries.values_mut().for_each(|entry| entry.is_stale = true);
        if let Some(job) = &mut self.job {
            job.is_stale = true;
        }
    }

    fn start(&mut self, ctx: &Context, request: Request) {
        let theirs = ctx.clone();
        let files = self.files.clone();
        let wanted = request.clone();
        let longest_side = self.longest_side;
        let result = Task::spawn(ctx, move || {
            Ok(wanted.candidates.iter().flatten().find_map(|written| {
                let file = files.open(&files.resolve(written, &wanted.from).ok()?).ok()?;
                guarded(|| Ok(Picture::decode_within(&theirs, file, longest_side).ok())).ok()?
            }))
        });
        self.job = Some(Job { request, result, is_stale: false });
    }

    /// Takes in the job's picture, and returns whether it had finished.
    fn collect(&mut self, now: u64) -> bool {
        let Some(result) = self.job.as_ref().and_then(|job| job.result.poll()) else {
            return false;
        };
        let picture = result.ok().flatten().map(Arc::new);
        if let Some(Job { request, is_stale, .. }) = self.job.take() {
            self.entries.insert(request, CachedPicture { picture, is_stale, last_used: now });
        }
        self.evict(now);
        true
    }

    /// Drops the least recently used pictures, but none on show, which would only be loaded again.
    fn evict(&mut self, now: u64) {
        let bytes =
            |entry: &CachedPicture| entry.picture.as_ref().map_or(0, |picture| picture.bytes());
        while self.entries.len() > KEPT_PICTURES
            || self.entries.values().map(bytes).sum::<usize>() > self.kept_bytes
        {
            let unseen = self.entries.iter().filter(|(_, entry)| entry.last_used + 1 < now);
            let oldest = unseen.min_by_key(|(_, entry)| entry.last_used);
            let Some(request) = oldest.map(|(request, _)| request.clone()) else { break };
            self.entries.remove(&request);
        }
    }
}
