//! Deformed meshes played at times that are no frames.

use rigbake_bake::{Baked, ToleranceAt};
use rigbake_scene::{Hierarchy, Posture, Vertices};

use crate::support::{Script, run};

const TUBE: &str = "local tube = scene:add_mesh('Tube', rig.shapes.cylinder({ radius = 0.2, height = 2, around = 8, along = 20 })) \
    local clip = scene:add_clip('C', { duration = 1 })\n";

fn bent(angle: &str, more: &str) -> Script {
    run(&format!("{TUBE} tube:deform('bend', {{ toward = '+z', angle = function(t) return {angle} end }}) {more}"))
}

/// The farthest vertex on a display of this rate, as a multiple of the tolerance.
fn multiple_at(hertz: u32, script: &Script, baked: &Baked) -> f64 {
    let hierarchy = Hierarchy::new(&baked.scene.nodes);
    let (mut posture, mut played) = (Posture::at_rest(&baked.scene, &hierarchy), Vertices::default());
    let errors = (0..=hertz).map(|tick| {
        let time = f64::from(tick) / f64::from(hertz);
        posture.play(&baked.scene, &hierarchy, &baked.scene.clips[0].channels, time);
        posture.vertices(&baked.scene, script.node("Tube"), &mut played);
        let exact = script.vertices("Tube", time).positions;
        exact.iter().zip(&played.positions).map(|(exact, played)| exact.distance(*played)).fold(0.0, f32::max)
    });
    f64::from(errors.fold(0.0, f32::max)) / baked.report.tolerance
}

const SUDDEN_ANGLES: [&str; 5] = [
    "60 * math.sin(20 * t)",
    "60 * math.abs(math.sin(7 * t))",
    // It is straight in every frame.
    "3 * math.sin(60 * math.pi * t)",
    "20 * t + (t >= 0.75 and 40 or 0)",
    "30 * math.exp(-((t - 0.515) / 0.008) ^ 2)",
];

#[test]
fn targets_and_joints_follow_waves_corners_pulses_and_jumps() {
    for angle in SUDDEN_ANGLES {
        for more in ["", "tube:bake_as('skin', { joints = 6 })"] {
            let script = bent(angle, more);
            let baked = script.bake();
            let multiple = multiple_at(144, &script, &baked).max(multiple_at(397, &script, &baked));
            assert!(multiple <= 1.25, "{multiple} for {angle} {more}");
        }
    }
}

#[test]
fn a_tolerance_at_frames_keeps_keys_on_frames() {
    let mut script = bent(SUDDEN_ANGLES[0], "");
    script.0.settings.tolerance_at = Some(ToleranceAt::Frames);
    let baked = script.bake();
    assert!(baked.scene.clips[0].key_count() <= 31 && multiple_at(144, &script, &baked) > 10.0);
}

#[test]
fn the_meshs_own_weights_are_followed_in_the_channel_that_they_share() {
    let script = bent(
        "20 * t",
        "clip:drive(tube:morph_to(rig.shapes.sphere({ radius = 1 })), function(t) return math.sin(11 * t) ^ 2 end)",
    );
    let multiple = multiple_at(397, &script, &script.bake());
    assert!(multiple <= 1.25, "{multiple}");
}

#[test]
fn what_cannot_be_followed_is_reported_and_neither_fails_nor_warns() {
    let noise = ("10 * math.sin(1e9 * t)", "");
    let too_few_targets = ("20 + 15 * math.sin(30 * math.pi * t)", "tube:bake_as('morph', { max_targets = 1 })");
    for (angle, more) in [noise, too_few_targets] {
        let script = bent(angle, more);
        let baked = script.bake();
        let reported = baked.report.error_between_frames.unwrap() / baked.report.tolerance;
        assert!(baked.report.warnings.is_empty() && reported > 2.0, "{:?}", baked.report);
        assert!(multiple_at(144, &script, &baked) > 2.0);
    }
}
