use rigbake_bake::Report;

use super::{bytes, short, table};

/// A bake's report as a table, with a row for each clip.
pub(crate) fn summary(report: &Report) -> String {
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
    // Godot's default needs no word in a bake that is not for Godot alone.
    if let Some(fps) = report.import_fps.filter(|&fps| fps != 30.0 || report.engine == "godot") {
        text += &format!("in Godot, import it at {fps} fps\n");
    }
    text + &report.notes.iter().map(|note| format!("note: {note}\n")).collect::<String>()
}
