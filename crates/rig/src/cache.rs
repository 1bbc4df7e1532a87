//! A small cache of results by the values of their inputs.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

use crate::Fault;

/// The results for the last few keys. It keeps several, since each thread evaluates a different frame.
pub(crate) struct Cache<K, T>(Mutex<VecDeque<(K, Arc<T>)>>);

impl<K, T> Default for Cache<K, T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: PartialEq, T> Cache<K, T> {
    const KEPT: usize = 4;

    pub(crate) fn holding(key: K, result: Arc<T>) -> Self {
        Self(Mutex::new([(key, result)].into()))
    }

    pub(crate) fn get_or_make(&self, key: K, make: impl FnOnce(&K) -> Result<T, Fault>) -> Result<Arc<T>, Fault> {
        let entries = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, known)) = entries().iter().find(|(known, _)| *known == key) {
            return Ok(known.clone());
        }
        let made = Arc::new(make(&key)?);
        let mut entries = entries();
        entries.truncate(Self::KEPT - 1);
        entries.push_front((key, made.clone()));
        Ok(made)
    }
}
