//! `rigbake describe`: lists the kinds, or shows the parameters of one.

use std::path::PathBuf;

use clap::Args;
use rigbake_rig::params::{Param, Presence};
use rigbake_rig::{Family, Fault, FaultKind, Kind, Registry, did_you_mean};

use crate::cli::flags::default_options;
use crate::cli::terminal::{self, table};

/// Lists the kinds of constraint, deformer, curve and ease, or shows one's parameters
#[derive(Args)]
pub(crate) struct Describe {
    /// A kind such as "aim", a family such as "constraint", or a function such as "scene:add_clip"
    kind: Option<String>,
    /// Includes the kinds that this script defines or requires
    #[arg(long, value_name = "SCRIPT")]
    script: Option<PathBuf>,
    /// Includes the kinds in this folder's modules [default: plugins, if there is one]
    #[arg(long, value_name = "DIR")]
    plugins: Vec<PathBuf>,
}

impl Describe {
    pub(crate) fn run(self) -> Result<(), Fault> {
        let mut options = default_options();
        options.plugin_folders = self.plugins;
        if options.plugin_folders.is_empty() && self.script.is_none() {
            options.plugin_folders.extend(Some(PathBuf::from("plugins")).filter(|folder| folder.is_dir()));
        }
        let registry = match &self.script {
            Some(script) => rigbake_host::run(script, &options, &mut Vec::new())?.registry,
            None => rigbake_host::load_plugins(&options)?,
        };
        let Some(name) = &self.kind else {
            let lists: Vec<_> = Family::ALL.iter().map(|&family| list(&registry, family)).collect();
            return terminal::say(&(lists.join("\n") + "\n`rigbake describe KIND` shows a kind's parameters."));
        };
        let kinds = || Family::ALL.iter().flat_map(|&family| registry.kinds(family));
        let families = Family::ALL.iter().filter(|family| family.name() == name.strip_suffix('s').unwrap_or(name));
        let members = rigbake_host::members().iter().filter(|member| member.path() == *name);
        let pages: Vec<_> = (kinds().filter(|kind| kind.name == *name).map(|kind| page(kind)))
            .chain(families.map(|&family| list(&registry, family)))
            .chain(
                members.map(|member| format!("{}\n  {}\n\n{}", member.path(), member.doc, parameters(&member.params))),
            )
            .collect();
        if pages.is_empty() {
            let known = kinds()
                .map(|kind| kind.name.to_string())
                .chain(rigbake_host::members().iter().map(|member| member.path()));
            let help = format!("{} `rigbake describe` lists every kind.", did_you_mean(name, known));
            return Err(Fault::new(format!("there is no kind called {name:?}"), help).of_kind(FaultKind::Setting));
        }
        terminal::say(&pages.join("\n"))
    }
}

fn list(registry: &Registry, family: Family) -> String {
    let rows = registry
        .kinds(family)
        .map(|kind| vec![kind.name.to_string(), kind.doc.split_inclusive(". ").next().unwrap_or_default().into()]);
    format!("{}s\n{}", family.name(), table(&rows.collect::<Vec<_>>(), 2))
}

fn page(kind: &Kind) -> String {
    format!("{} ({})\n  {}\n\n{}", kind.name, kind.family().name(), kind.doc, parameters(&kind.params))
}

fn parameters(params: &[Param]) -> String {
    let entries = Param::flatten(params).into_iter().map(|(name, param)| {
        let presence = match &param.presence {
            Presence::Required => "required".into(),
            Presence::Optional => "optional".into(),
            Presence::Default(default) => format!("default {default}"),
        };
        let facts: Vec<_> =
            [Some(param.accepts.describe()), param.range_text(), Some(presence)].into_iter().flatten().collect();
        format!("  {name}: {}\n      {}", facts.join("; "), param.doc).trim_end().to_owned() + "\n"
    });
    entries.collect()
}
