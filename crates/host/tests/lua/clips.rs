use glam::{DQuat, DVec3};
use rigbake_math::orientation::angle_between;
use rigbake_rig::Value;

use crate::support::{assert_fails, assert_near, run};

#[test]
fn keys_follow_their_curve_and_ease() {
    for (curve, ease, wanted) in
        [("step", "nil", 0.0), ("linear", "nil", 0.25), ("linear", "'sine'", 0.146447), ("catmull_rom", "nil", 0.0625)]
    {
        let script = run(&format!(
            "scene:add_clip('C'):key(scene:add_avar('a'), {{ {{ 0, 0, ease = {ease} }}, {{ 1, 1 }}, {{ 2, 4 }} }}, {{ curve = '{curve}' }})"
        ));
        assert!((script.avar("a", 0.25).lanes().x - wanted).abs() < 1e-6, "{curve}");
        assert_eq!((script.avar("a", 2.0), script.0.rig.clips()[0].duration), (Value::Number(4.0), 2.0));
    }
}

#[test]
fn rotations_slerp_and_angles_spin() {
    let script = run("local a, b, clip = scene:add_node('A'), scene:add_node('B'), scene:add_clip('C')
        clip:key(a.rotation, { { 0, rig.euler(0, 0, 0) }, { 1, rig.euler(0, 270, 0) } })
        clip:key(b.euler.y, { { 0, 0 }, { 1, 270 } })
        clip:drive(scene:add_avar('angle'), b.euler.y)");
    let about_y = |degrees: f64| DQuat::from_rotation_y(degrees.to_radians());
    assert!(angle_between(script.rotation("A", 1.0 / 3.0), about_y(-30.0)) < 1e-9);
    assert!(angle_between(script.rotation("B", 1.0 / 3.0), about_y(90.0)) < 1e-9);
    assert_eq!(script.avar("angle", 1.0), Value::Number(270.0));
}

#[test]
fn a_base_repeats_under_the_scenes_drives_and_the_clips_own_keys() {
    let script = run("local node = scene:add_node('N')
        scene:add_clip('Base'):key(node.position, { { 0, { 0, 0, 0 } }, { 1, { 1, 1, 1 } } })
        scene:drive(node.position.y, function(t) return 10 * t end)
        scene:drive(node.position.z, 5)
        scene:add_clip('Long', { base = 'Base', duration = 3 }):drive(node.position.z, -1)");
    assert_near(script.position("N", 2.25), [0.25, 22.5, -1.0], 1e-9);
    assert_near(script.position("N", 3.0), [1.0, 30.0, -1.0], 1e-9);
}

#[test]
fn drivers_run_after_their_inputs_whatever_the_order_of_the_script() {
    let script = run("local a, b = scene:add_avar('a', { min = 0, max = 3 }), scene:add_avar('b')
        local parent = scene:add_node('P')
        local child, follower = scene:add_node('C', { parent = parent, position = { 0, 1, 0 } }), scene:add_node('F')
        scene:drive(follower.position, rig.driver({ child, b }, function(at, b) return at + vec3(0, 0, b) end))
        scene:drive(parent.position.x, b)
        scene:drive(b, rig.driver({ a }, function(a) return a * a end))
        scene:add_clip('C'):drive(a, rig.curve('linear', { { 0, 0 }, { 1, 4 } }))");
    assert_near(script.position("F", 0.5), [4.0, 1.0, 4.0], 1e-6);
    assert_near(script.position("F", 1.0), DVec3::new(9.0, 1.0, 9.0), 1e-6);
}

#[test]
fn a_cycle_lists_its_members_and_their_lines() {
    let body = "local a, b = scene:add_avar('a'), scene:add_avar('b')\nscene:drive(a, b)\nscene:drive(b, a)";
    assert_fails(body, 2, &["cycle", "the avar \"a\" (", "main.lua:2)", "the avar \"b\" (", "main.lua:3)"]);
}

#[test]
fn a_removed_clip_is_not_baked_but_is_still_a_base() {
    let script = run("local node = scene:add_node('N')
        local first = scene:add_clip('First'):key(node.position.x, { { 0, 0 }, { 2, 2 } })
        scene:add_clip('Second', { base = first })
        first:remove()
        assert(#scene:clips() == 1 and scene:clip('Second').duration == 2)");
    assert_eq!(script.bake().scene.clips.len(), 1);
    assert_near(script.position("N", 1.5), [1.5, 0.0, 0.0], 1e-12);
}
