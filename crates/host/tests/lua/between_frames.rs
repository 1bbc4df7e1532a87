//! The tolerance at moments that are not frames.

use rigbake_bake::Baked;
use rigbake_scene::{Hierarchy, Interpolation, Posture, Target, Vertices};

use crate::support::{Script, channel, on_output_of, run};

const BOX: &str = "local box = scene:add_mesh('Box', rig.shapes.box())\n";

/// The farthest that a vertex of the last clip is from the rig, at a rate that shares no moment with any frame.
fn worst_error(script: &Script, baked: &Baked) -> f64 {
    let (scene, hierarchy) = (&baked.scene, Hierarchy::new(&baked.scene.nodes));
    let (clip, mut posture) = (scene.clips.last().unwrap(), Posture::at_rest(scene, &hierarchy));
    let (mut worst, mut exact, mut played) = (0.0_f64, Vertices::default(), Vertices::default());
    for time in (0..).map(|step| (f64::from(step) + 0.3) / 487.0).take_while(|time| *time < clip.duration()) {
        posture.play(scene, &hierarchy, &clip.channels, time);
        let pose = script.pose(time);
        for node in 0..scene.nodes.len() {
            script.0.rig.vertices(&pose, node, &mut exact).unwrap();
            posture.vertices(scene, node, &mut played);
            let gaps = exact.positions.iter().zip(&played.positions).map(|(a, b)| f64::from(a.distance(*b)));
            worst = gaps.fold(worst, f64::max);
        }
    }
    worst
}

#[track_caller]
fn assert_holds(script: &Script) -> Baked {
    let baked = script.bake();
    let (error, report) = (worst_error(script, &baked), &baked.report);
    assert!(error <= 1.05 * report.tolerance, "{error} in {report:#?}");
    assert!(error <= report.error + 0.1 * report.tolerance, "{error} in {report:#?}");
    assert_eq!(report.error_between_frames, Some(report.error));
    baked
}

#[test]
fn fast_motion_holds_in_every_profile() {
    for engine in ["portable", "three", "bevy", "unreal"] {
        for optimize in [false, true] {
            assert_holds(&run(&format!(
                "scene:bake_options({{ engine = '{engine}', optimize = {optimize} }})
                local clip, joint = scene:add_clip('C', {{ duration = 1 }}), nil
                for i = 1, 4 do
                  joint = scene:add_mesh('J' .. i, rig.shapes.box(), {{ parent = joint, position = {{ 0, 1, 0 }} }})
                  clip:drive(joint.euler.z, function(t) return 30 * math.sin(9 * i * t) end)
                end
                clip:drive(joint.position.x, function(t) return math.abs(math.sin(11 * t)) end)"
            )));
        }
    }
}

#[test]
fn a_cycle_that_fits_between_two_frames_is_seen() {
    let body = "scene:add_clip('C', { duration = 0.2 }):drive(box.position.x, function(t) return 0.05 * math.sin(60 * math.pi * t) end)";
    assert_holds(&run(&format!("{BOX} {body}")));
}

#[test]
fn frames_alone_take_fewer_keys_and_say_so() {
    let bake = |moments: &str| {
        let script = run(&format!(
            "{BOX} scene:bake_options({{ tolerance_at = '{moments}' }})
            scene:add_clip('C', {{ duration = 1 }}):drive(box.position.x, function(t) return math.sin(20 * t) end)"
        ));
        let baked = script.bake();
        (worst_error(&script, &baked) / baked.report.tolerance, baked.report)
    };
    let ((loose, at_frames), (tight, always)) = (bake("frames"), bake("always"));
    assert!(loose > 20.0 && tight <= 1.05);
    assert!(at_frames.clips[0].keys <= 31 && always.clips[0].keys > 31);
    assert_eq!((at_frames.tolerance_at, at_frames.error_between_frames), ("frames", None));
}

#[test]
fn slow_motion_costs_no_more_keys_than_it_must() {
    let keys = |moments: &str| {
        let body = "scene:add_clip('C', { duration = 6 }):drive(box.position.x, math.sin)";
        run(&format!("{BOX} scene:bake_options({{ tolerance_at = '{moments}' }}) {body}")).bake().report.clips[0].keys
    };
    assert!(10 * keys("always") <= 12 * keys("frames"));
}

