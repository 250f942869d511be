//! An option's narration often starts by repeating its label. That line is then shown once, in
//! the answer's place and manner.

use rea_engine::program::{Block, ParagraphKind, Run};

use super::passage::{Passage, Voice};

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
        return Passage::split(runs, Voice::Answer);
    };
    let (mut line, mut rest) = (runs[..=index].to_vec(), runs[index..].to_vec());
    line[index].text = head.into();
    rest[0].text = tail.into();
    let mut body = Passage::split(&rest, Voice::Body);
    body.iter_mut().for_each(|passage| passage.first_run += index);
    Passage::split(&line, Voice::Answer).into_iter().chain(body).collect()
}
