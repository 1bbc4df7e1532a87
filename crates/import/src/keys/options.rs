//! What the caller can say about a file of keys.

/// How to read a file of keys. Whatever is left out is found from the file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The column of times.
    pub time: Option<Column>,
    /// Whether no column is the time, and the rows are `fps` to a second.
    pub timed_by_row: bool,
    /// The timecode or clock time that is 0 s. By default it is the earliest in the file.
    pub start: Option<String>,
    /// The columns of the value, or one name that theirs start with.
    pub value: Vec<Column>,
    /// What those columns make together.
    pub value_type: Option<ValueType>,
    /// How many units of the time column, or frames of a timecode, make a second.
    pub fps: Option<f64>,
    /// Multiplies each value.
    pub scale: Option<f64>,
    /// The decimal mark: a point or a comma.
    pub decimal: Option<char>,
    /// The ASCII character between cells.
    pub separator: Option<u8>,
    /// Whether to leave out rows whose time or value is empty, null or NaN.
    pub skip_gaps: bool,
    /// Whether to put the rows in order of time.
    pub sort: bool,
}

/// A way to name a column.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Column {
    /// By its heading.
    Named(String),
    /// From 1.
    Numbered(usize),
}

/// What the numbers of a key's value mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ValueType {
    /// One number.
    Number,
    /// x, y and z.
    Vector,
    /// A quaternion's x, y, z and w, of roughly unit length.
    Rotation,
    /// Linear red, green, blue and alpha.
    Color,
}

impl ValueType {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Number => "number",
            Self::Vector => "vector",
            Self::Rotation => "rotation",
            Self::Color => "colour",
        }
    }
}
