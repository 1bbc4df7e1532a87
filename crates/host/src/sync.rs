//! Locking that ignores poison.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// None of this crate's locks guards an invariant that a panic could break.
pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
