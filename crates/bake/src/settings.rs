use std::str::FromStr;

use rigbake_rig::Fault;

use crate::Engine;

/// The choices that a script or the command line may make. What neither sets takes its default.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// By default 0.05%.
    pub tolerance: Option<Tolerance>,
    /// By default `portable`.
    pub engine: Option<Engine>,
    /// Overrides each clip's rate. It takes effect when the rig is compiled.
    pub fps: Option<f64>,
    /// Whether to reduce the keys of channels that the rig did not change, too.
    pub optimize: Option<bool>,
    /// Whether to round new morph targets so that they can be stored as integers.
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
            engine: self.engine.or(defaults.engine),
            fps: self.fps.or(defaults.fps),
            optimize: self.optimize.or(defaults.optimize),
            quantize: self.quantize.or(defaults.quantize),
            meshopt: self.meshopt.or(defaults.meshopt),
        }
    }

    /// Fails when they ask for compression that the engine cannot read.
    pub(crate) fn check(&self) -> Result<(), Fault> {
        let engine = self.engine.unwrap_or_default();
        if self.quantize == Some(true) {
            engine.require("quantize", |profile| profile.quantization)?;
        }
        if self.meshopt == Some(true) {
            engine.require("meshopt", |profile| profile.meshopt)?;
        }
        Ok(())
    }
}

/// The farthest that any vertex or node may be from the rig, in world space, at any frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tolerance {
    /// Of the scene's rest diagonal; 0.01 is 1%.
    Share(f64),
    /// In the model's own unit.
    Length(f64),
}

impl Default for Tolerance {
    fn default() -> Self {
        Self::Share(0.0005)
    }
}

impl Tolerance {
    /// As a length, in a scene of this size.
    pub fn length(self, diagonal: f64) -> f64 {
        match self {
            Self::Share(share) => share * diagonal,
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
                "Give a share of the diagonal, such as 0.05%, or a length above 0, such as 0.001.",
            )
        })
    }
}

#[test]
fn reads_shares_and_lengths() {
    assert_eq!("2%".parse::<Tolerance>().unwrap().length(10.0), 0.2);
    assert_eq!("0.5".parse::<Tolerance>().unwrap().length(10.0), 0.5);
    assert!(["0", "-1%", "nan", "inf", "1mm", ""].iter().all(|text| text.parse::<Tolerance>().is_err()));
}
