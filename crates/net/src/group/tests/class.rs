//! A group with a copy of each reading, as its readers' programs would keep them.

use std::collections::BTreeMap;

use rea_engine::program::{Block, Endpoint, plain_text};
use rea_engine::runtime::{Action, ReaderInput, Reading};
use rea_engine::testing::{labels, story};

use crate::group::*;
use crate::protocol::{Applicant, Request};

/// A name may have `:role` after it. Each name has a device of its own.
pub fn applicant(name: &str) -> Applicant {
    let (name, role) =
        name.split_once(':').map_or((name, None), |(name, role)| (name, Some(role.into())));
    Applicant { name: name.into(), role, secret: name.to_lowercase(), is_returning: false }
}

#[derive(Default)]
pub struct Copy {
    reading: Option<Reading>,
    pub seen: u64,
    pub refusals: Vec<String>,
    pub status: Status,
}

pub struct Class {
    pub group: Group,
    pub copies: BTreeMap<EcoString, Copy>,
    pub now: Instant,
}

impl Class {
    pub fn new(text: &str, names: &[&str]) -> Self {
        Self::seeded(text, names, 1)
    }

    pub fn seeded(text: &str, names: &[&str], seed: u64) -> Self {
        let (mut story, url) = (story(text), "http://127.0.0.1/".into());
        story.details.endpoints.push(Endpoint { alias: "die".into(), url, params: Vec::new() });
        let (book, now) = (Arc::new(Book::open(story).unwrap()), Instant::now());
        let options = GroupOptions { seed, quorum: Some(names.len()), ..GroupOptions::default() };
        let mut class =
            Self { group: Group::new(book, options, now), copies: BTreeMap::new(), now };
        names.iter().for_each(|name| class.join(name));
        class
    }

    /// The host stops, and hosts again from the file. All come back.
    pub fn resume(&mut self, names: &[&str]) {
        let json = serde_json::to_vec(&self.group.save("".into(), None).written()).unwrap();
        let options = GroupOptions { quorum: Some(names.len()), ..self.group.options };
        self.group = Group::new(self.group.book.clone(), options, self.now);
        self.group.resume(&crate::GroupSave::parse(&json).unwrap(), self.now);
        names.iter().for_each(|name| self.join(name));
    }

    pub fn join(&mut self, name: &str) {
        self.copies.insert(self.group.join(&applicant(name), self.now).unwrap(), Copy::default());
        self.pass(0);
    }

    pub fn lose(&mut self, name: &str) {
        self.group.lose(name, self.now);
        self.pass(0);
    }

    pub fn pass(&mut self, seconds: u64) {
        self.now += Duration::from_secs(seconds);
        self.group.settle(self.now);
        self.group.publish();
        let book = self.group.book.clone();
        for (name, updates) in self.group.take_updates() {
            let copy = self.copies.get_mut(name).unwrap();
            let updates: Vec<Update> =
                serde_json::from_str(&serde_json::to_string(&updates).unwrap()).unwrap();
            updates.into_iter().for_each(|update| copy.follow(update, &book));
        }
        for seat in self.group.seats.values() {
            if let Some((own, copy)) = seat.reading.as_ref().zip(self.copies.get(seat.name())) {
                let copy = copy.reading.as_ref().unwrap();
                assert!(copy.page().ends_with(own.page()));
                assert_eq!(own.page()[own.live_from()..], copy.page()[copy.live_from()..]);
            }
        }
    }

    pub fn ask(&mut self, name: &str, request: Request) {
        assert!(self.group.request(name, request, self.now).is_none());
        self.pass(0);
    }

    pub fn act(&mut self, name: &str, input: ReaderInput) {
        self.ask(name, Request::Do { seen: self.copies[name].seen, input });
    }

    pub fn pick(&mut self, name: &str, label: &str) {
        let index = self.options(name).iter().position(|it| it == label).expect(label);
        self.act(name, ReaderInput::Act(Action::Choose(index)));
    }

    pub fn reading(&self, name: &str) -> &Reading {
        self.copies[name].reading.as_ref().unwrap()
    }

    pub fn options(&self, name: &str) -> Vec<String> {
        labels(self.reading(name))
    }

    /// The paragraphs since the reader last moved on.
    pub fn live(&self, name: &str) -> String {
        rea_engine::testing::live_text(self.reading(name)).join(" / ")
    }

    pub fn page(&self, name: &str) -> String {
        let words = |block: &Block| match block {
            Block::Paragraph(it) => Some(plain_text(&it.runs).to_string()),
            Block::Notice(text) => Some(format!("[{text}]")),
            _ => None,
        };
        Vec::from_iter(self.reading(name).page().iter().filter_map(words)).join(" / ")
    }
}

impl Copy {
    fn follow(&mut self, update: Update, book: &Book) {
        match update {
            Update::Begin(beginning) => {
                self.reading.insert(beginning.reading(book).unwrap()).run_to_prompt();
                self.seen = 0;
            }
            Update::Moves { moves, steps } => {
                let reading = self.reading.as_mut().unwrap();
                for next in moves {
                    reading.take_group_requests();
                    next.make(reading).unwrap();
                    // In small strides, as the window does.
                    while reading.run(7, &mut Vec::new()) == rea_engine::runtime::Progress::Paused {
                    }
                    self.seen += 1;
                }
                assert_eq!(reading.steps_taken(), steps);
            }
            Update::Answered(outcome) => self.refusals.extend(outcome.err()),
            Update::Status(status) => self.status = *status,
            Update::Parcel { .. } | Update::Farewell(_) => unreachable!(),
        }
    }
}
