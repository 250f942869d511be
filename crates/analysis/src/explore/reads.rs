//! Finds every instruction that reads a reading's state, and what it does with what it reads.
//!
//! A use counts as `Usage::Other`, which hides nothing, unless the instructions have one of the
//! few shapes that are known here.

use rea_engine::program::{
    Address, BinaryOp, Builtin, CallSite, Command, LorelineFunction, LorelineOp, Name, Op, Program,
    Value, VaryMode, module, slug,
};
use rea_engine::runtime::INVENTORY;
use rustc_hash::FxHashSet;

use super::words::Words;

/// Something that an instruction can read.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    Variable(Name),
    AllVariables,
    /// The visits to the anchor with this key.
    Visits(Name),
    AllVisits,
    Turns,
    OptionsOffered,
    Elapsed,
    Chance,
    /// What an external call gives.
    Reply,
    /// Who else is reading.
    Group,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Usage<'a> {
    /// It is put on the page, where it decides nothing.
    Printed,
    /// The same, after a calculation with written values, which may fail for its kind of value.
    Calculated,
    /// Something is added to it or taken from it, and it is stored back.
    Stepped {
        rises: bool,
    },
    /// It is tested for being one of these, or for being true.
    Equated(Vec<&'a Value>),
    /// It is tested for being more or less than this.
    Ordered(&'a Value),
    StoredIn(&'a Name),
    Other,
}

pub struct Read<'a> {
    pub source: Source,
    pub at: Address,
    pub usage: Usage<'a>,
}

/// `variables` are all that the story sets, any of which a bare word may mean.
pub fn reads<'a>(
    program: &'a Program,
    words: &Words,
    variables: &FxHashSet<Name>,
) -> Vec<Read<'a>> {
    let mut found = Vec::new();
    for (section, placed) in (0..).zip(&program.sections) {
        let cases = std::cell::LazyCell::new(|| switch_cases(&placed.chunk.ops));
        for (offset, op) in (0..).zip(&placed.chunk.ops) {
            let at = Address { section, offset };
            let mut add = |source, usage| found.push(Read { source, at, usage });
            let result = || match placed.chunk.ops.get(offset as usize + 1) {
                Some(Op::Duplicate) if !program.traits().has_references => {
                    cases.clone().map_or(Usage::Other, Usage::Equated)
                }
                _ => usage(program, words, at),
            };
            match op {
                Op::Load { name, .. } => add(Source::Variable(name.clone()), result()),
                Op::Vary { mode: VaryMode::Shuffle | VaryMode::Pick, .. }
                    if !words.varies_idly(program, at) =>
                {
                    add(Source::Chance, Usage::Other);
                }
                Op::Loreline(LorelineOp::Shuffled(_))
                | Op::Module(module::ModuleOp::Library(module::Routine::Random, _)) => {
                    add(Source::Chance, Usage::Other);
                }
                Op::Loreline(LorelineOp::Recall(names)) if names.0 != names.1 => {
                    add(Source::Variable(names.1.clone()), Usage::Other);
                }
                Op::Loreline(LorelineOp::Method(name, _)) => match name.as_str() {
                    "visits" => add(Source::AllVisits, Usage::Other),
                    "pick" | "shuffle" => add(Source::Chance, Usage::Other),
                    _ => {}
                },
                Op::Call(site) => {
                    // The name may be a variable's, which holds an object or a beat.
                    if let Some(name) = site.function.as_ref().filter(|_| site.builtin.is_none()) {
                        add(Source::Variable(name.clone()), Usage::Other);
                    }
                    let Some(source) =
                        site.builtin.and_then(|it| source_of(program, at, site, it, variables))
                    else {
                        continue;
                    };
                    let usage = match site.builtin {
                        Some(Builtin::Visited) => Usage::Equated(Vec::new()),
                        Some(Builtin::Random | Builtin::Dice)
                            if site.arguments.iter().all(|it| it.literal.is_some()) =>
                        {
                            result()
                        }
                        Some(Builtin::Elapsed) if !site.arguments.is_empty() => Usage::Other,
                        Some(
                            Builtin::VisitCount
                            | Builtin::Turns
                            | Builtin::Elapsed
                            | Builtin::Now
                            | Builtin::Today,
                        ) => result(),
                        _ => Usage::Other,
                    };
                    add(source, usage);
                }
                _ => {}
            }
        }
    }
    found
}

