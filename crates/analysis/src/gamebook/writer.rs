//! Turns the pieces of each section into paragraphs.

use ecow::EcoString;
use rea_engine::lang::manuscript::{self, Choice, Lead, Piece};
use rea_engine::program::{Address, END, FileId, MediaKind, Name, ParagraphKind, Program, Style};
use rustc_hash::FxHashMap;

use super::numbers::{Numbers, Onward};
use super::page::Page;
use super::{Kind, Paragraph, wording};

pub struct Writer<'a> {
    program: &'a Program,
    numbers: &'a Numbers<'a>,
    /// What each card and speaker is called.
    names: FxHashMap<Name, EcoString>,
    section: u32,
    can_recur: bool,
    /// Whether no reader can have noted anything yet.
    is_untouched: bool,
    page: Page,
}

impl<'a> Writer<'a> {
    pub fn write(program: &'a Program, numbers: &'a Numbers) -> Vec<Paragraph> {
        let pieces = |section: &u32| (*section, manuscript::of_section(program, *section));
        let sections = Vec::from_iter(numbers.sections.iter().map(pieces));
        let names =
            sections.iter().flat_map(|(_, pieces)| pieces).filter_map(|piece| match piece {
                Piece::Naming { id, name } => Some((id.clone(), name.clone())),
                _ => None,
            });
        let mut writer = Self {
            program,
            numbers,
            names: names.collect(),
            section: 0,
            can_recur: false,
            is_untouched: true,
            page: Page::default(),
        };
        sections.iter().for_each(|(section, pieces)| writer.section(*section, pieces));
        writer.page.done
    }

    fn file(&self) -> FileId {
        self.program.sections[self.section as usize].file
    }

    fn section(&mut self, section: u32, pieces: &[Piece]) {
        self.section = section;
        let (at, chunk) =
            (Address { section, offset: 0 }, &self.program.sections[section as usize].chunk);
        if chunk.anchors.first().is_none_or(|anchor| anchor.offset > 0) {
            self.start_scene(at);
        }
        let (pieces, onward) = match pieces.iter().rposition(is_content) {
            Some(last) if chunk.is_aside && pieces[last] == Piece::Return => {
                (&pieces[..last], Some(self.way_back()))
            }
            _ if chunk.is_aside || self.numbers.entered_at(at).is_none() => (pieces, None),
            _ => (pieces, Some(self.numbers.after(section))),
        };
        if self.numbers.is_lead_in(section) {
            let leaves = |it: &&Piece| matches!(it, Piece::Jump(_) | Piece::Include(_));
            pieces.iter().filter(|it| !leaves(it)).for_each(|piece| self.piece(piece));
        } else {
            self.flow(pieces, onward.map(Next::Leave));
        }
        self.page.end_paragraph();
    }

    fn way_back(&self) -> Onward {
        if self.numbers.is_visited(self.section) { Onward::Back } else { Onward::End }
    }

    /// Writes `pieces`, and then says what is `next` if reading can get that far.
    fn flow(&mut self, pieces: &[Piece], next: Option<Next>) {
        let mut last = pieces.iter().rposition(is_content);
        let mut next = next;
        // An ending right below options is said under each that comes to it.
        if let Some(end) = last.filter(|end| matches!(&pieces[*end], Piece::Jump(to) if to == END))
            && let Some(menu) = pieces[..end].iter().rposition(is_content)
            && matches!(pieces[menu], Piece::Menu(_))
        {
            last = Some(menu);
            next = Some(Next::Leave(Onward::End));
        }
        for (index, piece) in pieces.iter().enumerate() {
            match (piece, next.filter(|_| Some(index) == last)) {
                (Piece::Menu(offers), Some(next)) => {
                    self.menu(offers, next);
                    if let Next::Leave(onward) = next
                        && can_run_out(offers, self.can_recur)
                    {
                        self.page.direction("If no choice is left:");
                        self.leave(onward);
                    }
                    return;
                }
                _ => self.piece(piece),
            }
        }
        match next.filter(|_| runs_on(pieces)) {
            Some(Next::Leave(onward)) => {
                self.page.end_paragraph();
                self.leave(onward);
            }
            Some(Next::Below) => {
                self.page.end_paragraph();
                self.page.direction("Read on below the choices.");
            }
            None => {}
        }
    }

    fn pieces(&mut self, pieces: &[Piece]) {
        self.flow(pieces, None);
    }

