//! The `rea` program.

fn main() -> std::process::ExitCode {
    rea_studio::run_program()
}
