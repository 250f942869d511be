//! The commands that the machine carries out itself. Unlike functions, a story cannot replace
//! them, and they leave nothing on the stack unless their comment says so.

/// Declares an enum of things that are called, each with its name and its parameters.
/// With `listed` before it, the enum also has `ALL`.
macro_rules! with_signatures {
    ($(#[$about:meta])* listed $kind:ident { $($variant:ident $name:literal $parameters:literal,)* }) => {
        with_signatures! { $(#[$about])* $kind { $($variant $name $parameters,)* } }

        impl $kind {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];
        }
    };
    ($(#[$about:meta])* $kind:ident { $($(#[$doc:meta])* $variant:ident $name:literal $parameters:literal,)* }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $kind { $($(#[$doc])* $variant,)* }

        impl $kind {
            /// What to call it in a message.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// Written as for `Builtin`.
            pub(super) fn signature(self) -> &'static str {
                match self { $(Self::$variant => $parameters,)* }
            }
        }
    };
}
pub(super) use with_signatures;

with_signatures! { Command {
    Image "image" "src alt? width? height? fallback?",
    Audio "audio" "src caption? volume? loop? autoplay? muted? name? fallback?",
    Video "video" "src caption? poster? width? height? volume? loop? autoplay? muted? name? fallback?",
    Stop "stop" "name?",
    Vibrate "vibrate" "... *",

    // These last until the next `Unwrap`.
    Color "format" "color?",
    Hint "hint" "hints",
    StoryLink "link" "id",
    Target "target" "id",
    Voice "voice" "speaker? speed? pitch? volume? pause? emotion? tone? description?",
    /// Pushes whether its own text is still wanted, not having been replaced.
    Label "label" "id",

    Replace "replace" "id text",
    Cycle "cycle" "variable words",
    Button "button" "label? title? anchor? action?",
    Verbs "verbs" "verbs",

    Executed "name" "name",
    Trigger "trigger" "event value? *",
    /// Pushes whether the event being handled passes a handler's filter.
    Accepts "on" "kind filter? key?",
    StartChapter "#" "",
    EndChapter "#" "",
    ShowState "state_machine" "machine",
    Transition "->" "machine state",
    Checkpoint "checkpoint" "name?",
    Restore "restore" "name?",
    AllowSaving "save" "enabled",
    AllowUndo "undo" "enabled",

    Card "card" "id prefix",
    Give "give" "card count?",
    Take "take" "card count?",
    Play "play" "card",
    Earn "earn" "coin amount?",
    Spend "spend" "coin amount?",
    Coins "coins" "gold? silver? bronze? silver_per_gold? bronze_per_silver?",
    Deck "deck" "from? max? shuffle?",

    Input "input" "variable? type? placeholder? min? max?",
    Scan "scan" "target? type? pattern? variable?",
    Nfc "nfc" "target? read? variable?",
    Listen "listen" "variable? language? pattern?",
    Capture "capture" "variable? type?",
    Timer "timer" "duration on_expire?",
    EndTimer "timer" "",

    /// Asks for an answer unless it pushes `true`: the lock is open, or has been passed by.
    AskLock "lock" "index answers placeholder?",
    /// Pushes whether the lock is open.
    LockIsOpen "lock" "index",

    /// Holds the story or thread, and pushes whether waiting has been given up.
    Wait "wait" "escape? escape_to? skippable? countdown?",
    EndWait "wait" "",
    StartThreads "parallel" "threads",
    /// Runs the next thread, and pushes whether any is left.
    NextThread "parallel" "",
    ReachWaypoint "waypoint" "id",
    /// Pushes whether the route has just been completed.
    FinishRoute "route" "id waypoints sequential",

    /// Pushes a member of an entity, or an item of any other value.
    Member "rules" "of path",
    SetMember "rules" "of path value",
    /// Keeps an event until `RunReactions`.
    Queue "queue" "event *",
    RunReactions "rules" "",

    /// Pushes whether the reader plays the role.
    HasRole "group.role" "role",
    /// Pushes whether others read along.
    InGroup "group.size" "",
    // These come before a menu's options.
    Vote "vote" "timeout?",
    Race "race" "timeout?",
    // These start the body of each of its options.
    Voted "vote" "",
    Raced "race" "",
    /// Pushes whether another reader has just won the race.
    LostRace "race" "",
    /// Pushes whether the reader is the first.
    Claim "exclusive" "action",
    FinishClaim "exclusive" "action",
    /// Pushes whether the text that follows is for this reader too.
    Tell "whisper" "to?",
    GatherReaders "wait" "readers? timeout? escape? escape_to?",
    Synchronize "synchronize" "out? in? auto? interval?",
    Presence "presence" "",
    React "react" "options?",
    /// Pushes whether the code, words or picture that was just asked for has been given.
    WasSensed "scan" "",
    /// Pushes whether the reader is so near, or nobody knows where they are.
    IsNear "waypoint" "area kilometres",
    /// Shows a completed route's text, unless reading is yet to pass its block.
    AnnounceRoute "route" "id",
    PassRoute "route" "id",
    /// Pushes when the checkpoint was passed.
    SavedAt "restore" "name?",
}}

impl Command {
    /// Whether it is one that an author writes to change something, and that shows no text.
    pub fn is_written_action(self) -> bool {
        use Command::*;
        matches!(self, Give | Take | Play | Earn | Spend | Coins | Trigger | Replace | Input)
            || matches!(self, Audio | Video | Stop | Vibrate | Checkpoint | Restore)
    }
    /// Whether the story may wait for the reader at it.
    pub fn is_question(self) -> bool {
        use Command::*;
        matches!(self, Input | Scan | Nfc | Listen | Capture | Deck | Wait | NextThread | AskLock)
    }
}
