//! What is printed after a bake.

use std::time::Duration;

use rigbake_bake::Report;
use rigbake_host::{Contents, Job, Outcome};
use rigbake_rig::Fault;

use super::{bytes, say, short, table};

const GODOT_DEFAULT_FPS: f64 = 30.0;

/// Prints the report of a bake that succeeded.
pub(crate) fn announce(job: &Job, outcome: &Outcome, elapsed: Duration) -> Result<(), Fault> {
    say(&format!(
        "{}{} {}{} ({}) in {:.2} s",
        outcome.images.as_ref().map_or_else(|| summary(&outcome.report), |images| format!("{images}\n")),
        if job.dry_run { "would write" } else { "wrote" },
        if job.contents == Contents::SplitClips { format!("{} files in ", outcome.files.len()) } else { String::new() },
        job.output.display(),
        bytes(outcome.bytes),
        elapsed.as_secs_f64()
    ))
}

/// A bake's report as a table, with a row for each clip.
fn summary(report: &Report) -> String {
    let percent = |length: f64| format!("{}%", short((1e9 * length / report.diagonal).round() / 1e7));
    let has_loops = report.clips.iter().any(|clip| clip.seam.is_some());
    let heading = ["clip", "frames", "keys", "targets", "error", "bytes", if has_loops { "seam" } else { "" }];
    let mut rows = vec![heading.map(String::from).to_vec()];
    rows.extend(report.clips.iter().map(|clip| {
        vec![
            clip.name.clone(),
            clip.frames.to_string(),
            clip.keys.to_string(),
            clip.targets.to_string(),
            if clip.baked_channels == 0 && clip.error == 0.0 { "unchanged".into() } else { percent(clip.error) },
            bytes(clip.bytes),
            clip.seam.map(percent).unwrap_or_default(),
        ]
    }));
    let mut text = if report.clips.is_empty() { "  no clips\n".into() } else { table(&rows, 1) };
    for mesh in &report.meshes {
        text += &format!(
            "mesh {:?}: {} vertices, {} morph targets added, normals within {:.1}°\n",
            mesh.node, mesh.vertices, mesh.targets, mesh.normal_degrees
        );
        let nodes = if mesh.pieces.is_empty() { String::new() } else { format!(" on {} nodes", mesh.pieces.len()) };
        text += &format!(
            "  baked as {:?}{nodes}: about {} in the file, and {} on the graphics card\n",
            mesh.method,
            bytes(mesh.bytes),
            bytes(mesh.gpu_bytes)
        );
        if let Some((rms, worst)) = mesh.skin_rms.zip(mesh.skin_error) {
            let (joints, rms, worst) = (mesh.joints, percent(rms), percent(worst));
            text += &format!("  {joints} joints added; before the targets, error {rms} rms and {worst} at worst\n");
        }
    }
    text += &format!(
        "measured error {} ({}), tolerance {} ({})\n",
        short(report.error),
        percent(report.error),
        short(report.tolerance),
        percent(report.tolerance)
    );
    // Godot's default import rate is mentioned only in a bake that is for Godot alone.
    if let Some(fps) = report.import_fps.filter(|&fps| fps != GODOT_DEFAULT_FPS || report.engine == "godot") {
        text += &format!("in Godot, import it at {fps} fps\n");
    }
    text + &report.notes.iter().map(|note| format!("note: {note}\n")).collect::<String>()
}
