//! Visits the values at a path, changes or removes the faulty ones, and says so.

use serde_json::Value;

use crate::json::Json;
use crate::json::select::fits;
use crate::read::context::Context;

/// What became of a value. The text follows its JSON path in a warning.
pub(super) enum Verdict {
    Sound,
    Changed(String),
    Remove(String),
}

impl Verdict {
    pub(super) fn remove_if(is_faulty: bool, problem: &str) -> Self {
        if is_faulty { Self::Remove(problem.into()) } else { Self::Sound }
    }
}

/// A document under repair.
pub(super) struct Mender<'a, 'c> {
    pub(super) root: &'a mut Value,
    pub(super) context: &'a mut Context<'c>,
}

impl Mender<'_, '_> {
    /// Judges each value at a path with wildcards. A list or an `extensions` that is left empty goes too.
    ///
    /// An exporter repeats its mistake, so there is one warning for the whole path.
    pub(super) fn sweep(&mut self, path: &str, mut judge: impl FnMut(&mut Value) -> Verdict) {
        let mut findings = Findings::default();
        findings.visit(self.root, &path.split('/').collect::<Vec<_>>(), &mut judge);
        self.report(findings.first, findings.count);
    }

    /// Warns of the first of `count` like faults.
    pub(super) fn report(&mut self, first: String, count: usize) {
        match count {
            0 => {}
            1 => self.context.warn(first),
            _ => self.context.warn(format!("{first} (and {} more like it)", count - 1)),
        }
    }

    /// The length of the list at a JSON pointer.
    pub(super) fn count(&self, list: &str) -> usize {
        self.root.pointer(list).map_or(0, |list| list.items().len())
    }
}

#[derive(Default)]
struct Findings {
    /// Its path is put before it step by step, on the way back up.
    first: String,
    count: usize,
}

type Judge<'a> = &'a mut dyn FnMut(&mut Value) -> Verdict;

impl Findings {
    /// Whether the value stays.
    fn visit(&mut self, value: &mut Value, steps: &[&str], judge: Judge) -> bool {
        let Some((step, rest)) = steps.split_first() else { return self.record(judge(value)) };
        match value {
            Value::Array(items) if *step == "*" && !items.is_empty() => {
                let mut index = 0;
                items.retain_mut(|item| {
                    index += 1;
                    self.descend(&(index - 1), item, rest, judge)
                });
                !items.is_empty()
            }
            Value::Object(members) => {
                members.retain(|key, member| {
                    let before = self.count;
                    let stays = !fits(step, key) || self.descend(key, member, rest, judge);
                    let is_emptied = self.count > before && member.as_object().is_some_and(|it| it.is_empty());
                    stays && !(is_emptied && key == "extensions")
                });
                true
            }
            _ => true,
        }
    }

    fn descend(&mut self, key: &dyn std::fmt::Display, value: &mut Value, steps: &[&str], judge: Judge) -> bool {
        let had_none = self.count == 0;
        let stays = self.visit(value, steps, judge);
        if had_none && self.count > 0 {
            self.first = format!("/{key}{}", self.first);
        }
        stays
    }

    fn record(&mut self, verdict: Verdict) -> bool {
        let (stays, text) = match verdict {
            Verdict::Sound => return true,
            Verdict::Changed(text) => (true, format!(" {text}")),
            Verdict::Remove(problem) => (false, format!(" {problem}, and is left out")),
        };
        if self.count == 0 {
            self.first = text;
        }
        self.count += 1;
        stays
    }
}
