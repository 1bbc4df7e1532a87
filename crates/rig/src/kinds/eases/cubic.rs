use rigbake_math::ease::cubic;

use super::{Ease, declare};
use crate::Kind;

/// The one-ended forms are what other tools mean by these names, and not halves of the whole.
pub(super) fn kinds() -> [Kind; 3] {
    [
        declare("cubic", "Starts and stops gently, along 3t² − 2t³.", vec![], |_| Ok(Ease::new(cubic))),
        declare("cubic_in", "Starts gently, along t³.", vec![], |_| Ok(Ease::new(|t| t.powi(3)))),
        declare("cubic_out", "Stops gently, along 1 − (1 − t)³.", vec![], |_| {
            Ok(Ease::new(|t| 1.0 - (1.0 - t).powi(3)))
        }),
    ]
}
