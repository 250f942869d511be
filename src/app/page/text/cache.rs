//! Keeps the layouts of recent frames.

use std::sync::Arc;

use egui::{Color32, Context, FontId, Galley};
use rea_engine::program::Run;
use rustc_hash::FxHashMap;

use super::{Setting, TextLayout};

/// Past this much text, all that the last frame did not use is dropped.
const KEPT_BYTES: usize = 96 * 1024;
/// What a layout counts as beyond its text, so that empty ones do not pile up.
const OVERHEAD_BYTES: usize = 32;

struct CachedLayout {
    layout: Arc<TextLayout>,
    last_used: u64,
}

#[derive(Default)]
pub struct LayoutCache {
    entries: FxHashMap<u64, CachedLayout>,
    added_bytes: usize,
    frame: u64,
    /// Detects when egui has rebuilt the glyph atlas that the layouts point into, or changed the
    /// scale: it then stops returning this same galley.
    probe: Option<Arc<Galley>>,
}

impl LayoutCache {
    pub fn begin_frame(&mut self, ctx: &Context) {
        let probe = ctx.fonts_mut(|fonts| {
            fonts.layout_no_wrap(" ".into(), FontId::default(), Color32::PLACEHOLDER)
        });
        if !self.probe.as_ref().is_some_and(|old| Arc::ptr_eq(old, &probe)) {
            *self = Self { probe: Some(probe), ..Self::default() };
        }
        if self.added_bytes > KEPT_BYTES {
            self.entries.retain(|_, entry| entry.last_used == self.frame);
            self.added_bytes = 0;
        }
        self.frame += 1;
    }

    /// The layout of `runs`, which must be the same whenever `id` is.
    pub fn get(
        &mut self,
        ctx: &Context,
        id: u64,
        runs: &[Run],
        setting: Setting,
    ) -> Arc<TextLayout> {
        if let Some(entry) = self.entries.get_mut(&id).filter(|e| e.layout.setting == setting) {
            entry.last_used = self.frame;
            return entry.layout.clone();
        }
        let layout = Arc::new(ctx.fonts_mut(|fonts| TextLayout::new(fonts, runs, setting)));
        self.added_bytes += layout.text.len() + OVERHEAD_BYTES;
        self.entries.insert(id, CachedLayout { layout: layout.clone(), last_used: self.frame });
        layout
    }

    #[cfg(test)]
    pub fn bytes(&self) -> usize {
        self.entries.values().map(|entry| entry.layout.text.len()).sum()
    }
}