    fn piece(&mut self, piece: &Piece) {
        match piece {
            Piece::Text(text) => self.page.text(text),
            Piece::Value(written) if written == "story.title" => {
                self.page.text(&self.program.details.title)
            }
            Piece::Value(written) => match self.names.get(written.trim_end_matches(".name")) {
                Some(name) => self.page.text(&name.clone()),
                None => self.page.sign(&format!("[{}]", wording::name(written))),
            },
            Piece::Style(style) => self.page.styles.push(*style),
            Piece::StyleEnd => _ = self.page.styles.pop(),
            Piece::LineEnd | Piece::ParagraphEnd if self.page.is_inline => self.page.text(" "),
            Piece::LineEnd if self.page.open.kind == Kind::default() => {
                self.page.is_line_ended = true
            }
            Piece::LineEnd | Piece::ParagraphEnd => self.page.end_paragraph(),
            Piece::Line(ParagraphKind::Heading { .. })
                if matches!(self.page.open.kind, Kind::Scene { .. }) => {}
            Piece::Line(kind) => self.page.start(Kind::Story(kind.clone())),
            Piece::Rule => {
                self.page.start(Kind::Rule);
                self.page.end_paragraph();
            }
            Piece::Speaker(id) => {
                self.page.start(Kind::Story(ParagraphKind::Dialogue { speaker: id.clone() }));
                self.page.styles.push(Style { bold: true, ..Style::default() });
                self.page.text(&format!("{}: ", self.names.get(id).unwrap_or(id)));
                self.page.styles.pop();
            }
            Piece::Card(id) => self.page.text(&self.names.get(id).unwrap_or(id).clone()),
            Piece::Naming { .. } => {}
            Piece::Anchor(byte) => {
                let chunk = &self.program.sections[self.section as usize].chunk;
                let mut offsets = chunk.anchors.iter().map(|anchor| anchor.offset);
                if let Some(offset) = offsets.find(|it| chunk.spans[*it as usize].start == *byte) {
                    self.start_scene(Address { section: self.section, offset });
                }
            }
            Piece::Jump(name) => {
                self.page.end_paragraph();
                self.turn_to(name, "Turn to ", ".");
            }
            Piece::Visit(name) if self.destination(name).is_none() => {
                self.page.direction(&format!("{{{name}()}}"))
            }
            Piece::Visit(name) => {
                self.page.end_paragraph();
                self.turn_to(name, "Turn to ", ", and then come back here.");
            }
            Piece::Return => {
                self.page.end_paragraph();
                self.leave(Onward::Back);
            }
            Piece::Include(path) => {
                let file = self.program.file(self.file()).includes.get(path);
                let entry =
                    file.and_then(|file| self.numbers.entered_at(self.program.file(*file).entry));
                if let Some(number) = entry {
                    self.page.reference("Turn to ", number, ".");
                }
            }
            Piece::Link { text, to } => {
                self.pieces(text);
                self.inline(|it| it.turn_to(to, " (turn to ", ")"));
            }
            Piece::Aside { kind, text } => {
                self.page.sign(&format!(" [{kind}{}", if text.is_empty() { "" } else { ": " }));
                self.inline(|it| it.pieces(text));
                self.page.sign("]");
            }
            Piece::Media { kind: MediaKind::Image, path, text } if !self.page.is_inline => {
                self.page.start(Kind::Picture(path.clone(), self.file()));
                self.inline(|it| it.pieces(text));
                self.page.end_paragraph();
            }
            Piece::Media { kind, text, .. } => {
                let kind = match kind {
                    MediaKind::Image => "picture",
                    MediaKind::Audio => "sound",
                    MediaKind::Video => "film",
                };
                self.piece(&Piece::Aside { kind: kind.into(), text: text.clone() });
            }
            Piece::Vary { mode, alternatives } if alternatives.iter().any(|it| has_lines(it)) => {
                self.page.end_paragraph();
                self.page.direction(wording::variation(*mode));
                for (index, alternative) in alternatives.iter().enumerate() {
                    self.indented(|it| {
                        it.page.sign(&format!("({}) ", index + 1));
                        it.pieces(alternative);
                    });
                }
            }
            Piece::Vary { alternatives, .. } => {
                for (index, alternative) in alternatives.iter().enumerate() {
                    self.page.sign(if index == 0 { "[" } else { " / " });
                    self.inline(|it| it.pieces(alternative));
                }
                self.page.sign("]");
            }
            Piece::Menu(offers) => self.menu(offers, Next::Below),
            Piece::Choice(choice) => self.choice(choice, Next::Below),
            Piece::Branches(branches) => self.branches(branches, Self::pieces),
            // At the start of the book, there is nothing to cross out.
            Piece::Set { value, .. } if value == "false" && self.is_untouched => {}
            Piece::Set { name, value } => {
                self.is_untouched &= value != "true";
                self.page.direction(&wording::change(name, value))
            }
            Piece::Command(written) => self.page.direction(&format!("{{{written}}}")),
        }
    }

    fn start_scene(&mut self, at: Address) {
        let Some((scene, number)) = self.numbers.starting_at(at) else { return };
        self.can_recur = scene.can_recur;
        self.is_untouched &= number == self.numbers.start() && !scene.can_recur;
        self.page.start(Kind::Scene { number, is_chapter: scene.level == Some(1) });
        if scene.level.is_none() || !self.program.traits().has_headings {
            self.page.end_paragraph();
        }
    }

    fn menu(&mut self, offers: &[Piece], next: Next) {
        self.page.end_paragraph();
        for offer in offers {
            match offer {
                Piece::Choice(choice) => self.choice(choice, next),
                Piece::Branches(branches) => {
                    self.branches(branches, |it, offers| it.menu(offers, next))
                }
                Piece::Visit(name) => self.turn_to(name, "You may also take a choice of ", "."),
                other => self.piece(other),
            }
        }
    }

