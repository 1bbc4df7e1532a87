//! The engines that an output may be for, and how each of them plays glTF.

mod key_length;
mod profile;
mod resampling;
mod rotation_lerp;

use std::str::FromStr;

use rigbake_rig::{Fault, FaultKind, Spelling, did_you_mean};

pub(crate) use key_length::KeyLength;
pub(crate) use profile::{Binding, ExtraInfluences, Pointers, Profile};
pub(crate) use resampling::{IMPORT_RATES, ImportGrid, sample_lanes};
pub(crate) use rotation_lerp::{WORST_LERP_FRACTION, lerp_error, lerp_rotation, rotation_key, sample_lerped};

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
    PlayCanvas,
}

impl Engine {
    /// What the command line and scripts call each.
    pub const NAMES: &[&str] = &["portable", "godot", "unity", "unreal", "bevy", "three", "babylon", "playcanvas"];
    const ALL: [Self; 8] = [
        Self::Portable,
        Self::Godot,
        Self::Unity,
        Self::Unreal,
        Self::Bevy,
        Self::Three,
        Self::Babylon,
        Self::PlayCanvas,
    ];

    /// One of [`NAMES`](Self::NAMES).
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// The real engines that an output for this profile is meant to play in: all of them for `portable`.
    pub(crate) fn players(self) -> impl Iterator<Item = Self> {
        Self::ALL
            .into_iter()
            .filter(move |&engine| engine != Self::Portable && [engine, Self::Portable].contains(&self))
    }

    /// The name that its makers use, for messages.
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Portable => "any engine",
            Self::Godot => "Godot",
            Self::Unity => "Unity",
            Self::Unreal => "Unreal",
            Self::Bevy => "Bevy",
            Self::Three => "three.js",
            Self::Babylon => "Babylon.js",
            Self::PlayCanvas => "PlayCanvas",
        }
    }

    /// Fails unless this profile has what an option needs.
    pub(crate) fn require(self, option: &str, spelling: Spelling, has: fn(Profile) -> bool) -> Result<(), Fault> {
        if has(self.profile()) {
            return Ok(());
        }
        let able: Vec<_> = Self::ALL.into_iter().filter(|engine| has(engine.profile())).map(Self::name).collect();
        Err(Fault::new(
            format!("the {:?} engine profile does not allow `{option}`", self.name()),
            format!(
                "Turn it off with {}, or choose an {} that has it: {}.",
                spelling.with_value(option, "false"),
                spelling.name("engine"),
                able.join(", ")
            ),
        )
        .of_kind(FaultKind::Setting))
    }
}

impl FromStr for Engine {
    type Err = Fault;

    fn from_str(name: &str) -> Result<Self, Fault> {
        let found = Self::ALL.into_iter().find(|engine| engine.name() == name);
        found.ok_or_else(|| {
            Fault::new(format!("there is no engine called {name:?}"), did_you_mean(name, Self::NAMES))
                .of_kind(FaultKind::Setting)
        })
    }
}
