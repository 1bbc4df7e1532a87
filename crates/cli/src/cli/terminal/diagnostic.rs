//! A fault with its file, its line, the text of that line, and the way out.

use std::io::{IsTerminal, Write};

use miette::{GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteDiagnostic, NamedSource, Report, Severity};
use rigbake_files::{decode_text, plain_text, read_bounded};
use rigbake_rig::{Fault, Origin};

pub(crate) fn error(fault: &Fault) {
    show(fault, Severity::Error, "error");
}

pub(crate) fn warning(fault: &Fault) {
    show(fault, Severity::Warning, "warning");
}

fn show(fault: &Fault, severity: Severity, word: &str) {
    let mut diagnostic = MietteDiagnostic::new(plain_text(&fault.message)).with_severity(severity);
    diagnostic.help = Some(plain_text(&fault.help).into_owned()).filter(|help| !help.is_empty());
    let quoted = fault.origin.as_ref().and_then(quote);
    if let (Some(origin), None) = (&fault.origin, &quoted) {
        diagnostic.message = format!("{}: {}", plain_text(&origin.to_string()), diagnostic.message);
    }
    let report = match quoted {
        Some((source, span)) => Report::new(diagnostic.with_label(span)).with_source_code(source),
        None => Report::new(diagnostic),
    };

    let is_colored =
        std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let mut theme = if is_colored { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
    (theme.characters.error, theme.characters.warning) = (format!("{word}:"), format!("{word}:"));
    let mut text = String::new();
    // Wrapping would break paths that people copy.
    let handler = GraphicalReportHandler::new_themed(theme).with_wrap_lines(false).with_context_lines(0);
    if handler.render_report(&mut text, report.as_ref()).is_err() {
        text = format!("{word}: {report}\n");
    }
    super::progress::above(|| std::io::stderr().write_all(text.as_bytes())).ok();
}

/// A source that has only the faulty line, at its true number.
fn quote(origin: &Origin) -> Option<(NamedSource<String>, LabeledSpan)> {
    const LONGEST_LINE: usize = 400;
    let bytes = read_bounded(&origin.file, 16 << 20).ok()?;
    let text = decode_text(&bytes).replace("\r\n", "\n").replace('\r', "\n");
    let before = origin.line.checked_sub(1)?;
    let line: String = plain_text(text.lines().nth(before)?.trim()).chars().take(LONGEST_LINE).collect();
    let span = LabeledSpan::underline(before..before + line.len());
    let name = plain_text(&origin.file.display().to_string()).into_owned();
    (!line.is_empty()).then(|| (NamedSource::new(name, "\n".repeat(before) + &line), span))
}
