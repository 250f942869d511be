//! The story's first words, which a page shows while the rest of it is still loading.

use rea_engine::program::{Block, Paragraph, ParagraphKind, Run, Style};
use rea_engine::runtime::{Audience, Reading};
use rea_engine::story::{Book, Story};

/// Enough to get past a story's set-up, and to fill a screen.
const STEPS: u64 = 20_000;
const MOST_PARAGRAPHS: usize = 20;

/// The plain paragraphs and headings that every reading seems to start with.
pub fn opening(story: &Story) -> Vec<Paragraph> {
    let Ok(book) = Book::open(story.clone()) else { return Vec::new() };
    let read = |seed: i8| {
        let mut reading = Reading::new(book.program(), seed as u64, Audience::Reader);
        let day = jiff::civil::date(2026 + i16::from(seed), 1 + seed, 1 + 2 * seed);
        reading.world.now = day.at(2 * seed, 5 * seed, seed, 0);
        reading.run(STEPS, &mut Vec::new());
        reading.page().to_vec()
    };
    let mut blocks = read(0);
    blocks.truncate(MOST_PARAGRAPHS);
    // Chance and the clock may change some of it.
    for other in (1..12).map(read) {
        blocks.truncate(blocks.iter().zip(other).take_while(|(a, b)| *a == b).count());
    }
    blocks.iter().map_while(Block::as_paragraph).take_while(|it| is_plain(it)).cloned().collect()
}

fn is_plain(Paragraph { kind, runs }: &Paragraph) -> bool {
    let is_plain = |run: &Run| {
        run.role.is_none() && Style { bold: false, italic: false, ..run.style } == Style::default()
    };
    matches!(kind, ParagraphKind::Plain | ParagraphKind::Heading { .. })
        && runs.iter().all(is_plain)
}
