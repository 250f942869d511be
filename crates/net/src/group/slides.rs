//! "The class decides": the host has the only reading, and the others vote on its choices. The
//! story knows nothing of them, so any story will do.

use std::sync::Arc;

use ecow::{EcoString, eco_format};
use jiff::Timestamp;
use rea_engine::program::{Block, Name, Paragraph, Run, Style};
use rea_engine::runtime::{Ballot, MeetingKind, Prompt, Reading, Verdict};
use rea_engine::session::words_of;
use rea_engine::story::Save;
use serde::{Deserialize, Serialize};

use super::Group;
use super::meetings::Open;

/// There is one vote at a time, so all have this occasion.
pub const OCCASION: &str = "slide";
/// The rest is on the host's screen.
const MOST_TEXT_BYTES: usize = 8 << 10;

/// Where the host's reading is, as a reader is shown it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Slide {
    /// Another for each vote, so that a late ballot does not count in the next.
    pub number: u64,
    /// The newest text, after the answer that led to it. Nothing in it can be tapped.
    pub text: Arc<[Paragraph]>,
    /// Those that can be chosen, if there are at least two.
    pub options: Arc<[EcoString]>,
    /// The index of each among the reading's offers, by which the host's screen numbers them.
    pub offers: Arc<[usize]>,
    pub is_open: bool,
    /// The indices of this reader's option, and of the one that has won.
    pub picked: Option<usize>,
    pub winner: Option<usize>,
    pub is_tied: bool,
    pub has_ended: bool,
}

#[derive(Default)]
pub struct Leader {
    reading: Option<Reading>,
    /// A cached save of the reading, or the one that the group was resumed with.
    pub save: Option<Arc<Save>>,
    slide: Slide,
    /// Those of the slide's vote, once it has closed.
    ballots: Vec<(EcoString, Name)>,
    /// Whether the last of the group's votes is this slide's.
    is_counted: bool,
}

impl Leader {
    pub fn save(&mut self) -> Option<Arc<Save>> {
        if let (None, Some(reading)) = (&self.save, &self.reading) {
            self.save = Some(Save::of(reading, Timestamp::now()).made_in(reading.program()).into());
        }
        self.save.clone()
    }
}

impl Slide {
    pub fn label(&self, option: Option<usize>) -> Option<&EcoString> {
        self.options.get(option?)
    }

    /// Its text without any styles.
    pub fn words(&self) -> Vec<String> {
        self.text.iter().filter_map(|it| words_of(&Block::Paragraph(it.clone()))).collect()
    }

    /// How its vote has ended, if anyone has voted.
    pub fn outcome(&self) -> Option<String> {
        let start = if self.is_tied { "A tie. The lot fell on" } else { "The class chose" };
        Some(format!("{start} “{}”.", self.label(self.winner)?))
    }
}

fn open_offers(reading: &Reading) -> Arc<[usize]> {
    let offers = reading.offers().iter().enumerate();
    let open = Vec::from_iter(offers.filter(|(_, it)| !it.barred).map(|(index, _)| index));
    if open.len() > 1 { open.into() } else { Arc::default() }
}

/// It reaches back past answers that brought no text, such as a wrong one at a lock.
fn newest_text(reading: &Reading) -> Arc<[Paragraph]> {
    let (mut text, mut bytes, mut has_prose) = (Vec::new(), 0, false);
    for block in reading.page().iter().rev() {
        let paragraph = match block {
            Block::Paragraph(Paragraph { kind, runs }) => {
                has_prose = true;
                let runs = runs.iter().map(|run| Run { role: None, ..run.clone() }).collect();
                Paragraph { kind: kind.clone(), runs }
            }
            Block::Answer(answer) => {
                let style = Style { italic: true, ..Style::default() };
                let runs = vec![Run { style, ..Run::plain(eco_format!("› {answer}")) }];
                Paragraph { runs, ..Paragraph::default() }
            }
            _ => continue,
        };
        bytes += paragraph.runs.iter().map(|run| run.text.len() + 1).sum::<usize>();
        if bytes > MOST_TEXT_BYTES && !text.is_empty() {
            break;
        }
        text.push(paragraph);
        if has_prose && matches!(block, Block::Answer(_)) {
            break;
        }
    }
    text.into_iter().rev().collect()
}

