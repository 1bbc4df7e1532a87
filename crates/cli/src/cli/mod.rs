//! The `rigbake` command line, for a program that has kinds of its own.

#![allow(clippy::print_stderr, reason = "this is the part that prints")]

mod axes;
mod batch;
mod commands;
mod flags;
mod reference;
mod side_files;
mod starter;
mod stubs;
mod terminal;

use std::process::ExitCode;
use std::sync::{Arc, OnceLock};

use clap::{Parser, Subcommand};
use rigbake_rig::Registry;

/// The kinds that every command starts with.
static REGISTRY: OnceLock<Arc<Registry>> = OnceLock::new();

/// Rig glTF models in Lua, and bake animation that any engine plays.
#[derive(Parser)]
#[command(name = "rigbake", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Bake(commands::bake::Bake),
    Retarget(commands::retarget::Retarget),
    Watch(commands::watch::Watch),
    #[cfg(feature = "viewer")]
    View(commands::view::View),
    #[cfg(feature = "viewer")]
    Render(commands::render::Render),
    Init(commands::init::Init),
    Inspect(commands::inspect::Inspect),
    Sample(commands::sample::Sample),
    Describe(commands::describe::Describe),
    Completions(commands::completions::Completions),
    Reference(commands::reference::Reference),
}

/// Runs the command that the process was given, with the kinds in `registry`. Call it once, from `main`.
///
/// ```no_run
/// fn main() -> std::process::ExitCode {
///     let registry = rigbake::Registry::default();
///     // Add kinds with `registry.add`.
///     rigbake::cli::run(registry)
/// }
/// ```
pub fn run(registry: Registry) -> ExitCode {
    REGISTRY.get_or_init(|| Arc::new(registry));
    let result = match Cli::parse().command {
        Command::Bake(command) => command.run(),
        Command::Retarget(command) => command.run(),
        Command::Watch(command) => command.run(),
        #[cfg(feature = "viewer")]
        Command::View(command) => command.run(),
        #[cfg(feature = "viewer")]
        Command::Render(command) => command.run(),
        Command::Init(command) => command.run(),
        Command::Inspect(command) => command.run(),
        Command::Sample(command) => command.run(),
        Command::Describe(command) => command.run(),
        Command::Completions(command) => command.run(),
        Command::Reference(command) => command.run(),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(fault) => {
            terminal::error(&fault);
            ExitCode::FAILURE
        }
    }
}
