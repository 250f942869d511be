//! Whispers and broadcasts.

use ecow::eco_format;

use super::GroupRequest;
use crate::program::{Address, Block, Op};
use crate::runtime::builtins::Arguments;
use crate::runtime::machine::{Event, Machine, Output};
use crate::runtime::state::State;

/// The most steps that rendering one message may take.
const STEPS: u64 = 100_000;

impl Machine<'_> {
    /// Sends the text that follows, and pushes whether this reader is to read it too.
    pub(in crate::runtime) fn tell(&mut self, it: &Arguments) {
        let Some(group) = self.group() else { return self.push(true) };
        let to = it.name("to");
        let is_for_me = to.as_ref().is_none_or(|to| {
            group.roster.own_name.to_lowercase() == to.to_lowercase() || self.has_role(to)
        });
        let (blocks, occasion) = (self.render_message(), self.pass(self.place()));
        self.queue_request(GroupRequest::Tell { occasion, to, blocks });
        self.push(is_for_me);
    }

    /// Runs the block on a copy, and returns what it prints before any prompt or jump.
    fn render_message(&mut self) -> Vec<Block> {
        let at = self.state.frame.at;
        let skip = self.program.section(at).chunk.ops.get(at.offset as usize);
        let (Some(&Op::JumpUnless(end)), 0) = (skip, self.output.consulting) else {
            return Vec::new();
        };
        let mut state = State { writer: Default::default(), ..self.state.clone() };
        let mut output = Output::default();
        output.consulting = 1;
        state.frame.at.offset += 1;
        let (depth, deadline) = (state.callers.len(), state.budget.steps.saturating_add(STEPS));
        let is_inside = |Address { section, offset }| {
            section == at.section && (at.offset..end).contains(&offset)
        };
        let mut copy = Machine { state: &mut state, output: &mut output, ..*self };
        while copy.state.frames().nth(depth).is_some_and(|frame| {
            is_inside(frame.at) || (frame.at.offset == end && copy.state.callers.len() > depth)
        }) && copy.state.frame.prompt.is_none()
            && copy.state.budget.steps < deadline
        {
            copy.step();
        }
        copy.finish_paragraph();
        self.state.budget.steps = state.budget.steps;
        let block = |event| if let Event::Block(block) = event { Some(block) } else { None };
        output.events.into_iter().filter_map(block).map(without_controls).collect()
    }

    pub(super) fn show_told(&mut self, from: &str, privately: bool, blocks: Vec<Block>) {
        let to = if privately { "you" } else { "everyone" };
        self.show(Block::Notice(eco_format!("From {from}, to {to}:")));
        blocks.into_iter().for_each(|block| self.show(block));
    }
}

/// Removes links and buttons, which work only in the reading that wrote them.
fn without_controls(mut block: Block) -> Block {
    if let Block::Paragraph(paragraph) = &mut block {
        paragraph.runs.iter_mut().for_each(|run| run.role = None);
    }
    block
}
