//! With `quantize`, the error in the report is that of the written file against the rig on the exact model.

use rigbake_gltf::{Document, ReadOptions};
use rigbake_scene::{Hierarchy, Posture, Target, Vertices};

use crate::support::{Script, on_character, on_output_of, options, run};

/// The bytes of the file, and the file as it is read back. Every vertex is played at and between frames.
#[track_caller]
fn checked(script: &Script) -> (usize, Document) {
    let mut job = rigbake_host::Job::new("main.lua".into(), "out.glb".into(), options());
    job.dry_run = true;
    let (outcome, folder) = (job.export(&script.0).unwrap(), tempfile::tempdir().unwrap());
    let (path, bytes, report) = (folder.path().join("out.glb"), &outcome.files[0].1, &outcome.report);
    std::fs::write(&path, bytes).unwrap();
    let document = rigbake_gltf::read(&path, &ReadOptions::default(), &mut Vec::new()).unwrap();
    let (rig, scene) = (&script.0.rig, document.scene());
    let hierarchy = Hierarchy::new(&scene.nodes);
    let gap = |pose: &rigbake_rig::Pose, posture: &Posture| {
        let (mut exact, mut played) = (Vertices::default(), Vertices::default());
        let gaps = (0..rig.scene().nodes.len()).map(|node| {
            rig.vertices(pose, node, &mut exact).unwrap();
            posture.vertices(scene, node, &mut played);
            assert_eq!(exact.positions.len(), played.positions.len());
            exact.positions.iter().zip(&played.positions).map(|(a, b)| a.distance(*b)).fold(0.0, f32::max)
        });
        f64::from(gaps.fold(0.0, f32::max))
    };
    let slack = 2e-6 * report.diagonal;
    assert!(report.error <= report.tolerance);
    if scene.clips.is_empty() {
        let error = gap(&rig.pose(), &Posture::at_rest(scene, &hierarchy));
        assert!(error > slack && (error - report.error).abs() <= slack, "{error}, but {}", report.error);
    }
    for ((rig_clip, clip), clip_report) in rig.clips().iter().zip(&scene.clips).zip(&report.clips) {
        let (mut pose, mut posture) = (rig.pose(), Posture::at_rest(scene, &hierarchy));
        for half in 0..2 * rig_clip.frame_count() - 1 {
            let time = rig_clip.frame_time(half / 2).midpoint(rig_clip.frame_time(half.div_ceil(2)));
            rig.evaluate(rig_clip, time, &mut pose).unwrap();
            posture.play(scene, &hierarchy, &clip.channels, time);
            let (error, limit) =
                (gap(&pose, &posture), if half % 2 == 0 { clip_report.error } else { report.tolerance });
            assert!(error <= limit + slack, "{error} at {time} s, but {clip_report:?}");
        }
    }
    (bytes.len(), document)
}

#[test]
fn each_setting_shrinks_a_skinned_character_within_the_tolerance() {
    let settings =
        ["", "quantize = true", "quantize = true, meshopt = true", "quantize = true, meshopt = true, optimize = true"];
    let sizes =
        settings.map(|it| checked(&on_character(&format!("scene:bake_options({{ engine = 'three', {it} }})"))).0);
    assert!(sizes.is_sorted_by(|a, b| a > b) && 3 * sizes[3] < sizes[0], "{sizes:?}");
}

#[test]
fn the_rounding_follows_the_tolerance() {
    let sizes = ["1%", "0.01%", "0.0002%"].map(|tolerance| {
        let options = format!("engine = 'babylon', quantize = true, meshopt = true, tolerance = '{tolerance}'");
        checked(&on_character(&format!("scene:bake_options({{ {options} }})"))).0
    });
    assert!(sizes.is_sorted_by(|a, b| a < b), "{sizes:?}");
}

#[test]
fn without_optimize_imported_keys_keep_their_times() {
    let script = on_character("scene:bake_options({ engine = 'three', quantize = true })");
    let (_, document) = checked(&script);
    for (new, old) in document.scene().clips.iter().zip(&script.0.rig.scene().clips) {
        assert_eq!(new.channels.len(), old.channels.len());
        assert!(new.channels.iter().zip(&old.channels).all(|(new, old)| new.times == old.times));
        assert!(new.channels.iter().zip(&old.channels).any(|(new, old)| new.values != old.values));
    }
}

const BALL: &str = "local ball = scene:add_mesh('Ball', rig.shapes.sphere())";
const SMALL: &str = "scene:bake_options({ engine = 'three', quantize = true, meshopt = true })";

#[test]
fn a_model_with_no_clips_reports_its_rounding() {
    checked(&run(&format!("{BALL} {SMALL}")));
}

#[test]
fn a_flattened_mesh_keeps_its_normals() {
    let script = run(&format!("scene:add_mesh('Disc', rig.shapes.sphere(), {{ scale = {{ 1, 0.05, 1 }} }}) {SMALL}"));
    let [exact, played] = [script.0.rig.scene(), checked(&script).1.scene()].map(|scene| {
        let mut vertices = Vertices::default();
        Posture::at_rest(scene, &Hierarchy::new(&scene.nodes)).vertices(scene, 0, &mut vertices);
        vertices.normals
    });
    assert!(exact.iter().zip(played).all(|(exact, played)| exact.distance(played) < 1_f32.to_radians()));
}

#[test]
fn a_model_with_morph_targets_of_its_own_is_rounded_with_its_weights() {
    let source = format!(
        "{BALL} ball:deform('twist', {{ angle = function(t) return 60 * math.sin(3 * t) end }})
        scene:add_clip('Turn', {{ duration = 2 }})"
    );
    for settings in [SMALL, "scene:bake_options({ engine = 'playcanvas', quantize = true })"] {
        let script = on_output_of(&source, settings);
        let (exact, (_, document)) = (script.0.rig.scene(), checked(&script));
        assert_ne!(document.scene().meshes[0].primitives[0].targets, exact.meshes[0].primitives[0].targets);
        let weights = document.scene().clips[0].channels.iter().find(|it| matches!(it.target, Target::Weights(_)));
        assert!(weights.unwrap().values.iter().all(|weight| (weight * 65_535.0).round() / 65_535.0 == *weight));
    }
}

#[test]
fn a_mesh_that_swells_between_the_frames_that_choose_its_rounding_stays_exact() {
    let script = run(&format!(
        "{BALL} {SMALL} local clip = scene:add_clip('Pop', {{ duration = 4 }})
        clip:drive(ball.scale, function(t) return vec3(1, 1, 1) * (1 + 40 * math.max(0, 1 - 30 * math.abs(t - 3.9))) end)"
    ));
    let (_, document) = checked(&script);
    assert_eq!(
        document.scene().meshes[0].primitives[0].positions(),
        script.0.rig.scene().meshes[0].primitives[0].positions()
    );
}
