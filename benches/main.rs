//! Measures the figures in `docs/performance.md`. Run it with `scripts/bench`.

// As in the program.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    rea_studio::figures::run(env!("CARGO_BIN_EXE_rea").as_ref())
}
