use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

use crate::Fault;

/// What was made for the last few keys. Threads work on different frames, so one would not do.
pub(crate) struct Recent<K, T>(Mutex<VecDeque<(K, Arc<T>)>>);

impl<K, T> Default for Recent<K, T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: PartialEq, T> Recent<K, T> {
    const KEPT: usize = 4;

    pub(crate) fn get_or_make(&self, key: K, make: impl FnOnce(&K) -> Result<T, Fault>) -> Result<Arc<T>, Fault> {
        let recent = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, known)) = recent().iter().find(|(known, _)| *known == key) {
            return Ok(known.clone());
        }
        let made = Arc::new(make(&key)?);
        let mut recent = recent();
        recent.truncate(Self::KEPT - 1);
        recent.push_front((key, made.clone()));
        Ok(made)
    }
}
