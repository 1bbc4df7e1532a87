//! Column headings: their names and units, and which of them mean time.

/// The name of a column.
#[derive(Clone, Default)]
pub(super) struct Heading {
    pub(super) written: String,
    /// In lower case, with no unit, and with one `_` between words.
    pub(super) name: String,
    /// What was in brackets, in lower case.
    pub(super) unit: String,
}

/// How many of a unit of time make a second.
pub(super) fn per_second(unit: &str) -> Option<f64> {
    match unit {
        "" | "s" | "sec" | "secs" | "second" | "seconds" => Some(1.0),
        "ms" | "msec" | "millis" | "millisecond" | "milliseconds" => Some(1e3),
        "us" | "µs" | "μs" | "microseconds" => Some(1e6),
        "ns" | "nanoseconds" => Some(1e9),
        "min" | "minutes" => Some(1.0 / 60.0),
        _ => None,
    }
}

impl Heading {
    pub(super) fn new(written: &str) -> Self {
        let lower = written.to_lowercase();
        let (name, unit) = lower.split_once(['(', '[']).unwrap_or((&lower, ""));
        let words: Vec<_> = name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let unit = unit.trim_end_matches([')', ']']).trim().into();
        Self { written: written.into(), name: words.join("_"), unit }
    }

    /// Whether asking for `wanted` selects this column. Case and punctuation are ignored, and so is a unit not asked for.
    pub(super) fn answers_to(&self, wanted: &Self) -> bool {
        !self.written.is_empty() && self.name == wanted.name && (wanted.unit.is_empty() || self.unit == wanted.unit)
    }

    /// From "Time (ms)", "time_ms" or "milliseconds". Empty when it gives none.
    pub(super) fn time_unit(&self) -> &str {
        let last_word = self.name.rsplit('_').next().filter(|word| per_second(word).is_some());
        if self.unit.is_empty() { last_word.unwrap_or("") } else { &self.unit }
    }

    pub(super) fn is_time(&self) -> bool {
        let (first, unit) = self.name.split_once('_').unwrap_or((&self.name, ""));
        matches!(first, "time" | "times" | "t" | "timestamp" | "seconds" | "milliseconds") && per_second(unit).is_some()
    }

    /// Whether it names clock times or timecodes, which serve when no column holds plain times.
    pub(super) fn is_stamp(&self) -> bool {
        let name = self.name.replace('_', "");
        name.contains("timecode") || matches!(&*name, "tc" | "smpte" | "clock" | "datetime" | "timeofday" | "timestamp")
    }

    pub(super) fn is_frame(&self) -> bool {
        matches!(&*self.name, "frame" | "frames" | "frame_number") || matches!(&*self.unit, "frame" | "frames")
    }
}
