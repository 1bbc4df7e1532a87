//! The forms of a symmetric ease that shape only one end.

use std::sync::Arc;

use rigbake_math::ease::{in_only, out_only};

use super::Ease;
use crate::Kind;
use crate::params::Args;
use crate::traits::Build;

/// A built-in kind, then its `_in` and `_out` forms.
pub(super) fn all(kind: Kind) -> [Kind; 3] {
    let (start, end) = (half(&kind, true), half(&kind, false));
    [kind, start, end]
}

fn half(kind: &Kind, is_start: bool) -> Kind {
    let Build::Ease(whole) = kind.build.clone() else { unreachable!("only eases have halves") };
    let build = move |args: &Args| {
        let ease = whole(args)?;
        // Only a script's ease can fail.
        let at = move |t| ease.at(t).unwrap_or(t);
        Ok(Ease::new(move |t| if is_start { in_only(&at, t) } else { out_only(&at, t) }))
    };
    let (suffix, which, end) = if is_start { ("in", "first", "start") } else { ("out", "second", "end") };
    Kind {
        name: format!("{}_{suffix}", kind.name).into(),
        doc: format!("The {which} half of {:?}, which shapes only the {end}.", kind.name).into(),
        params: kind.params.clone(),
        build: Build::Ease(Arc::new(build)),
    }
}
