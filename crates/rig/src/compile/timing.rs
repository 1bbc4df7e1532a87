//! A clip's duration and frame rate.

use rigbake_scene::limits;

use crate::{Blueprint, Fault, FaultKind};

/// How long a clip is, and how often it is sampled.
#[derive(Clone, Copy)]
pub(crate) struct Timing {
    pub(crate) duration: f64,
    pub(crate) fps: f64,
    /// How many clips lie beneath it, which bounds the recursion of its sources.
    depth: usize,
}

const MOST_DEPTH: usize = 64;

impl Timing {
    /// `earlier` holds the timing of each clip before this one.
    pub(crate) fn of(
        clip: usize,
        blueprint: &Blueprint,
        earlier: &[Timing],
        fps_override: Option<f64>,
    ) -> Result<Self, Fault> {
        let spec = &blueprint.clips[clip];
        let fault = |message: String, help: &str| {
            Err(Fault::new(format!("clip {:?} {message}", blueprint.clip_label(clip)), help).at(&spec.origin))
        };
        let as_limit = |fault: Fault| fault.of_kind(FaultKind::Limit);
        let base = spec.base.map(|base| earlier[base]);
        let Some(duration) = blueprint.clip_duration(clip) else {
            return fault(
                "has no duration".into(),
                "Give it one, as in scene:add_clip(name, { duration = 2 }), or give it keys or a base.",
            );
        };
        let fps = fps_override.unwrap_or_else(|| blueprint.clip_fps(clip));
        if duration * fps >= limits::FRAMES as f64 && !spec.removed {
            let message = format!("has {:.0} frames, and the limit is {}", duration * fps, limits::FRAMES);
            return fault(message, "Times are in seconds, not frames. Shorten the clip or lower its `fps`.")
                .map_err(as_limit);
        }
        let depth = base.map_or(0, |base| base.depth + 1);
        if depth > MOST_DEPTH {
            return fault(format!("is built on more than {MOST_DEPTH} others"), "Use a shorter chain of `base` clips.")
                .map_err(as_limit);
        }
        Ok(Self { duration, fps, depth })
    }
}