/// Whether the argument for `parameter` names an anchor that is known only while reading.
pub fn is_computed(site: &CallSite, parameter: &str, variables: &FxHashSet<Name>) -> bool {
    site.argument(parameter).is_some_and(|it| {
        let is_bare_word = |word: &Name| !word.contains('.') && !variables.contains(word);
        it.literal.is_none() && !it.variable.as_ref().is_some_and(is_bare_word)
    })
}

/// What a built-in reads, beyond its arguments and what `State::hash_position` covers. There is no
/// catch-all, so that a new one has to be placed.
fn source_of(
    program: &Program,
    at: Address,
    site: &CallSite,
    builtin: Builtin,
    variables: &FxHashSet<Name>,
) -> Option<Source> {
    use Builtin::*;
    let world = |key: &str| Some(Source::Variable(format!("world.{key}").into()));
    match builtin {
        Visited | VisitCount if is_computed(site, "anchor", variables) => Some(Source::AllVisits),
        Visited | VisitCount => {
            let anchor = program
                .find_anchor(&slug(&site.written_name("anchor")?), program.section(at).file)?;
            Some(Source::Visits(program.anchor(anchor).key.clone()))
        }
        Turns => Some(Source::Turns),
        ChoiceCount => Some(Source::OptionsOffered),
        Elapsed if site.arguments.is_empty() => Some(Source::Elapsed),
        Elapsed | Now | Today => world("time"),
        Has => world("location"),
        Fetch => Some(Source::Reply),
        Snapshot => Some(Source::AllVariables),
        Random | Dice | Shuffle => Some(Source::Chance),
        ReaderCount | ReadersInRole | CountInRole => Some(Source::Group),
        Loreline(LorelineFunction::BeatVisits) => Some(Source::AllVisits),
        Loreline(function) => function.is_random().then_some(Source::Chance),
        Command(command) => source_of_command(program, site, command),
        Number | String | Boolean | Integer | Abs | Min | Max | Round | Floor | Ceil | Clamp
        | Length | Upper | Lower | Trim | Contains | Replace | Split | Join | Append | Remove
        | Sort | Slice | Seed | Reached | Plural | Select | Format | FormatNumber | Ordinal
        | Calendar | DateTime | Duration | Between | FormatDate | FormatTime | FormatDateTime
        | Point | Circle | Area | Path | Buffer | Within | ParseDate | DateDiff | DateAdd
        | DayOfWeek => None,
    }
}

fn source_of_command(program: &Program, site: &CallSite, command: Command) -> Option<Source> {
    use Command::*;
    let variable = |name: &str| Some(Source::Variable(name.into()));
    match command {
        Cycle => variable(&site.written_name("variable")?),
        Take => variable(INVENTORY),
        FinishRoute => variable(&format!("{}.complete", site.written_name("id")?)),
        Raced | Tell => variable("reader.name"),
        IsNear => variable("world.location"),
        SavedAt => variable("world.time"),
        Member | SetMember => Some(Source::AllVariables),
        HasRole => program.details.single_role.then_some(Source::Group),
        Deck => (site.argument("max").is_some() && site.position("shuffle").is_some())
            .then_some(Source::Chance),
        // `Relevance::new` sees to the machines' states, and to the drawing of triggered storylets.
        Trigger | RunReactions | Queue | ShowState | Transition | StartChapter | EndChapter => None,
        // Nothing follows from a purse or a count unless an expression reads it.
        Earn | Spend | Coins | Give | Executed => None,
        Image | Audio | Video | Stop | Vibrate | Color | Hint | StoryLink | Target | Voice
        | Label | Replace | Button | Verbs | Accepts | Checkpoint | Restore | AllowSaving
        | AllowUndo | Card | Play | Input | Scan | Nfc | Listen | Capture | Timer | EndTimer
        | AskLock | LockIsOpen | Wait | EndWait | StartThreads | NextThread | ReachWaypoint
        | InGroup | Vote | Race | Voted | LostRace | Claim | FinishClaim | GatherReaders
        | Synchronize | Presence | React | WasSensed | AnnounceRoute | PassRoute => None,
    }
}

