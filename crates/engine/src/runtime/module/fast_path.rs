//! The inner loop, for the instructions that need nothing but the stack.

use super::{Activation, Outcome, too_deep};
use crate::program::module::{Calculation, ModuleOp, Whole};
use crate::program::{Address, Op, Value};
use crate::runtime::machine::Machine;
use crate::source::limits;

/// How many instructions run between two checks of the step budget.
const BATCH: u64 = 2_000;

#[inline(always)]
fn calculated_with(op: &Op, left: i64) -> Option<Whole> {
    let Op::Module(ModuleOp::CalculateWith(calculation, right)) = op else { return None };
    calculation.on_integers(left, (*right).into())
}

/// The branches do the same, but the first lets the compiler write the number in place, which is
/// several times faster.
#[inline(always)]
fn push_whole(stack: &mut Vec<Value>, whole: i64) {
    match stack.len() < stack.capacity() {
        true => stack.push(Value::Int(whole)),
        false => stack.extend([Value::Int(whole)]),
    }
}

#[inline(always)]
fn replace(operand: &mut Value, result: Whole) {
    match (operand, result) {
        (Value::Int(number), Whole::Number(result)) => *number = result,
        (operand, result) => *operand = result.into(),
    }
}

impl Machine<'_> {
    /// Runs stack-only instructions, starting at the next one, until it meets another kind.
    #[inline(never)]
    pub(super) fn run_fast_path(&mut self) -> Outcome<()> {
        let (program, state) = (self.program, &mut *self.state);
        let (stack, activations) = (&mut state.stack, &mut state.frame.activations);
        let ops = &program.section(state.frame.at).chunk.ops[..];
        let section = state.frame.at.section;
        let (mut next, mut steps) = (state.frame.at.offset as usize, 0);
        let mut base = activations.last().map_or(0, |it| it.base);
        let deepest = limits::CALL_DEPTH.saturating_sub(state.callers.len());
        // What has to be done outside the loop, since it takes longer or leads to another chunk.
        let mut slow = None;
        let mut elsewhere = None;
        let mut outcome = Ok(());
        while steps < BATCH
            && let Some(op) = ops.get(next)
        {
            next += 1;
            steps += 1;
            match op {
                Op::Module(ModuleOp::Local(slot)) => {
                    let local = stack.get(base + *slot as usize);
                    let Some(&Value::Int(whole)) = local else {
                        stack.push(local.cloned().unwrap_or_default());
                        continue;
                    };
                    // Fusing the usual next instruction saves a trip through the stack.
                    let Some(result) = ops.get(next).and_then(|op| calculated_with(op, whole))
                    else {
                        push_whole(stack, whole);
                        continue;
                    };
                    next += 1;
                    steps += 1;
                    match (result, ops.get(next)) {
                        (Whole::Number(whole), _) => push_whole(stack, whole),
                        (Whole::Truth(holds), Some(Op::JumpUnless(to))) => {
                            next = if holds { next + 1 } else { *to as usize };
                            steps += 1;
                        }
                        (Whole::Truth(holds), _) => stack.push(Value::Bool(holds)),
                    }
                }
                Op::Module(ModuleOp::SetLocal(slot)) => {
                    if let Some((value, local)) =
                        stack.pop().zip(stack.get_mut(base + *slot as usize))
                    {
                        *local = value;
                    }
                }
                Op::Module(ModuleOp::CalculateWith(calculation, right)) => {
                    if let Some(left @ &mut Value::Int(a)) = stack.last_mut()
                        && let Some(result) = calculated_with(op, a)
                    {
                        replace(left, result);
                    } else {
                        stack.push(Value::Int((*right).into()));
                        slow = Some(*calculation);
                        break;
                    }
                }
                Op::Module(ModuleOp::Calculate(calculation)) => {
                    if let [.., left @ Value::Int(_), Value::Int(b)] = &mut stack[..]
                        && let Value::Int(a) = *left
                        && let Some(result) = calculation.on_integers(a, *b)
                    {
                        replace(left, result);
                        stack.truncate(stack.len() - 1);
                    } else {
                        slow = Some(*calculation);
                        break;
                    }
                }
                Op::Module(ModuleOp::Call { entry, arguments }) => {
                    if activations.len() > deepest {
                        outcome = Err(too_deep());
                        break;
                    }
                    base = stack.len().saturating_sub(*arguments as usize);
                    activations.push(Activation { section, offset: next as u32, base });
                    next = *entry as usize;
                }
                Op::Module(ModuleOp::Reserve(count)) => {
                    stack.resize(stack.len() + *count as usize, Value::Undefined);
                    steps += u64::from(*count / 4);
                }
                Op::Module(ModuleOp::Return) => {
                    let Some(ended) = activations.pop() else { break };
                    match stack.get_mut(ended.base..) {
                        Some([Value::Int(first), .., Value::Int(result)]) => *first = *result,
                        Some([first, .., result]) => std::mem::swap(first, result),
                        _ => {}
                    }
                    stack.truncate(ended.base + 1);
                    next = ended.offset as usize;
                    base = activations.last().map_or(0, |it| it.base);
                    if ended.section != section {
                        elsewhere = Some(ended.section);
                        break;
                    }
                }
                Op::Push(value) => stack.push(value.clone()),
                Op::Pop => _ = stack.pop(),
                Op::Jump(to) => next = *to as usize,
                Op::JumpIf(to) | Op::JumpUnless(to) => {
                    if stack.pop().is_some_and(|it| it.is_truthy()) == matches!(op, Op::JumpIf(_)) {
                        next = *to as usize;
                    }
                }
                _ => {
                    next -= 1;
                    steps -= 1;
                    break;
                }
            }
        }
        // A save from another edition may name a section that is gone.
        let section =
            elsewhere.filter(|it| (*it as usize) < program.sections.len()).unwrap_or(section);
        state.frame.at = Address { section, offset: next as u32 };
        state.budget.charge(steps.saturating_sub(1));
        slow.map_or(outcome, |calculation| self.calculate(calculation))
    }

    fn calculate(&mut self, calculation: Calculation) -> Outcome<()> {
        let (right, left) = (self.pop(), self.pop());
        let result = calculation.apply(&left, &right)?;
        match &result {
            Value::Str(text) => self.account_for(text.len())?,
            _ => self.state.budget.charge_bytes(left.weight().min(right.weight())),
        }
        self.push(result);
        Ok(())
    }
}
