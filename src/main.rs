//! The `rea` program.

// Compiling and reading make many small objects, on which the system's allocator spends a third
// of the time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    rea_studio::run_program()
}
