//! Parts of a rig that are valid, but do nothing.

use std::collections::BTreeSet;

use crate::{Fault, Rig};

impl Rig {
    /// What is unlikely to do what the script meant.
    pub fn warnings(&self) -> Vec<Fault> {
        let deformers = self.stacks().iter().flat_map(|stack| &stack.deformers);
        let own = deformers.flat_map(|stacked| stacked.warnings.iter().cloned());
        let of_constraints = self.constraints.iter().filter_map(|stacked| stacked.warning.clone());
        own.chain(of_constraints).chain(self.unused_lattices()).chain(self.timeless()).collect()
    }

    fn unused_lattices(&self) -> impl Iterator<Item = Fault> {
        let read: BTreeSet<_> = self.stacks().iter().flat_map(|stack| stack.reads()).collect();
        let first_point = |lattice: &crate::Lattice| lattice.point([0; 3]).slot;
        let unused = self.blueprint().lattices.iter().filter(move |lattice| !read.contains(&first_point(lattice)));
        unused.filter_map(|lattice| {
            let points: BTreeSet<_> = lattice.grid().indices().map(|index| lattice.point(index).slot).collect();
            let mut animated = self.clips().iter().flat_map(|clip| clip.animated());
            let (_, origin) = animated.find(|(slot, _)| points.contains(slot))?;
            let message = format!("the lattice {:?} is animated, but deforms nothing", lattice.name());
            Some(Fault::new(message, "Add mesh:deform(\"lattice\", { lattice = it }).").at(origin))
        })
    }

    /// Something that changes with time, in a rig whose script added no clip.
    fn timeless(&self) -> Option<Fault> {
        let blueprint = self.blueprint();
        blueprint.clips.iter().all(|clip| clip.imported.is_none() && clip.origin.is_none()).then_some(())?;
        let entries = blueprint.constraints.iter().chain(&blueprint.deformers);
        let entries = entries.filter(|entry| entry.configured.args.is_timed()).map(|entry| &entry.origin);
        let drives = blueprint.drives.iter().filter(|drive| drive.signal.is_timed()).map(|drive| &drive.origin);
        let origin = entries.chain(drives).next()?;
        let help = "Add one, as in scene:add_clip(\"Move\", { duration = 2 }).";
        Some(Fault::new("this changes with time, but there is no clip to play it in", help).at(origin))
    }
}