    fn choice(&mut self, choice: &Choice, next: Next) {
        self.page.start(Kind::Option);
        let mut terms = Vec::from_iter(
            choice.conditions.iter().map(|it| format!("if {}", wording::condition(it))),
        );
        match choice.label.is_empty() {
            true => self.page.sign("If no other choice is left"),
            false => {
                terms.extend((choice.is_once && self.can_recur).then(|| "only once".into()));
                self.inline(|it| it.pieces(&choice.label));
            }
        }
        if !terms.is_empty() {
            self.page.sign(&format!(" ({})", terms.join("; ")));
        }
        match (&Vec::from_iter(choice.body.iter().filter(|it| is_content(it)))[..], next) {
            ([Piece::Jump(name)], _) => self.inline(|it| it.turn_to(name, " – turn to ", ".")),
            ([], Next::Leave(Onward::Scene(number))) => {
                self.inline(|it| it.page.reference(" – turn to ", number, "."))
            }
            _ => self.indented(|it| it.flow(&choice.body, Some(next))),
        }
        self.page.end_paragraph();
    }

    fn branches(&mut self, branches: &[(Lead, Vec<Piece>)], body: impl Fn(&mut Self, &[Piece])) {
        let is_block = !self.page.is_inline && branches.iter().any(|(_, pieces)| has_lines(pieces));
        for (index, (lead, pieces)) in branches.iter().enumerate() {
            let lead = wording::lead(lead, index == 0);
            if is_block {
                self.page.end_paragraph();
                self.page.direction(&lead);
                self.indented(|it| body(it, pieces));
            } else {
                self.page.sign(&format!("[{lead} "));
                self.inline(|it| body(it, pieces));
                self.page.sign("]");
            }
        }
    }

    fn destination(&self, name: &str) -> Option<usize> {
        let anchor = self.program.destination(name, self.file()).map(|id| self.program.anchor(id));
        // A beat inside another goes by its last name.
        let inner = || {
            let is_named = |own: &str| own.strip_suffix(name).is_some_and(|it| it.ends_with('.'));
            let found = self.program.anchors.iter().filter(|it| is_named(&it.name));
            found.min_by_key(|it| it.at.section != self.section)
        };
        self.numbers.entered_at(anchor.or_else(inner)?.at)
    }

    fn turn_to(&mut self, name: &str, before: &str, after: &str) {
        match self.destination(name) {
            Some(number) => self.page.reference(before, number, after),
            None if name == END && self.page.is_inline => self.page.sign(" – the story ends."),
            None if name == END => self.leave(Onward::End),
            None => self.page.words(
                &format!("{before}“{name}”, which is not written yet{after}"),
                None,
                "",
            ),
        }
    }

    fn leave(&mut self, onward: Onward) {
        match onward {
            Onward::Scene(number) => self.page.reference("Turn to ", number, "."),
            Onward::Back => self.page.direction("Go back to where you came from, and read on."),
            Onward::End => self.page.direction("The End."),
        }
    }

    fn inline(&mut self, write: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.page.is_inline, true);
        write(self);
        self.page.is_inline = outer;
    }

    fn indented(&mut self, write: impl FnOnce(&mut Self)) {
        self.page.end_paragraph();
        let depth = self.page.open.depth;
        self.page.open.depth = depth.saturating_add(1);
        write(self);
        self.page.end_paragraph();
        self.page.open.depth = depth;
    }
}

/// Where reading goes after a list of pieces.
#[derive(Clone, Copy)]
enum Next {
    /// To what follows the options that they are under.
    Below,
    Leave(Onward),
}

fn is_content(piece: &Piece) -> bool {
    match piece {
        Piece::LineEnd | Piece::ParagraphEnd => false,
        Piece::Text(text) => !text.trim().is_empty(),
        _ => true,
    }
}

fn has_lines(pieces: &[Piece]) -> bool {
    let is_line = |it: &Piece| matches!(it, Piece::Menu(_) | Piece::Choice(_) | Piece::Visit(_));
    pieces.iter().any(|it| is_line(it) || matches!(it, Piece::LineEnd | Piece::ParagraphEnd))
}

/// Whether reading can get to the end of `pieces`.
fn runs_on(pieces: &[Piece]) -> bool {
    match pieces.iter().rfind(|it| is_content(it)) {
        Some(Piece::Jump(_) | Piece::Return) => false,
        Some(Piece::Branches(branches)) => {
            let is_whole = matches!(branches.last(), Some((Lead::Otherwise | Lead::Later, _)));
            !is_whole || branches.iter().any(|(_, pieces)| runs_on(pieces))
        }
        _ => true,
    }
}

fn can_run_out(offers: &[Piece], can_recur: bool) -> bool {
    !offers.iter().any(|offer| {
        matches!(offer, Piece::Choice(it) if it.conditions.is_empty() && (!it.is_once || !can_recur || it.label.is_empty()))
    })
}
