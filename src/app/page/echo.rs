//! The text after an option often starts by repeating the option's label. That line is then shown
//! only once, styled as the reader's answer.

use rea_engine::program::{Block, ParagraphKind, Run};

use super::passage::{Passage, TextKind};

/// Whether the block at `index` opens with a line that says just what the answer before it does.
pub fn is_at(blocks: &[Block], index: usize) -> bool {
    let pair = index.checked_sub(1).and_then(|before| blocks.get(before..=index));
    let Some([Block::Answer(answer), Block::Paragraph(paragraph)]) = pair else { return false };
    let characters = paragraph.runs.iter().flat_map(|run| run.text.chars());
    paragraph.kind == ParagraphKind::Plain
        && !answer.is_empty()
        && characters.take_while(|&c| c != '\n').eq(answer.trim().chars())
}

/// The first line of `runs` as an answer, and the rest as ordinary text.
pub fn passages(runs: &[Run]) -> Vec<Passage> {
    let mut numbered = runs.iter().enumerate();
    let Some((index, (head, tail))) =
        numbered.find_map(|(index, run)| Some((index, run.text.split_once('\n')?)))
    else {
        return Passage::split(runs, TextKind::Answer);
    };
    let (mut line, mut rest) = (runs[..=index].to_vec(), runs[index..].to_vec());
    line[index].text = head.into();
    rest[0].text = tail.into();
    let mut body = Passage::split(&rest, TextKind::Body);
    body.iter_mut().for_each(|passage| passage.first_run += index);
    Passage::split(&line, TextKind::Answer).into_iter().chain(body).collect()
}
