//! How a message names a setting.

/// How messages name a setting. A library cannot know whether its user sets one by a flag, in a script or in code, so
/// the program that calls it says. By default, settings are named as a script writes them.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Spelling(fn(&str, Option<&str>) -> String);

impl Default for Spelling {
    fn default() -> Self {
        Self(|setting, value| match value {
            None => format!("`{setting}`"),
            Some(value @ ("true" | "false")) => format!("`{setting} = {value}`"),
            Some(value) => format!("`{setting} = {value:?}`"),
        })
    }
}

impl Spelling {
    /// `spell` is given a setting's name in snake case, such as `tolerance_at`, and the value to set, if any.
    pub const fn new(spell: fn(&str, Option<&str>) -> String) -> Self {
        Self(spell)
    }

    /// The setting by itself.
    pub fn name(self, setting: &str) -> String {
        self.0(setting, None)
    }

    /// The setting with a value.
    pub fn with_value(self, setting: &str, value: &str) -> String {
        self.0(setting, Some(value))
    }
}
