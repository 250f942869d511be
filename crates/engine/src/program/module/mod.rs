//! What class modules compile to, beyond the instructions that all languages share.

mod calculate;
mod types;

pub use calculate::{Calculation, Miscalculation, Whole, plain};
use rustc_hash::FxHashMap;
pub use types::Type;

use super::command::with_signatures;
use super::{Function, Name, Offset, Program, Value};

/// A routine's locals lie on the stack, its parameters first, and are known by their position.
/// Every routine gives a result, which is `undefined` if it has none.
#[derive(Clone, Debug, Hash)]
pub enum ModuleOp {
    /// Makes room for this many more locals.
    Reserve(u32),
    Local(u32),
    SetLocal(u32),
    Calculate(Calculation),
    /// `Calculate` with this as its right side.
    CalculateWith(Calculation, i32),
    /// Calls a routine of the same chunk.
    Call {
        entry: Offset,
        arguments: u32,
    },
    Return,

    /// Calls a routine of any module, by its key.
    CallNamed(Box<Callee>),
    /// Calls a method of its first argument's class.
    Invoke(Box<Callee>),
    /// Pushes a story's arguments, as values of these types.
    Admit(Box<[Type]>),
    Global(Box<Global>),
    /// Pushes whether the global has had its first value.
    IsSet(Box<Global>),
    /// Pops an object, and pushes its field.
    Field(Name),
    /// Pops an index and an array or string, and pushes that item.
    Item,
    /// Pops a value, then this many indices, and then for a field its object.
    Assign(Box<Target>, u8),
    /// Pops this many items, and pushes an array of them.
    Gather(u32),
    /// Pushes what a variable of this type starts as.
    Zero(Box<Type>),
    Convert(Box<Type>),
    /// Pushes a new object of the class with this key, whose constructor has yet to run.
    New(Name),
    /// Pops this many arguments, and pushes the result.
    Library(Routine, u32),
    /// Aborts the story's call. The text completes the message "this function …".
    Fail(&'static str),
}

#[derive(Clone, Debug, Hash)]
pub struct Callee {
    pub name: Name,
    pub arguments: u32,
}

#[derive(Clone, Debug, Hash)]
pub struct Global {
    /// The story's variable that holds all the globals of one module.
    pub module: Name,
    pub name: Name,
    pub kind: Type,
}

#[derive(Clone, Debug, Hash)]
pub enum Target {
    Local(u32),
    Global(Global),
    Field(Name),
}

/// Its key is `FILE/NAME`, which is what a saved object knows its class by.
#[derive(Debug)]
pub struct Class {
    pub key: Name,
    pub parent: Option<Name>,
    /// The fields that it does not inherit, each with its type and initial value, if one is given.
    pub fields: indexmap::IndexMap<Name, (Type, Option<Value>)>,
    pub methods: FxHashMap<Name, Method>,
}

#[derive(Debug)]
pub struct Method {
    pub entry: Offset,
    /// How a story calls it. The object goes before the parameters that this lists.
    pub for_stories: Function,
}

with_signatures! { listed Routine {
    Write "write" "",
    WriteLine "writeln" "",
    Printf "printf" "",
    Length "length" "L>i",
    Copy "copy" "sii>s",
    Position "pos" "ss>i",
    Trim "trim" "s>s",
    Upcase "upcase" "s>c",
    Ord "ord" "s>i",
    Chr "chr" "i>c",
    IntToStr "inttostr" "i>s",
    RealToStr "realtostr" "f>s",
    Abs "abs" "n>n",
    Min "min" "nn>n",
    Max "max" "nn>n",
    Square "sqr" "n>n",
    Power "pow" "nn>n",
    Sqrt "sqrt" "f>f",
    Exp "exp" "f>f",
    Ln "ln" "f>f",
    Sin "sin" "f>f",
    Cos "cos" "f>f",
    Tan "tan" "f>f",
    Floor "floor" "n>i",
    Ceil "ceil" "n>i",
    Trunc "trunc" "n>i",
    Round "round" "n>i",
    Random "random" "i>i",
    Fit ":" "",
    WithCharacter "[]" "",
}}

impl Routine {
    /// Their names ignore case.
    pub fn find(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|it| it.name().eq_ignore_ascii_case(name))
    }

    /// A letter for each parameter, and one for the result: `i`nt, `f`loat, `s`tring, `c`haracter,
    /// `n`umber of either kind, or anything with a `L`ength. None for one that takes any values.
    pub fn types(self) -> Option<(&'static str, &'static str)> {
        self.signature().split_once('>')
    }
}

/// A class's name, from its key.
pub fn class_name(key: &str) -> &str {
    key.rsplit('/').next().unwrap_or(key)
}

impl Program {
    /// The class with this key and then its ancestors, each with its section.
    pub fn lineage(&self, key: &str) -> impl Iterator<Item = (u32, &Class)> {
        let classes = &self.catalog.classes;
        std::iter::successors(classes.get(key), |class| classes.get(class.it.parent.as_ref()?))
            .map(|class| (class.section, &*class.it))
    }

    pub fn method(&self, class: &str, name: &str) -> Option<(u32, &Method)> {
        self.lineage(class).find_map(|(section, class)| Some((section, class.methods.get(name)?)))
    }
}
