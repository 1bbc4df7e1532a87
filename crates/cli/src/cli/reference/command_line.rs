//! The page of commands and their flags.

use clap::{Arg, Command};

use super::markdown::{contents, prose, table};

pub(super) fn page(command: Command) -> String {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let mut commands: Vec<_> = command.get_subcommands().filter(|command| !command.is_hide_set()).cloned().collect();
    let mut page = contents(commands.iter().map(Command::get_name));
    for command in &mut commands {
        let usage = command.render_usage().to_string();
        let about = command.get_long_about().or(command.get_about()).map(ToString::to_string).unwrap_or_default();
        let shown = command.get_arguments().filter(|arg| !arg.is_hide_set() && arg.get_id() != "help");
        page += &format!(
            "## {}\n\n{}\n\n```text\n{}\n```\n\n{}",
            command.get_name(),
            sentence(&about),
            usage.trim_start_matches("Usage: "),
            table(["Argument", "Meaning"], &shown.map(row).collect::<Vec<_>>())
        );
    }
    page
}

fn row(arg: &Arg) -> [String; 2] {
    let short = arg.get_short().filter(|_| arg.get_long().is_some()).map(|short| format!("`-{short}`, "));
    let mut meaning = sentence(&arg.get_help().map(ToString::to_string).unwrap_or_default());
    if arg.get_action().takes_values() {
        let choices: Vec<_> = arg.get_possible_values().iter().map(|value| format!("`{}`", value.get_name())).collect();
        if !choices.is_empty() {
            meaning += &format!(" One of {}.", choices.join(", "));
        }
        meaning.extend(arg.get_default_values().iter().map(|value| format!(" Default: `{}`.", value.display())));
    }
    [format!("{}`{arg}`", short.unwrap_or_default()), meaning]
}

/// Help text has no full stop, and may end with a default in brackets.
fn sentence(help: &str) -> String {
    match help.strip_suffix(']').and_then(|help| help.split_once(" [default: ")) {
        Some((text, default)) => prose(&format!("{text}. Default: {default}.")),
        None => prose(help.trim_end_matches('.')) + ".",
    }
}
