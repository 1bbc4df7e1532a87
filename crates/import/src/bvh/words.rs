//! A BVH file as words and lines, with any line ending.

use crate::ModelError;

/// Numbers past this would not survive the arithmetic on them.
const LARGEST_NUMBER: f64 = 1e15;
const CUT_SHORT: &str = "The file is cut short. Copy or export it again.";

pub(super) struct Words<'a> {
    /// What is left of the current line, and all the lines after it.
    current: &'a str,
    later: &'a str,
    line: usize,
}

impl<'a> Words<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { current: "", later: text, line: 0 }
    }

    pub(super) fn line(&self) -> usize {
        self.line.max(1)
    }

    pub(super) fn error(&self, message: String, help: &str) -> ModelError {
        ModelError::new(message, help).on_line(self.line())
    }

    /// Moves on until the current line has something left. False at the end of the file.
    fn fill(&mut self) -> bool {
        while self.current.trim_start().is_empty() {
            if self.later.is_empty() {
                return false;
            }
            let (line, after) = self.later.split_at(self.later.find(['\n', '\r']).unwrap_or(self.later.len()));
            self.later = after.strip_prefix("\r\n").or(after.get(1..)).unwrap_or_default();
            (self.current, self.line) = (line, self.line + 1);
        }
        self.current = self.current.trim_start();
        true
    }

    /// A brace is a word by itself, and a colon ends a word. `wanted` is for the error at the end of the file.
    pub(super) fn next(&mut self, wanted: &str) -> Result<&'a str, ModelError> {
        if !self.fill() {
            return Err(self.error(format!("it ends where {wanted} should come"), CUT_SHORT));
        }
        let end = self.current.find(|letter: char| letter.is_whitespace() || "{}:".contains(letter));
        let (word, rest) = self.current.split_at(end.map_or(self.current.len(), |end| end.max(1)));
        self.current = rest.trim_start().strip_prefix(':').unwrap_or(rest);
        Ok(word)
    }

    pub(super) fn expect(&mut self, wanted: &str) -> Result<(), ModelError> {
        let word = self.next(wanted)?;
        if word.eq_ignore_ascii_case(wanted) {
            return Ok(());
        }
        Err(self.error(format!("{wanted} should come here, not {word:?}"), "Export the file again, or mend that line."))
    }

    /// The rest of the line up to a brace, since a name may have spaces.
    pub(super) fn name(&mut self) -> String {
        let (name, rest) = self.current.split_at(self.current.find('{').unwrap_or(self.current.len()));
        self.current = rest;
        name.trim().into()
    }

    pub(super) fn number(&mut self) -> Result<f64, ModelError> {
        let word = self.next("a number")?;
        self.parse(word)
    }

    /// Some writers follow their country's custom of a decimal comma.
    pub(super) fn parse(&self, word: &str) -> Result<f64, ModelError> {
        let number = word.parse().ok().or_else(|| word.replacen(',', ".", 1).parse().ok());
        number.filter(|number: &f64| number.abs() <= LARGEST_NUMBER).ok_or_else(|| {
            let shown: String = word.chars().take(40).collect();
            self.error(format!("{shown:?} is not a usable number"), "Export the file again, or mend that value.")
        })
    }

    /// The rest of the current line, or the next one that is not blank.
    pub(super) fn row(&mut self) -> Option<&'a str> {
        self.fill().then(|| std::mem::take(&mut self.current))
    }
}
