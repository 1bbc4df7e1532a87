//! The choice of what to draw besides the meshes.

/// What to draw besides the meshes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it all")]
pub struct Overlays {
    pub grid: bool,
    pub skeleton: bool,
    /// Controls, cameras and lights too.
    pub locators: bool,
    pub paths: bool,
    pub lattices: bool,
    /// Of the selected node or, with none, of those that the script moves.
    pub trails: bool,
    /// Of each joint, control and locator.
    pub axes: bool,
    pub colliders: bool,
    pub names: bool,
    /// The meshes a few frames before and after.
    pub onion: bool,
    /// The skeleton that the clip was retargeted from.
    pub source: bool,
}

impl Overlays {
    /// The first six of [`ALL_NAMES`](Self::ALL_NAMES).
    pub const NAMES: [&str; 6] = ["grid", "skeleton", "locators", "paths", "lattices", "trails"];

    /// What the command line calls each.
    pub const ALL_NAMES: &[&str] = &[
        "grid",
        "skeleton",
        "locators",
        "paths",
        "lattices",
        "trails",
        "axes",
        "colliders",
        "names",
        "onion",
        "source",
    ];

    /// Those with these names; `"all"` is every one.
    pub fn named(names: &[String]) -> Self {
        let mut overlays = Self::default();
        overlays
            .switches()
            .for_each(|(name, is_on)| *is_on = names.iter().any(|wanted| wanted == name || wanted == "all"));
        overlays
    }

    pub(crate) fn switches(&mut self) -> impl Iterator<Item = (&'static str, &mut bool)> {
        Self::ALL_NAMES.iter().copied().zip([
            &mut self.grid,
            &mut self.skeleton,
            &mut self.locators,
            &mut self.paths,
            &mut self.lattices,
            &mut self.trails,
            &mut self.axes,
            &mut self.colliders,
            &mut self.names,
            &mut self.onion,
            &mut self.source,
        ])
    }
}
