use rigbake_scene::{Interpolation, Target};

use crate::support::{assert_fails, channel, run};

const BOX: &str = "local box, clip = scene:add_mesh('Box', rig.shapes.box()), scene:add_clip('C')\n";

#[test]
fn a_straight_line_needs_two_keys() {
    let baked = run(&format!("{BOX} clip:key(box.position.x, {{ {{ 0, 0 }}, {{ 3, 5 }} }})")).bake();
    assert_eq!(*channel(&baked, 0, Target::Translation(0)).times, [0.0, 3.0]);
}

#[test]
fn a_joints_error_is_measured_at_the_far_end_of_what_it_carries() {
    let keys_with_lever = |length: f64| {
        let script = run(&format!(
            "scene:bake_options({{ tolerance = 0.002 }})
            local joint = scene:add_joint('J')
            scene:add_mesh('Tip', rig.shapes.box({{ size = 0.1 }}), {{ parent = joint, position = {{ {length}, 0, 0 }} }})
            scene:add_clip('C', {{ duration = 4 }}):drive(joint.euler.z, function(t) return 5 * math.sin(t) end)"
        ));
        script.bake().report.clips[0].keys as f64
    };
    // A chord strays by the square of its length, so 16 times the lever needs 4 times the keys.
    assert!((3.0..5.0).contains(&(keys_with_lever(16.0) / keys_with_lever(1.0))));
}

#[test]
fn errors_that_add_up_along_a_chain_stay_within_the_tolerance() {
    let script = run("local clip, joint = scene:add_clip('C', { duration = 2, fps = 120 }), nil
        for i = 1, 12 do
          joint = scene:add_mesh('J' .. i, rig.shapes.box(), { parent = joint, position = { 0, 1, 0 } })
          clip:drive(joint.euler.z, function(t) return 3 * math.sin(2 * t) end)
        end");
    let report = &script.bake().report;
    assert!(report.error > 0.5 * report.tolerance && report.clips[0].keys < 12 * 241 / 4);
}

#[test]
fn held_values_are_steps_and_a_jump_is_two_close_keys() {
    let baked = run(&format!(
        "{BOX} clip:key(box.scale.x, {{ {{ 0, 1 }}, {{ 1, 2 }}, {{ 2, 2 }} }}, {{ curve = 'step' }})
        clip:drive(box.position.x, function(t) return t < 1 and t or t + 5 end)"
    ))
    .bake();
    let (scale, position) = (channel(&baked, 0, Target::Scale(0)), channel(&baked, 0, Target::Translation(0)));
    assert_eq!((scale.interpolation, &*scale.times), (Interpolation::Step, &[0.0, 1.0, 2.0][..]));
    let mut value = [0.0; 3];
    position.sample(0.998, &mut value);
    assert!((value[0] - 0.998).abs() < 2e-3 && position.times.len() <= 5, "{position:?}");
}

#[test]
fn neighbouring_rotations_are_unit_close_and_in_one_hemisphere() {
    let baked = run(&format!("{BOX} clip:key(box.euler, {{ {{ 0, {{ 0, 0, 0 }} }}, {{ 0.2, {{ 0, 1500, 0 }} }}, {{ 2, {{ 0, 2000, 0 }} }} }})")).bake();
    let keys: Vec<_> = channel(&baked, 0, Target::Rotation(0)).values.chunks(4).map(glam::Vec4::from_slice).collect();
    assert!(keys.iter().all(|key| key.is_normalized()));
    let turns = keys.windows(2).map(|pair| 2.0 * pair[0].dot(pair[1]).min(1.0).acos().to_degrees());
    assert!(turns.clone().all(|turn| turn <= 90.0) && (turns.sum::<f32>() - 2000.0).abs() < 0.5);
}

#[test]
fn every_clip_keys_what_any_animates_and_has_its_full_length() {
    let baked = run(&format!(
        "{BOX} clip:key(box.position.x, {{ {{ 0, 0 }}, {{ 1, 1 }} }}) scene:add_clip('Idle', {{ duration = 2.5 }})
        scene:bake_options({{ engine = 'three' }})"
    ))
    .bake();
    let idle = channel(&baked, 1, Target::Translation(0));
    assert_eq!((&*idle.times, &*idle.values), (&[0.0, 2.5][..], &[0.0; 6][..]));
}

#[test]
fn a_loops_seam_is_measured() {
    let script = run(
        "scene:add_clip('C', { loop = true }):key(scene:add_mesh('Box', rig.shapes.box()).position.x, { { 0, 0 }, { 1, 0.25 } })",
    );
    assert_eq!(script.bake().report.clips[0].seam, Some(0.25));
}

#[test]
fn a_tolerance_below_single_precision_fails_with_the_error_reached() {
    let body = format!(
        "{BOX} scene:bake_options({{ tolerance = 1e-12 }}) clip:key(box.position.x, {{ {{ 0, 0.1 }}, {{ 1, 0.7 }} }})"
    );
    assert_fails(&body, 1, &["cannot be baked within", "\"Box\"", "Raise --tolerance"]);
}

#[test]
fn keys_in_frames_get_a_warning_and_an_open_loop_a_note() {
    let script =
        run("local box = scene:add_mesh('Box', rig.shapes.box()) assert(box.bounds.max == vec3(0.5, 0.5, 0.5))
        scene:add_clip('C', { duration = 1, loop = true }):key(box.position.x, { { 0, 0 }, { 24, 24 } })");
    let report = script.bake().report;
    crate::support::assert_fault(&report.warnings[0], 2, &["run to 24 s", "not frames"]);
    assert!(report.notes[0].contains("seam"));
}