impl Group {
    /// Shows the readers where `reading` is. A new question opens a new vote.
    pub fn present(&mut self, reading: Reading) {
        let labels = Vec::from_iter(reading.ballots().map(|ballot| ballot.label));
        let offers = open_offers(&reading);
        let options = offers.iter().map(|index| labels[*index].clone()).collect();
        let turns = |reading: &Reading| reading.state().choices.turns;
        let before = self.leader.reading.as_ref().map(turns);
        let is_new = before != Some(turns(&reading)) || options != self.leader.slide.options;
        if is_new {
            self.end_slide(Some(&reading).filter(|it| before < Some(turns(it))));
        }
        let slide = &mut self.leader.slide;
        slide.options = options;
        slide.offers = offers;
        slide.text = newest_text(&reading);
        slide.has_ended = reading.prompt() == Some(&Prompt::End);
        self.leader.reading = Some(reading);
        self.leader.save = None;
        self.revision += 1;
        if is_new {
            self.open_slide();
        }
    }

    pub fn vote_again(&mut self) {
        self.end_slide(None);
        self.open_slide();
    }

    /// Keeps the count of a vote that anyone has voted in. `onward` is the reading if it has gone on
    /// from the slide, and not back.
    fn end_slide(&mut self, onward: Option<&Reading>) {
        if self.meetings.open.get(OCCASION).is_some_and(|open| !open.ballots.is_empty()) {
            self.close(Some(OCCASION));
            self.decide_meetings();
        }
        let answer = onward
            .into_iter()
            .flat_map(|it| it.page().iter().rev())
            .find_map(|block| if let Block::Answer(answer) = block { Some(answer) } else { None });
        if std::mem::take(&mut self.leader.is_counted)
            && let Some(vote) = self.votes.last_mut()
        {
            vote.taken = vote.options.iter().position(|(label, _)| Some(label) == answer);
        }
        self.leader.ballots.clear();
        self.meetings.open.clear();
        self.meetings.last_result = None;
    }

    fn open_slide(&mut self) {
        let Leader { reading: Some(reading), slide, .. } = &mut self.leader else { return };
        self.revision += 1;
        slide.number = self.revision;
        slide.winner = None;
        if !slide.options.is_empty() {
            let mut open = Open::new(MeetingKind::Vote, reading.scene().clone());
            let ballot = |(index, label): (usize, &EcoString)| Ballot {
                option: eco_format!("{index}"),
                label: label.clone(),
            };
            open.options = slide.options.iter().enumerate().map(ballot).collect();
            self.meetings.open.insert(OCCASION.into(), open);
        }
    }

    pub(super) fn vote_on_slide(&mut self, reader: &EcoString, number: u64, option: usize) {
        let open = self.meetings.open.get_mut(OCCASION);
        if let Some(open) = open.filter(|_| number == self.leader.slide.number)
            && let Some(ballot) = open.options.get(option)
        {
            open.cast(reader, ballot.option.clone());
        }
    }

    /// The story goes on only when the host says so, and perhaps with another option.
    pub(super) fn note_slide_result(&mut self, verdict: &Verdict, ballots: Vec<(EcoString, Name)>) {
        if let Verdict::Elected { winner, tied, .. } = verdict {
            self.leader.ballots = ballots;
            self.leader.slide.is_tied = *tied;
            self.leader.slide.winner = winner.option.parse().ok();
            self.leader.is_counted = true;
        }
    }

    /// As `reader` is shown it.
    pub(super) fn slide(&self, reader: Option<&Name>) -> Option<Slide> {
        self.leader.reading.as_ref().filter(|_| self.has_begun)?;
        let open = self.meetings.open.get(OCCASION);
        let ballots = open.map_or(&self.leader.ballots, |open| &open.ballots);
        let own = ballots.iter().find(|(voter, _)| Some(voter) == reader);
        let picked = own.and_then(|(_, option)| option.parse().ok());
        Some(Slide { is_open: open.is_some(), picked, ..self.leader.slide.clone() })
    }
}
