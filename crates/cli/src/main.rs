//! The `rigbake` command.

// `--no-default-features` builds the command with no window, so it must not need the `cli` feature either.
#[cfg(not(feature = "cli"))]
#[allow(unreachable_pub, reason = "the library exports this module")]
mod cli;

#[cfg(feature = "cli")]
use rigbake::cli;

/// A profile of a bake spends a fifth of its time in the system's allocator and its page faults.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cli::run(rigbake_rig::Registry::default())
}