/// What becomes of the value that the instruction at `at` pushes.
fn usage<'a>(program: &'a Program, words: &Words, at: Address) -> Usage<'a> {
    use BinaryOp::*;
    let chunk = &program.section(at).chunk;
    let (before, [op, after @ ..]) = chunk.ops.split_at(at.offset as usize) else {
        return Usage::Other;
    };
    let is_shown = |skipped: usize| {
        matches!(after.get(skipped), Some(Op::Print))
            && !words.matter_at(Address { offset: at.offset + 1 + skipped as u32, ..at })
    };
    let tested = |value, op: &BinaryOp| match op {
        Equal | NotEqual => Some(Usage::Equated(vec![value])),
        Less | LessOrEqual | Greater | GreaterOrEqual => Some(Usage::Ordered(value)),
        _ => None,
    };
    let written = after.iter().take_while(|op| matches!(op, Op::Push(_))).count();
    match (before, after) {
        _ if is_shown(0) => Usage::Printed,
        _ if program.traits().has_references => Usage::Other,
        (_, [Op::JumpIf(_) | Op::JumpUnless(_) | Op::Not, ..]) => Usage::Equated(Vec::new()),
        (_, [Op::Push(value), Op::Binary(op), ..]) if let Some(usage) = tested(value, op) => usage,
        // After a jump, the written value is only the last of several that may be on the stack.
        ([.., earlier, Op::Push(value)], [Op::Binary(op), ..])
            if !matches!(earlier, Op::Jump(to) if *to == at.offset)
                && let Some(usage) = tested(value, op) =>
        {
            usage
        }
        (
            _,
            [
                Op::Push(Value::Int(-1_000_000..=1_000_000)),
                Op::Binary(Add | Subtract | Multiply | Divide),
                ..,
            ],
        ) if is_shown(2) => Usage::Calculated,
        _ if after.get(written).is_some_and(|it| only_formats(program, at, it, written + 1))
            && is_shown(written + 1) =>
        {
            Usage::Calculated
        }
        (_, [Op::Store { name, keys: 0 }, ..]) => Usage::StoredIn(name),
        _ => {
            let Op::Load { name, .. } = op else { return Usage::Other };
            // `x = x + n` has an instruction of its own, whose span starts with that `x`.
            let spans = &chunk.spans[at.offset as usize..];
            let steps = |index: &usize| {
                matches!(&after[*index..], [Op::Binary(Increase | Decrease), Op::Store { name: own, keys: 0 }, ..] if own == name)
                    && spans[index + 1].start == spans[0].start
            };
            let rises = matches!(after, [Op::Push(Value::Int(0..)), Op::Binary(Increase), ..]);
            (0..after.len().min(32)).find(steps).map_or(Usage::Other, |_| Usage::Stepped { rises })
        }
    }
}

/// Whether `op` puts the first of its `count` arguments into words.
fn only_formats(program: &Program, at: Address, op: &Op, count: usize) -> bool {
    use Builtin::*;
    let Op::Call(site) = op else { return false };
    let is_own = |name: &Name| program.function(name, program.section(at).file).is_some();
    matches!(
        site.builtin,
        Some(
            Plural
                | Format
                | FormatNumber
                | Ordinal
                | FormatDate
                | FormatTime
                | FormatDateTime
                | Upper
                | Lower
                | String
        )
    ) && site.arguments.len() == count
        && site.arguments[0].name.is_none()
        && !site.function.as_ref().is_some_and(is_own)
}

/// The value of every `{case}` among `ops`, if all are written out.
fn switch_cases(ops: &[Op]) -> Option<Vec<&Value>> {
    let tests = ops.windows(3).filter(|ops| matches!(ops[0], Op::Duplicate));
    tests
        .map(|ops| {
            if let [_, Op::Push(value), Op::Binary(BinaryOp::Equal)] = ops {
                Some(value)
            } else {
                None
            }
        })
        .collect()
}
