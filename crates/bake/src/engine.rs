use std::str::FromStr;

use rigbake_rig::{Fault, did_you_mean};

/// The player that an output is for, which decides what the bake may add to it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Engine {
    /// What all the others have in common.
    #[default]
    Portable,
    Godot,
    Unity,
    Unreal,
    Bevy,
    Three,
    Babylon,
}

/// What an engine can play. `usize::MAX` is no known limit.
pub(crate) struct Profile {
    pub(crate) morph_targets: usize,
    pub(crate) joints: usize,
    pub(crate) influences: usize,
    /// Whether it plays CUBICSPLINE exactly on translation, rotation and scale.
    pub(crate) cubic_transforms: bool,
    pub(crate) cubic_weights: bool,
    pub(crate) pointers: Pointers,
    pub(crate) quantization: bool,
    pub(crate) meshopt: bool,
    pub(crate) draco: bool,
}

/// How an engine takes KHR_animation_pointer.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Pointers {
    Plays,
    /// Only under this condition.
    Needs(&'static str),
    Ignores,
}

impl Engine {
    /// What the command line and scripts call each.
    pub const NAMES: &[&str] = &["portable", "godot", "unity", "unreal", "bevy", "three", "babylon"];
    const ALL: [Self; 7] =
        [Self::Portable, Self::Godot, Self::Unity, Self::Unreal, Self::Bevy, Self::Three, Self::Babylon];

    /// One of [`NAMES`](Self::NAMES).
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// Fails unless this profile has what an option needs.
    pub(crate) fn require(self, option: &str, has: fn(Profile) -> bool) -> Result<(), Fault> {
        if has(self.profile()) {
            return Ok(());
        }
        let able: Vec<_> = Self::ALL.into_iter().filter(|engine| has(engine.profile())).map(Self::name).collect();
        Err(Fault::new(
            format!("the {:?} engine profile does not allow `{option}`", self.name()),
            format!("Turn it off with --{option}=false, or choose an --engine that has it: {}.", able.join(", ")),
        ))
    }

    pub(crate) fn profile(self) -> Profile {
        let portable = Profile {
            morph_targets: 64,
            joints: 256,
            influences: 4,
            cubic_transforms: false,
            cubic_weights: false,
            pointers: Pointers::Needs("an engine that has the extension; others play the rest of the clip"),
            quantization: false,
            meshopt: false,
            draco: false,
        };
        let unbounded =
            Profile { morph_targets: usize::MAX, joints: usize::MAX, pointers: Pointers::Ignores, ..portable };
        let complete = Profile {
            cubic_transforms: true,
            cubic_weights: true,
            quantization: true,
            meshopt: true,
            draco: true,
            ..unbounded
        };
        match self {
            Self::Portable => portable,
            Self::Godot => Profile { influences: 8, pointers: Pointers::Needs("Godot 4.4 or later"), ..unbounded },
            Self::Unity => Profile { cubic_weights: false, ..complete },
            Self::Unreal => Profile { joints: 256, influences: 8, quantization: true, ..unbounded },
            Self::Bevy => {
                Profile { cubic_transforms: true, cubic_weights: true, pointers: Pointers::Ignores, ..portable }
            }
            Self::Three => {
                Profile { morph_targets: 256, pointers: Pointers::Needs("a loader plugin in three.js"), ..complete }
            }
            Self::Babylon => Profile { influences: 8, pointers: Pointers::Plays, ..complete },
        }
    }
}

impl FromStr for Engine {
    type Err = Fault;

    fn from_str(name: &str) -> Result<Self, Fault> {
        let found = Self::ALL.into_iter().find(|engine| engine.name() == name);
        found.ok_or_else(|| Fault::new(format!("there is no engine called {name:?}"), did_you_mean(name, Self::NAMES)))
    }
}
