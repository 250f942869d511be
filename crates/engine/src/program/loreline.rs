//! The instructions and functions that only Loreline has.

use super::Name;
use super::command::with_signatures;

/// The events fired, in order, when a story starts or is loaded after an edit. The first
/// initialises the declared variables that have no value, and the second the speakers.
pub const DECLARATIONS: [&str; 2] = ["script/state", "script/speakers"];

#[derive(Clone, Debug, Hash)]
pub enum LorelineOp {
    /// Ends a capture and shows it as a paragraph.
    Say,
    /// Ends a capture and writes it as a tag.
    Tag,
    /// Pushes whether the last value printed was 1.
    WasOne,
    /// Makes `name` an alias of the story variable `key` in this frame. Pushes whether that is set.
    Recall(Box<(Name, Name)>),
    /// Gives this frame a variable of its own.
    Local(Name),
    /// Pops so many items, and pushes a list of them.
    List(u32),
    /// Pops a value for each name, and pushes a map of them.
    Map(Box<[Name]>),
    /// Makes the map on the stack print as its `name`, else as this id.
    Character(Name),
    /// Pops a value, a key and a list or map; stores the value there, and pushes it.
    SetItem,
    DuplicateTwo,
    /// Pops a list, and pushes its items for a loop to go through.
    Items,
    /// Pushes the numbers below this one in a random order, for a loop to go through.
    Shuffled(u32),
    /// Pops a value and so many arguments, and pushes the result of its method.
    Method(Name, u32),
    /// Pops so many arguments for the host's function, and pushes its result.
    External(Name, u32),
    /// Disables the option that is offered next.
    Bar,
    /// Runs a beat up to its first menu, and offers that menu's options.
    Insert(Name),
}

with_signatures! {
    /// A method is the function whose name is that of its value's type, `_` and its own.
    listed LorelineFunction {
        Floor "floor" "number",
        Ceil "ceil" "number",
        Round "round" "number",
        Abs "abs" "number",
        Min "min" "a b",
        Max "max" "a b",
        Clamp "clamp" "value low high",
        Pow "pow" "base exponent",
        Random "random" "low high",
        Chance "chance" "one_in",
        SeedRandom "seed_random" "seed?",
        RandomFloat "random_float" "low high",
        Float "float" "value",
        String "string" "value",
        Bool "bool" "value",
        Length "length" "value",
        Plural "plural" "count one many",
        StringLength "string_length" "text",
        StringUpper "string_upper" "text",
        StringLower "string_lower" "text",
        StringContains "string_contains" "text part",
        StringReplace "string_replace" "text old new",
        StringSplit "string_split" "text separator",
        StringTrim "string_trim" "text",
        StringIndex "string_index" "text part",
        StringSub "string_sub" "text start length?",
        StringStarts "string_starts" "text part",
        StringEnds "string_ends" "text part",
        StringRepeat "string_repeat" "text count",
        ArrayLength "array_length" "array",
        ArrayAdd "array_add" "array value",
        ArrayPop "array_pop" "array",
        ArrayPrepend "array_prepend" "array value",
        ArrayShift "array_shift" "array",
        ArrayRemove "array_remove" "array value",
        ArrayIndex "array_index" "array value",
        ArrayHas "array_has" "array value",
        ArraySort "array_sort" "array",
        ArrayReverse "array_reverse" "array",
        ArrayJoin "array_join" "array separator?",
        ArrayPick "array_pick" "array",
        ArrayShuffle "array_shuffle" "array",
        ArrayCopy "array_copy" "array",
        MapLength "map_length" "map",
        MapKeys "map_keys" "map",
        MapHas "map_has" "map key",
        MapGet "map_get" "map key",
        MapSet "map_set" "map key value",
        MapRemove "map_remove" "map key",
        MapCopy "map_copy" "map",
        CurrentBeat "current_beat" "",
        HasBeat "has_beat" "beat",
        BeatVisits "beat_visits" "beat?",
        Choices "choices" "",
        ChoicesDisabled "choices_disabled" "",
        ChoicesAll "choices_all" "",
    }
}

impl LorelineFunction {
    pub fn find(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|function| function.name() == name)
    }

    pub fn is_random(self) -> bool {
        use LorelineFunction::*;
        matches!(self, Random | Chance | RandomFloat | ArrayPick | ArrayShuffle)
    }
}
