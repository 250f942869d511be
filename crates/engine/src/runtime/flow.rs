//! Moving about the story: anchors, jumps, tunnels, includes and its end.

use std::sync::Arc;

use ecow::eco_format;

use super::commands::lock::locked_away;
use super::error::{missing_anchor, unreadable_file};
use super::machine::Machine;
use super::state::{ChapterStart, FrameKind, Outline, Prompt, Scope};
use super::writer::Gap;
use crate::program::{
    Anchor, DECLARATIONS, END, FileId, Language, Name, Offset, Role, Style, Value,
};
use crate::source::{Code, Suggester};

impl<'a> Machine<'a> {
    pub(super) fn file(&self) -> FileId {
        self.program.section(self.state.frame.at).file
    }

    pub(super) fn pass_anchor(&mut self, index: u32) {
        let section = self.program.section(self.state.frame.at);
        let anchor = self.program.anchor(self.program.anchor_in(section, index));
        self.state.visits.tally(anchor.key.clone());
        if let Some((thread, _)) = self.thread() {
            self.state.milestones.reached.tally(eco_format!("{thread} {}", anchor.name));
        }
        if let Some(level) = anchor.level {
            let kept = self.state.scopes.iter().take_while(|scope| scope.level < level).count();
            self.leave_scopes(kept);
            self.open_scope(anchor);
            if level == 1 {
                self.state.outline.chapter_key = anchor.key.clone();
            }
            if level == 1 || (kept == 0 && self.state.outline.chapter_key.is_empty()) {
                self.state.chapter_start = Some(Arc::new(ChapterStart {
                    heading: anchor.key.clone(),
                    variables: self.state.variables.clone(),
                    purse: self.state.purse.clone(),
                }));
            }
        }
    }

    fn open_scope(&mut self, heading: &Anchor) {
        let level = heading.level.unwrap_or_default();
        let scope = Scope { heading: heading.key.clone(), level, variables: Default::default() };
        self.state.scopes.push(scope);
    }

    /// Leaves all but the outermost `kept` headings. A caller's are restored on return.
    fn leave_scopes(&mut self, kept: usize) {
        let state = &mut *self.state;
        while state.scopes.len() > kept {
            let left = state.scopes.pop();
            if state.scopes.len() < state.frame.base.scopes {
                state.frame.base.scopes = state.scopes.len();
                state.frame.left_scopes.extend(left);
            }
        }
    }

