//! The reference pages, made from the declarations that check scripts and flags.

mod command_line;
mod kinds;
mod lua;
mod markdown;
mod plot;

use rigbake_rig::{Family, Fault};

/// Each file's path within the reference, and its text.
pub(crate) fn files(command: clap::Command) -> Result<Vec<(String, String)>, Fault> {
    let registry = rigbake_host::load_plugins(&crate::cli::flags::default_options())?;
    let (mut pages, mut plots) = (vec![("lua.md".to_owned(), "Lua interface".to_owned(), lua::page())], Vec::new());
    for &family in Family::ALL {
        let (first, rest) = family.name().split_at(1);
        let body = kinds::page(&registry, family, &mut plots)?;
        pages.push((markdown::family_page(family), format!("{}{rest}s", first.to_uppercase()), body));
    }
    pages.push(("command-line.md".into(), "Command line".into(), command_line::page(command)));
    let index = pages.iter().map(|(name, title, _)| format!("- [{title}]({name})\n")).collect();
    pages.push(("README.md".into(), "Reference".into(), index));
    let notice = "<!-- Written by `rigbake reference`. Change the declarations, not this file. -->";
    let pages =
        pages.into_iter().map(|(name, title, body)| (name, format!("{notice}\n\n# {title}\n\n{}\n", body.trim_end())));
    Ok(pages.chain(plots).chain([("rigbake.lua".into(), crate::cli::stubs::stubs(&registry))]).collect())
}
