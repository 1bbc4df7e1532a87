//! Finds the paths in a rig, to draw them.

use std::sync::Arc;

use crate::params::{Arg, Args, FromArg};
use crate::{Path, Rig};

impl Rig {
    /// The paths that its constraints and deformers were given, each once.
    pub fn paths(&self) -> Vec<Arc<Path>> {
        fn gather(args: &Args, paths: &mut Vec<Arc<Path>>) {
            for arg in args.items.iter().chain(args.fields.values()) {
                if let Arg::Table(table) = arg {
                    gather(table, paths);
                }
                let new = Arc::<Path>::from_arg(arg).filter(|path| !paths.iter().any(|known| Arc::ptr_eq(known, path)));
                paths.extend(new);
            }
        }
        let mut paths = Vec::new();
        for entry in self.blueprint().constraints.iter().chain(&self.blueprint().deformers) {
            gather(&entry.configured.args, &mut paths);
        }
        paths
    }
}