    /// The anchor called `name`, as seen from the file `from`.
    pub(super) fn find(&mut self, name: &str, from: FileId) -> Option<&'a Anchor> {
        let found = self.program.find_anchor(name, from).map(|id| self.program.anchor(id));
        if found.is_none() {
            self.raise(|it| missing_anchor(it.program, name, &mut Suggester::default()));
        }
        found
    }

    /// Where a jump to `name` leads, unless that is inside a shut lock.
    pub(super) fn destination(&mut self, name: &str) -> Option<&'a Anchor> {
        let (program, file) = (self.program, self.file());
        let anchor = self
            .find(name, file)
            .or_else(|| Some(program.anchor(program.destination(name, file)?)))?;
        if self.is_locked_away(program.position(anchor.at)) {
            self.raise(|_| locked_away(name));
            return None;
        }
        Some(anchor)
    }

    pub(super) fn goto(&mut self, name: &str, routine: Option<Offset>) {
        self.state.budget.last_jump = Some(self.here());
        if name == END {
            return self.end_story();
        }
        let Some(anchor) = self.destination(name) else {
            // A gate ends its part even if it leads nowhere.
            if name.contains(':') && self.program.destination(name, self.file()).is_none() {
                self.end_story();
            }
            return;
        };
        let in_this_routine = routine.is_some()
            && routine == anchor.routine
            && anchor.at.section == self.state.frame.at.section;
        if in_this_routine { self.arrive(anchor) } else { self.divert_by(name, anchor) }
    }

    pub(super) fn divert(&mut self, anchor: &Anchor) {
        match self.program.language() {
            Language::Rea => self.divert_in_rea(anchor),
            Language::Loreline => self.start_beat(anchor),
        }
    }

    /// Jumps out of any function, and out of any included file that `anchor` is not in.
    fn divert_in_rea(&mut self, anchor: &Anchor) {
        let file = self.program.section(anchor.at).file;
        while match self.state.frame.kind {
            FrameKind::Story | FrameKind::Tunnel => false,
            FrameKind::Include if self.file() == file => false,
            _ => self.leave_frame().is_some(),
        } {}
        self.arrive(anchor);
    }

    fn arrive(&mut self, anchor: &Anchor) {
        self.tidy_frame();
        self.end_line(Gap::Paragraph);
        self.close_choice();
        let frame = &mut self.state.frame;
        let same_section = frame.at.section == anchor.at.section;
        frame.loops.truncate(if same_section { anchor.loop_depth.into() } else { 0 });
        frame.at = anchor.at;
        let parent = |anchor: &Anchor| anchor.parent.map(|id| self.program.anchor(id));
        let mut headings: Vec<&Anchor> =
            std::iter::successors(parent(anchor), |it| parent(it)).collect();
        headings.reverse();
        let pairs = self.state.scopes.iter().zip(&headings);
        let kept = pairs.take_while(|(open, it)| open.heading == it.key).count();
        self.leave_scopes(kept);
        headings[kept..].iter().for_each(|heading| self.open_scope(heading));
        self.note_part();
    }

    /// Sets the presets, and has the plugins and `story_start` run before the first line.
    pub(super) fn start_story(&mut self) {
        for (name, value) in &self.program.details.presets {
            self.state.variables.insert(name.clone(), value.clone());
        }
        self.state.frame.at = self.program.start;
        self.declare();
        self.fire("story_start", Value::Undefined);
        for plugin in self.program.plugins.iter().rev() {
            self.enter_frame(FrameKind::Include, self.program.file(*plugin).entry);
        }
    }

    /// Schedules Loreline's declarations, which initialise the variables that have no value.
    pub(super) fn declare(&mut self) {
        DECLARATIONS.iter().for_each(|phase| self.fire(phase, Value::Undefined));
    }

    pub(super) fn enter_tunnel(&mut self, name: &str) {
        if name == END {
            return self.end_story();
        }
        if let Some(anchor) = self.destination(name)
            && self.enter_frame(FrameKind::Tunnel, anchor.at)
        {
            let Outline { chapter, scene, chapter_key, .. } = self.state.outline.clone();
            self.state.frame.left_chapter = Some(Box::new([chapter, scene, chapter_key]));
            self.arrive(anchor);
        }
    }

    /// Whether there was a tunnel to leave.
    pub(super) fn leave_tunnel(&mut self) -> bool {
        let tunnels =
            self.state.frames().enumerate().filter(|(_, frame)| frame.kind == FrameKind::Tunnel);
        let Some((depth, _)) = tunnels.last() else { return false };
        self.unwind_to(depth);
        let Some(tunnel) = self.leave_frame() else { return false };
        self.end_line(Gap::Paragraph);
        if let Some([chapter, scene, chapter_key]) = tunnel.left_chapter.map(|it| *it) {
            let outline = std::mem::take(&mut self.state.outline);
            self.state.outline = Outline { chapter, scene, chapter_key, ..outline };
        }
        true
    }

    pub(super) fn include(&mut self, written: &str) {
        let file = self.program.file(self.file());
        if let Some(included) = file.includes.get(written) {
            if self.enter_frame(FrameKind::Include, self.program.file(*included).entry) {
                // Its headings are read as if they stood here.
                self.state.frame.base.scopes = 0;
            }
        } else if let Some(cause) = file.unreadable.get(written) {
            self.raise(|_| unreadable_file(Code::MissingFile, written, cause));
        }
    }

    pub(super) fn leave_section(&mut self) {
        if let Some(next) = self.program.next_in_flow(self.state.frame.at.section) {
            self.state.frame.at = next;
        } else if self.state.frame.kind == FrameKind::Include && self.leave_frame().is_some() {
            self.end_line(Gap::Line);
        } else if !self.leave_tunnel() {
            let file = self.program.file(self.file());
            match (file.continuation, file.next_part) {
                (Some(next), _) => self.state.frame.at = next,
                (None, Some(part)) => {
                    self.divert(self.program.anchor(self.program.file(part).start))
                }
                (None, None) => self.end_story(),
            }
        }
    }

    pub(super) fn end_story(&mut self) {
        self.unwind_to(0);
        self.tidy_frame();
        self.end_line(Gap::Paragraph);
        self.state.frame.loops.clear();
        self.state.frame.prompt = Some(Prompt::End);
        self.close_choice();
        for route in self.state.milestones.routes_due.clone() {
            self.pass_route(&route);
        }
        self.end_chapter();
    }

    /// A link that leads nowhere is plain text.
    pub(super) fn link(&mut self, name: &Name) {
        let leads_somewhere = name == END || self.destination(name).is_some();
        let from = self.program.file(self.file()).path.clone();
        let role = leads_somewhere.then(|| Role::Link { anchor: name.clone(), from });
        self.state.writer.wrap(Style::default(), role);
    }
}
