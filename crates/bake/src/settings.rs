//! The choices that a user makes for a bake: tolerance, engine, rate and compression.

use std::str::FromStr;

use rigbake_rig::{Fault, FaultKind, Spelling, did_you_mean};

use crate::Engine;

/// As a fraction of the diagonal: about a millimetre on a person.
pub(crate) const DEFAULT_TOLERANCE: f64 = 0.0005;

/// The choices that a script or the command line may make. What neither sets takes its default.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// By default 0.05%.
    pub tolerance: Option<Tolerance>,
    /// By default `always`.
    pub tolerance_at: Option<ToleranceAt>,
    /// By default `portable`.
    pub engine: Option<Engine>,
    /// Overrides each clip's rate. It takes effect when the rig is compiled.
    pub fps: Option<f64>,
    /// Whether to reduce the keys of channels that the rig did not change, too.
    pub optimize: Option<bool>,
    /// Whether to round keys, meshes and morph targets, within the tolerance, so that they store smaller.
    pub quantize: Option<bool>,
    /// Whether the file is to be compressed with meshopt.
    pub meshopt: Option<bool>,
}

impl Settings {
    /// These, with the gaps filled from `defaults`.
    #[must_use]
    pub fn or(self, defaults: Self) -> Self {
        Self {
            tolerance: self.tolerance.or(defaults.tolerance),
            tolerance_at: self.tolerance_at.or(defaults.tolerance_at),
            engine: self.engine.or(defaults.engine),
            fps: self.fps.or(defaults.fps),
            optimize: self.optimize.or(defaults.optimize),
            quantize: self.quantize.or(defaults.quantize),
            meshopt: self.meshopt.or(defaults.meshopt),
        }
    }

    /// Fails when they ask for compression that the engine cannot read.
    pub(crate) fn check(&self, spelling: Spelling) -> Result<(), Fault> {
        let engine = self.engine.unwrap_or_default();
        if self.quantize == Some(true) {
            engine.require("quantize", spelling, |profile| profile.quantization)?;
        }
        if self.meshopt == Some(true) {
            engine.require("meshopt", spelling, |profile| profile.meshopt)?;
        }
        Ok(())
    }
}

/// The farthest that any vertex or node may be from the rig, in world space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tolerance {
    /// A fraction of the scene's rest diagonal; 0.01 is 1%.
    Share(f64),
    /// In the model's own unit.
    Length(f64),
}

impl Default for Tolerance {
    fn default() -> Self {
        Self::Share(DEFAULT_TOLERANCE)
    }
}

impl Tolerance {
    /// As a length, in a scene of this size.
    pub fn length(self, diagonal: f64) -> f64 {
        match self {
            Self::Share(fraction) => fraction * diagonal,
            Self::Length(length) => length,
        }
    }
}

impl FromStr for Tolerance {
    type Err = Fault;

    fn from_str(text: &str) -> Result<Self, Fault> {
        let number = |text: &str| text.trim().parse::<f64>().ok().filter(|number| *number > 0.0 && *number < 1e15);
        let parsed = match text.trim().strip_suffix('%') {
            Some(percent) => number(percent).map(|percent| Self::Share(percent / 100.0)),
            None => number(text).map(Self::Length),
        };
        parsed.ok_or_else(|| {
            Fault::new(
                format!("{text:?} is not a tolerance"),
                "Give a percentage of the diagonal, such as 0.05%, or a length above 0, such as 0.001.",
            )
            .of_kind(FaultKind::Setting)
        })
    }
}

/// The moments at which the tolerance must hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ToleranceAt {
    /// At every moment, apart from the instant of a jump.
    #[default]
    Always,
    /// At a clip's frames, which takes fewer keys. What an engine shows between them is not checked.
    Frames,
}

impl ToleranceAt {
    /// What the command line and scripts call each.
    pub const NAMES: &[&str] = &["always", "frames"];

    /// One of [`NAMES`](Self::NAMES).
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }
}

impl FromStr for ToleranceAt {
    type Err = Fault;

    fn from_str(name: &str) -> Result<Self, Fault> {
        let found = [Self::Always, Self::Frames].into_iter().find(|moments| moments.name() == name);
        found.ok_or_else(|| {
            Fault::new(format!("the tolerance cannot hold at {name:?}"), did_you_mean(name, Self::NAMES))
                .of_kind(FaultKind::Setting)
        })
    }
}

#[test]
fn reads_shares_and_lengths() {
    assert_eq!("2%".parse::<Tolerance>().unwrap().length(10.0), 0.2);
    assert_eq!("0.5".parse::<Tolerance>().unwrap().length(10.0), 0.5);
    assert!(["0", "-1%", "nan", "inf", "1mm", ""].iter().all(|text| text.parse::<Tolerance>().is_err()));
}
