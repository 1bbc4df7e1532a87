//! Errors and warnings, with the script line and the way out.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

/// The line of a script that asked for something.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    /// As the user would name it.
    pub file: Arc<Path>,
    /// From 1.
    pub line: usize,
}

impl fmt::Display for Origin {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}:{}", self.file.display(), self.line)
    }
}

/// What sort of thing went wrong, for a program that must tell without reading the message.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum FaultKind {
    /// A script, or the rig that it describes, asks for something that cannot be done.
    #[default]
    Script,
    /// A model, image or key file does not follow its format.
    Input,
    /// A file could not be read or written, or would have been overwritten.
    File,
    /// A setting has a wrong value, or does not go with another.
    Setting,
    /// The work is larger or slower than a stated limit.
    Limit,
    /// The output cannot be made within the tolerance.
    Tolerance,
    /// The output is more than its engine can load or play.
    Engine,
    /// The work was asked to stop.
    Cancelled,
}

/// Something wrong with a rig, as an error or a warning: what, where, and the way out.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Fault {
    /// What is wrong, in lower case with no full stop.
    pub message: String,
    /// What to do, in sentences.
    pub help: String,
    /// Where, when a script is to blame.
    pub origin: Option<Origin>,
    /// What sort of fault it is.
    pub kind: FaultKind,
}

impl Fault {
    /// A fault of a script, with no line yet.
    pub fn new(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self { message: message.into(), help: help.into(), origin: None, kind: FaultKind::Script }
    }

    /// The fault of work that is beyond a stated limit.
    pub(crate) fn limit(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self::new(message, help).of_kind(FaultKind::Limit)
    }

    /// The same fault, of another kind.
    #[must_use]
    pub fn of_kind(self, kind: FaultKind) -> Self {
        Self { kind, ..self }
    }

    /// The fault of work that was asked to stop.
    pub fn cancelled() -> Self {
        Self::new("cancelled", "").of_kind(FaultKind::Cancelled)
    }

    /// Whether it is [`cancelled`](Self::cancelled).
    pub fn is_cancellation(&self) -> bool {
        self.kind == FaultKind::Cancelled
    }

    /// Gives the fault a line, unless it already has a more exact one.
    #[must_use]
    pub fn at(mut self, origin: &Option<Origin>) -> Self {
        self.origin = self.origin.or_else(|| origin.clone());
        self
    }

    /// Puts what was being done before the message.
    #[must_use]
    pub fn within(mut self, context: impl fmt::Display) -> Self {
        self.message = format!("{context}: {}", self.message);
        self
    }
}

/// A sentence that offers the names nearest to a wrong one or, when none is near, says which there are.
pub fn did_you_mean<S: AsRef<str>>(wrong: &str, known: impl IntoIterator<Item = S>) -> String {
    const LISTED: usize = 24;
    let known: Vec<S> = known.into_iter().collect();
    if let Some(meant) = crate::synonyms::meant_by(wrong, &known.iter().map(S::as_ref).collect::<Vec<_>>()) {
        return format!("Did you mean {meant:?}?");
    }
    let wrong: String = wrong.to_lowercase().chars().take(200).collect();
    let likeness = |name: &str| {
        let name: String = name.to_lowercase().chars().take(200).collect();
        let spelling = strsim::normalized_damerau_levenshtein(&wrong, &name);
        let is_part = wrong.len().min(name.len()) >= 3 && (name.contains(&wrong) || wrong.contains(&name));
        if is_part { 0.6 + 0.4 * spelling } else { spelling }
    };
    let mut near: Vec<_> = known.iter().map(|name| (likeness(name.as_ref()), name.as_ref())).collect();
    near.retain(|(likeness, _)| *likeness >= 0.55);
    near.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(b.1)));
    near.dedup();
    if let Some(&(best, _)) = near.first() {
        let rivals = near.iter().take(3).filter(|(likeness, _)| best - likeness < 0.05);
        return format!(
            "Did you mean {}?",
            rivals.map(|(_, name)| format!("{name:?}")).collect::<Vec<_>>().join(" or ")
        );
    }
    let listed: Vec<_> = known.iter().take(LISTED).map(|name| format!("{:?}", name.as_ref())).collect();
    match known.len() {
        0 => "There are none to choose from.".into(),
        1..=LISTED => format!("The choices are {}.", listed.join(", ")),
        count => format!("The choices are {} and {} more.", listed.join(", "), count - LISTED),
    }
}

#[test]
fn suggests_by_spelling_then_by_part_then_lists() {
    let known = ["target", "world_up", "b_Head_05"];
    assert_eq!(did_you_mean("tagret", known), r#"Did you mean "target"?"#);
    assert_eq!(did_you_mean("head", known), r#"Did you mean "b_Head_05"?"#);
    assert_eq!(did_you_mean("zz", known), r#"The choices are "target", "world_up", "b_Head_05"."#);
}
