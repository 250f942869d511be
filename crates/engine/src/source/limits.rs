//! The sizes past which a story is refused. `docs/limits.md` states each one.

const MB: usize = 1024 * 1024;

pub const SOURCE_BYTES: usize = 64 * MB;
pub const PACKAGE_BYTES: u64 = 2048 * MB as u64;
pub const PACKAGE_ENTRIES: usize = 20_000;
pub const IMAGE_PIXELS: u64 = 100_000_000;
pub const NESTING: usize = 200;
pub const CALL_DEPTH: usize = 1_000;
pub const STEPS_BETWEEN_PROMPTS: u64 = 10_000_000;
/// For a class module that runs by itself.
pub const STEPS_OF_A_PROGRAM: u64 = 2_000_000_000;
pub const STRING_BYTES: usize = 16 * MB;
pub const ARRAY_ITEMS: usize = 1_000_000;
pub const UNDO_BYTES: usize = 256 * MB;
pub const READERS: usize = 500;
pub const VARIABLE_BYTES: usize = 256 * MB;
pub const CALLS_BETWEEN_PROMPTS: u32 = 20;
pub const CALL_BYTES: usize = 8 * 1024;
pub const CALL_TIME: std::time::Duration = std::time::Duration::from_secs(5);
pub const REPLY_BYTES: usize = MB;
pub const KEPT_REPLIES: usize = 1_000;
pub const KEPT_REPLY_BYTES: usize = 32 * MB;
