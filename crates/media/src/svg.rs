//! Draws an SVG from what is in it alone: it loads no other file, and none of the system's fonts.

use std::io::Read;
use std::sync::Arc;
use std::time::Duration;

use image::RgbaImage;
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::fontdb::{Database, Source};
use resvg::usvg::{FontdbResolver, Options, Resolvers, Tree};

use crate::{DecodedPicture, Undecodable};

const LARGEST_FILE: u64 = 16 << 20;
/// The parser calls itself for each level of elements.
const DEEPEST_ELEMENT: usize = 256;
/// A drawing is made this much finer than its own size, for sharp screens and for enlarging.
const FINENESS: f32 = 4.0;

pub fn parse(file: impl Read, fonts: &[&'static [u8]]) -> Result<Tree, Undecodable> {
    let mut bytes = Vec::new();
    file.take(LARGEST_FILE + 1).read_to_end(&mut bytes)?;
    let text = String::from_utf8_lossy(&bytes);
    if !text.contains("<svg") {
        return Err(Undecodable::NoPicture);
    }
    if bytes.len() as u64 > LARGEST_FILE || depth(&text) > DEEPEST_ELEMENT {
        return Err(Undecodable::TooLarge);
    }
    let database = database(fonts);
    let fonts = FontdbResolver::new(|| database);
    let mut resolvers = Resolvers { font: &fonts, ..Resolvers::default() };
    resolvers.image_href.resolve_string = Box::new(|_, _, _| None);
    Tree::from_str(&text, &Options::default(), &resolvers).or(Err(Undecodable::Damaged))
}

pub fn draw(
    file: impl Read,
    longest_side: u32,
    fonts: &[&'static [u8]],
) -> Result<DecodedPicture, Undecodable> {
    let tree = parse(file, fonts)?;
    let size = [tree.size().width(), tree.size().height()];
    let scale = FINENESS.min(longest_side as f32 / size[0].max(size[1]));
    let [width, height] = size.map(|side| ((side * scale).round() as u32).max(1));
    let mut pixmap = Pixmap::new(width, height).ok_or(Undecodable::TooLarge)?;
    resvg::render(&tree, Transform::from_scale(scale, scale), &mut pixmap.as_mut());
    let image = RgbaImage::from_raw(width, height, pixmap.take_demultiplied());
    Ok(DecodedPicture { size, frames: vec![(image.ok_or(Undecodable::Damaged)?, Duration::ZERO)] })
}

/// The first serif, sans serif and monospaced families among `fonts` stand in for all others.
fn database(fonts: &[&'static [u8]]) -> Database {
    let mut database = Database::new();
    for font in fonts {
        database.load_font_source(Source::Binary(Arc::new(*font)));
    }
    let family = |database: &Database, word: &str| {
        let mut names = database.faces().flat_map(|face| &face.families).map(|(name, _)| name);
        names.find(|name| name.contains(word)).cloned().unwrap_or_default()
    };
    database.set_serif_family(family(&database, "Serif"));
    database.set_sans_serif_family(family(&database, "Sans"));
    database.set_monospace_family(family(&database, "Mono"));
    database
}

fn depth(xml: &str) -> usize {
    let mut depth = 0_usize;
    let mut deepest = 0;
    for tag in xml.split('<').skip(1).filter(|tag| !tag.starts_with(['!', '?'])) {
        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !tag.split('>').next().is_some_and(|inside| inside.ends_with('/')) {
            depth += 1;
        }
        deepest = deepest.max(depth);
    }
    deepest
}
