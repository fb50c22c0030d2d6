//! The `dvr` command.

#[cfg(feature = "mimalloc")]
mod allocator;

fn main() -> std::process::ExitCode {
    dvr::command_line()
}
