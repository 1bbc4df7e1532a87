//! The `clips` of a constraint or a deformer: where it acts.

use std::collections::BTreeSet;

use crate::signals::{Arg, Param, Type};
use crate::{ClipId, Configured, Pose};

/// All clips, unless it has a set.
#[derive(Clone, Default)]
pub(crate) struct ClipFilter(Option<BTreeSet<ClipId>>);

const DOC: &str =
    "Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.";

impl ClipFilter {
    /// Adds `clips`, unless a plugin has a parameter of that name.
    pub(super) fn declare(params: &mut Vec<Param>) {
        let one = [Type::Object("Clip"), Type::Text];
        let accepts = Type::OneOf([&one[..], &[Type::list(Type::OneOf(one.to_vec()))]].concat());
        if params.iter().all(|param| param.name != "clips") {
            params.push(Param::new("clips", accepts, DOC).optional());
        }
    }

    pub(crate) fn is_set(&self) -> bool {
        self.0.is_some()
    }

    pub(crate) fn includes(&self, pose: &Pose) -> bool {
        self.0.as_ref().is_none_or(|clips| pose.clip.is_some_and(|clip| clips.contains(&clip)))
    }
}

impl Configured {
    /// Its `clips` as the script gave them, for the host to look up once all clips are there.
    #[doc(hidden)]
    pub fn clips(&self) -> Option<&Arg> {
        let is_shared = self.kind.params.iter().any(|param| param.name == "clips" && param.doc == DOC);
        self.args.fields.get("clips").filter(|_| is_shared)
    }

    /// Has it act in these of the blueprint's clips alone.
    #[doc(hidden)]
    pub fn set_clips(&mut self, clips: impl IntoIterator<Item = usize>) {
        self.clips = ClipFilter(Some(clips.into_iter().map(ClipId::new).collect()));
    }
}
