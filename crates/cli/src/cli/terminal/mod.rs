//! Everything that reaches the terminal. Names come from files, so all text goes through `plain_text`.

mod diagnostic;
mod progress;
mod summary;
mod table;

use std::io::{ErrorKind, Write};
use std::sync::atomic::{AtomicBool, Ordering};

pub(crate) use diagnostic::{error, warning};
pub(crate) use progress::with_progress;
use rigbake_files::plain_text;
use rigbake_rig::{Fault, FaultKind};
pub(crate) use summary::announce;
pub(crate) use table::table;

static IS_RESERVED: AtomicBool = AtomicBool::new(false);

/// Keeps standard output for JSON, by sending what [`say`] prints to standard error.
pub(crate) fn reserve_standard_output() {
    IS_RESERVED.store(true, Ordering::Relaxed);
}

/// Prints a line on standard output.
pub(crate) fn say(text: &str) -> Result<(), Fault> {
    if IS_RESERVED.load(Ordering::Relaxed) {
        remark(text.trim_end());
        return Ok(());
    }
    written(progress::above(|| writeln!(std::io::stdout().lock(), "{}", plain_text(text.trim_end()))))
}

/// The result of writing to standard output. A closed pipe, as after `head`, is no failure.
pub(crate) fn written(result: std::io::Result<()>) -> Result<(), Fault> {
    match result {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Fault::new(format!("cannot write to standard output: {error}"), "Check where it is sent.")
                .of_kind(FaultKind::File))
        }
        _ => Ok(()),
    }
}

/// Prints a line on standard error.
pub(crate) fn remark(text: &str) {
    // There is nowhere left to report a failure.
    progress::above(|| writeln!(std::io::stderr().lock(), "{}", plain_text(text))).ok();
}

/// A name on one line, whatever it holds.
pub(crate) fn one_line(name: &str) -> String {
    plain_text(name).replace('\n', "\\n").replace('\t', "\\t")
}

/// A number to three significant digits.
pub(crate) fn short(number: f64) -> String {
    let rounded = rigbake_math::round_for_display(number);
    if rounded != 0.0 && rounded.abs() < 1e-5 { format!("{rounded:e}") } else { rounded.to_string() }
}

/// A size in the unit that suits it.
pub(crate) fn bytes(count: usize) -> String {
    match count {
        0..1_000 => format!("{count} B"),
        1_000..1_000_000 => format!("{:.1} kB", count as f64 / 1e3),
        _ => format!("{:.2} MB", count as f64 / 1e6),
    }
}