#[test]
fn a_clip_takes_its_bases_rate_and_keeps_the_bases_corners() {
    let source = format!(
        "{BOX} scene:bake_options({{ tolerance_at = 'frames' }})
        scene:add_clip('Walk', {{ duration = 1, fps = 24 }})
          :drive(box.position.x, function(t) return math.sin(12 * math.pi * t) end)"
    );
    let renamed = assert_holds(&on_output_of(&source, "scene:add_clip('Renamed', { base = 'Walk' })"));
    assert_eq!(renamed.report.clips[1].fps, 24.0);
    assert_eq!(renamed.scene.clips[1].channels[0].times, renamed.scene.clips[0].channels[0].times);
    let repeated =
        assert_holds(&on_output_of(&source, "scene:add_clip('Long', { base = 'Walk', fps = 30, duration = 3 })"));
    // A key at each end, and at each of the twelve peaks in a second.
    assert_eq!(repeated.report.clips[1].keys, 2 + 3 * 12);
    assert_holds(&on_output_of(
        &source,
        "scene:add_clip('L', { duration = 2 }):layer('Walk', { start = 0.11, speed = 0.7 })",
    ));
}

#[test]
fn a_step_happens_when_it_happens() {
    let keyed =
        "scene:add_clip('A', { duration = 1 }):key(box.position.x, { { 0, 0 }, { 0.77, 3 } }, { curve = 'step' })";
    let driven =
        "scene:add_clip('A', { duration = 1 }):drive(box.position.x, function(t) return t < 0.77 and 0 or 3 end)";
    for body in [keyed, driven] {
        let baked = assert_holds(&run(&format!("{BOX} {body}")));
        let position = channel(&baked, 0, Target::Translation(0));
        assert_eq!((position.interpolation, position.times[1]), (Interpolation::Step, 0.77));
    }
}

#[test]
fn optimize_does_not_swing_between_imported_keys() {
    let source = format!(
        "{BOX} scene:bake_options({{ tolerance_at = 'frames' }})
        scene:add_clip('Kick', {{ duration = 1 }})
          :drive(box.position.x, function(t) return math.max(0, math.sin(25 * t)) ^ 3 end)
          :drive(box.euler.z, function(t) return 70 * math.sin(14 * t) end)"
    );
    assert_holds(&on_output_of(&source, "scene:bake_options({ optimize = true, engine = 'three' })"));
}

#[test]
fn a_respawned_particle_never_slides() {
    let particles = |count: usize, also: &str| {
        run(&format!(
            "scene:add_mesh('Floor', rig.shapes.box({{ size = 5 }}))
            scene:add_particles('Drop', {{ count = {count}, velocity = {{ 3, 0, 0 }}, gravity = {{ 0, 0, 0 }}, lifetime = 1 }})
            scene:add_clip('Flow', {{ duration = 1, loop = true }}){also}"
        ))
    };
    assert_holds(&particles(7, ""));
    // The noise uses up the samples, as thousands of particles would, so that the moments of rebirth are not found.
    let noise = ":drive(scene:node('Floor').euler.y, function(t) return math.sin(1e7 * t) end)";
    let baked = particles(200, noise).try_bake().unwrap();
    for channel in
        baked.scene.clips[0].channels.iter().filter(|channel| matches!(channel.target, Target::Translation(_)))
    {
        for (key, times) in channel.times.windows(2).enumerate() {
            let is_backward = channel.values[3 * key + 3] < channel.values[3 * key] - 0.5;
            assert!(!is_backward || times[1] - times[0] <= 1.01e-3, "{channel:?}");
        }
    }
}

#[test]
fn noise_is_a_note_and_a_field_but_no_warning() {
    let body = "scene:add_clip('C', { duration = 1 }):drive(box.position.x, function(t) return math.sin(1e7 * t) end)";
    let report = run(&format!("{BOX} {body}")).bake().report;
    assert!(report.warnings.is_empty() && report.clips[0].keys < 100);
    assert!(report.error <= report.tolerance && report.error_between_frames.unwrap() > 1.0);
    assert!(report.notes[0].starts_with("between frames, clip \"C\" is off"), "{:?}", report.notes);
}

#[test]
fn a_base_may_start_over_just_after_a_frame_that_single_precision_cannot_hold() {
    for motion in ["clip:key(box.position.x, keys)", "box:deform('taper', { factor = lean }) clip:key(lean, keys)"] {
        run(&format!(
            "local box, lean, keys = scene:add_mesh('Box', rig.shapes.box()), scene:add_avar('lean'), {{ {{ 0, 0.1 }}, {{ 41 / 30, 2 }} }}
            local clip = scene:add_clip('Fall') {motion}
            scene:add_clip('Again', {{ base = clip, duration = 9 }})"
        ))
        .bake();
    }
}
