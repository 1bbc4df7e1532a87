use glam::{DQuat, DVec3};
use rigbake_math::orientation::angle_between;

use crate::constraints::PARENT_SCALES;
use crate::support::{Script, assert_fails, assert_fault, assert_near, run};

/// `n` is under a scaled parent, and `a` and `b` are free.
fn stage(scale: &str, body: &str) -> String {
    format!(
        "local top = scene:add_node('Top', {{ scale = {scale}, rotation = rig.euler(10, 20, 30) }}) \
        local n = scene:add_node('N', {{ parent = top, position = {{ 1, 2, 3 }}, rotation = rig.euler(5, 15, 25) }}) \
        local a = scene:add_node('A', {{ position = {{ 4, 0, 0 }}, rotation = rig.euler(0, 40, 0), scale = 2 }}) \
        local b = scene:add_node('B', {{ position = {{ 0, 8, 0 }}, rotation = rig.euler(0, 120, 0), scale = 4 }}) \
        local clip = scene:add_clip('C', {{ duration = 2 }})\n{body}"
    )
}

/// Checks a script under each parent, beside the same stage with nothing added.
fn under_each(body: &str, check: impl Fn(&Script, &Script)) {
    PARENT_SCALES.iter().for_each(|scale| check(&run(&stage(scale, body)), &run(&stage(scale, ""))));
}

fn yaw(degrees: f64) -> DQuat {
    DQuat::from_rotation_y(degrees.to_radians())
}

#[track_caller]
fn assert_turned(found: DQuat, wanted: DQuat) {
    assert!(angle_between(found, wanted) < 1e-7, "{found} is not {wanted}");
}

fn scale(script: &Script, time: f64) -> DVec3 {
    script.pose(time).world_trs(script.node("N")).scale
}

#[test]
fn copies_take_the_weighted_mean() {
    let body = "for _, kind in ipairs { 'copy_position', 'copy_rotation', 'copy_scale' } do
        n:constrain(kind, { targets = { a, { target = b, weight = function(t) return 3 * t end } } }) end";
    under_each(body, |script, _| {
        for (time, position, degrees, size) in [(0.0, [4.0, 0.0, 0.0], 40.0, 2.0), (1.0, [1.0, 6.0, 0.0], 100.0, 3.5)] {
            assert_near(script.position("N", time), position, 1e-9);
            assert_turned(script.rotation("N", time), yaw(degrees));
            assert_near(scale(script, time), [size; 3], 1e-9);
        }
    });
}

#[test]
fn copies_keep_offsets_and_other_axes() {
    let body = "n:constrain('copy_position', { target = a, keep_offset = true, axes = 'xz' })
        n:constrain('copy_rotation', { target = a, keep_offset = true, axes = 'y' })
        clip:drive(a.position, { 5, 1, 1 }) clip:drive(a.rotation, rig.euler(0, 170, 0))";
    under_each(body, |script, free| {
        assert_near(script.position("N", 0.0) - free.position("N", 0.0), [1.0, 0.0, 1.0], 1e-9);
        assert_turned(script.rotation("N", 0.0), yaw(130.0) * free.rotation("N", 0.0));
    });
    let body = "n:constrain('copy_scale', { targets = { { a, 0.5 } }, keep_offset = true, axes = 'x' })
        clip:drive(a.scale, { 6, 6, 6 })";
    under_each(body, |script, free| assert_near(scale(script, 0.0) / scale(free, 0.0), [2.0, 1.0, 1.0], 1e-9));
}

#[test]
fn parent_carries_the_whole_transform() {
    under_each("n:constrain('parent', { target = a })", |script, _| {
        let pose = script.pose(0.0);
        assert!(pose.world(script.node("N")).abs_diff_eq(pose.world(script.node("A")), 1e-9));
    });
    let body = "n:constrain('parent', { target = a, axes = 'x', rotation_axes = 'none', scale_axes = 'y' })";
    under_each(body, |script, free| {
        assert_near(script.position("N", 0.0), free.position("N", 0.0).with_x(4.0), 1e-9);
        assert_turned(script.rotation("N", 0.0), free.rotation("N", 0.0));
        assert_near(scale(script, 0.0), scale(free, 0.0).with_y(2.0), 1e-9);
    });
}

#[test]
fn parent_hands_over_and_lets_go_without_a_pop() {
    let body = "n:constrain('parent', { keep_offset = true, targets = {
            { a, function(t) return t < 1 and 1 or 0 end }, { b, function(t) return t >= 1 and t < 1.5 and 1 or 0 end } } })
        clip:key(a.position.z, { { 0, 0 }, { 2, 2 } }) clip:key(b.euler.y, { { 0, 0 }, { 2, 90 } })";
    under_each(body, |script, free| {
        let world = |name, time| script.pose(time).world(script.node(name));
        let handed = glam::DAffine3::from_translation(DVec3::Z) * free.pose(0.0).world(free.node("N"));
        assert!(world("N", 1.0).abs_diff_eq(handed, 1e-6));
        assert_near(script.position("N", 0.999), handed.translation - DVec3::Z * 0.001, 1e-6);
        for time in [1.001, 1.3, 1.5, 2.0_f64] {
            let wanted = world("B", time.min(1.5)) * world("B", 1.0).inverse() * handed;
            assert!(world("N", time).abs_diff_eq(wanted, 1e-6), "at {time}");
        }
    });
}

#[test]
fn a_cross_fade_between_still_targets_moves_nothing() {
    let body = "n:constrain('parent', { keep_offset = true, targets = {
        { a, function(t) return 1 - t end }, { b, function(t) return t end } } })";
    under_each(body, |script, free| {
        assert!(script.pose(0.701).world(script.node("N")).abs_diff_eq(free.pose(0.0).world(free.node("N")), 1e-6));
    });
}

#[test]
fn shear_fails_the_bake_at_its_node_and_frame() {
    let body =
        "local box = scene:add_mesh('Prop', rig.shapes.sphere { radius = 1 }, { rotation = rig.euler(0, 0, 45) })
        box:constrain('parent', { target = a, keep_offset = true })
        clip:key(a.scale.y, { { 0, 2 }, { 1, 2 }, { 2, 6 } })";
    let script = run(&stage("1", body));
    let frame = script.0.rig.clips()[0].fps + 1.0;
    assert_fault(&script.try_bake().err().unwrap(), 3, &[&format!("shears \"Prop\" from frame {frame}")]);
    run(&stage("1", &body.replace("{ 2, 6 }", "{ 2, 2 }"))).bake();
}

#[test]
fn limits_hold_in_the_world() {
    let body = "n:constrain('limit_position', { x = { 500, 600 }, y = { max = -7 } })
        n:constrain('limit_rotation', { space = 'world', x = { 0, 0 }, y = { 110, 110 }, z = { 0, 0 } })
        n:constrain('limit_scale', { x = { 3, 3 }, z = { min = 200 } })";
    under_each(body, |script, free| {
        assert_near(script.position("N", 0.0), free.position("N", 0.0).with_x(500.0).with_y(-7.0), 1e-8);
        assert_turned(script.rotation("N", 0.0), yaw(110.0));
        let found = scale(script, 0.0);
        assert_near(found.with_y(0.0), [3.0 * scale(free, 0.0).x.signum(), 0.0, 200.0], 1e-8);
    });
    under_each("n:constrain('limit_rotation', { swing = 180 })", |script, free| {
        assert_turned(script.rotation("N", 0.0), free.rotation("N", 0.0));
    });
}

#[test]
fn local_limits_hold_a_joint() {
    let lean = |degrees: f64| DQuat::from_rotation_z(degrees.to_radians());
    for (limits, turn, wanted) in [
        ("x = { -5, 5 }, y = { 0, 130 }", "rig.euler(0, 120, 0)", yaw(120.0)),
        ("y = { 0, 130 }", "rig.euler(0, 200, 0)", yaw(130.0)),
        ("swing = 30, twist = { -10, 20 }, axis = '+y'", "rig.euler(0, 50, 70)", lean(30.0) * yaw(20.0)),
    ] {
        let body = format!(
            "clip:drive(n.rotation, rig.euler(5, 15, 25) * {turn}) n:constrain('limit_rotation', {{ {limits} }})
            n:constrain('limit_position', {{ space = 'local', z = {{ 0, 1 }} }})
            n:constrain('limit_scale', {{ space = 'local', y = {{ 2, 3 }} }})"
        );
        under_each(&body, |script, free| {
            let [local, rest] = [script, free].map(|script| script.pose(0.0).local(script.node("N")));
            assert_turned(local.rotation, rest.rotation * wanted);
            assert_near(local.translation, [1.0, 2.0, 1.0], 1e-12);
            assert_near(local.scale, [1.0, 2.0, 1.0], 1e-12);
        });
    }
}

#[test]
fn distances_and_planes_take_the_nearest_point() {
    for (ends, distance) in [("max = 1", 1.0), ("min = 900", 900.0)] {
        under_each(&format!("n:constrain('limit_distance', {{ target = a, {ends} }})"), |script, free| {
            let center = DVec3::X * 4.0;
            let wanted = center + (free.position("N", 0.0) - center).normalize() * distance;
            assert_near(script.position("N", 0.0), wanted, 1e-8);
        });
    }
    under_each("n:constrain('in_plane', { target = b, point = { 0, 1, 0 }, normal = '-y' })", |script, free| {
        assert_near(script.position("N", 0.0), free.position("N", 0.0).with_y(12.0), 1e-8);
    });
}

#[test]
fn twist_spreads_the_roll_and_leaves_the_wrist() {
    let arm = "local function joint(name, parent) return scene:add_joint(name, { parent = parent, position = { 0, 1, 0 } }) end
        local first = joint('First', n) local second = joint('Second', first) local wrist = joint('Wrist', second)
        clip:drive(wrist.rotation, rig.euler(0, 90, 40))";
    for parent in PARENT_SCALES {
        let free = run(&stage(parent, arm)).pose(0.0);
        let script = run(&stage(parent, &format!("{arm} wrist:constrain('twist', {{ root = first }})")));
        let (pose, wrist) = (script.pose(0.0), script.node("Wrist"));
        assert!(pose.world(wrist).abs_diff_eq(free.world(wrist), 1e-8));
        ["First", "Second"].iter().for_each(|name| assert_turned(pose.local(script.node(name)).rotation, yaw(30.0)));
        let beside = "joint('Beside', second):constrain('twist', { target = wrist, share = 0.25, axis = '-y' })";
        let script = run(&stage(parent, &format!("{arm} {beside}")));
        assert_turned(script.pose(0.0).local(script.node("Beside")).rotation, yaw(22.5));
    }
}

#[test]
fn stretch_reaches_and_keeps_its_volume() {
    let tip = "scene:add_node('Tip', { parent = n, position = { 0, 2, 0 } })";
    under_each(&format!("{tip} n:constrain('stretch_to', {{ target = a, length = 2 }})"), |script, free| {
        assert_near(script.position("Tip", 0.0), [4.0, 0.0, 0.0], 1e-8);
        let [now, rest] = [script, free].map(|script| script.pose(0.0).world(script.node("N")).matrix3.determinant());
        assert!((now / rest - 1.0).abs() < 1e-9);
    });
    let body = "a:constrain('stretch_to', { target = b, axis = '-z', volume = 0, min = 0.5, max = 3 })
        clip:key(b.position, { { 0, { 0, 8, 0 } }, { 1, { -4, 16, 0 } }, { 2, { 0, 800, 0 } } })";
    let script = run(&stage("1", body));
    for (time, length) in [(0.0, 2.0), (1.0, 4.0), (2.0, 6.0)] {
        assert_near(script.pose(time).local(script.node("A")).scale, [2.0, 2.0, length], 1e-9);
    }
}

#[test]
fn flat_scales_and_coincident_points_do_not_flip() {
    for constraint in [
        "'copy_rotation', { target = a }",
        "'copy_scale', { target = a, keep_offset = true }",
        "'parent', { target = a }",
        "'limit_distance', { target = a, min = 1 }",
        "'in_plane', { target = a }",
        "'stretch_to', { target = a }",
        "'twist', { target = a }",
    ] {
        for (parent, end) in
            [("1", "-2, -2, -2"), ("{ -1, 1, 1 }", "2, -2, 2"), ("100", "-2, 2, -2"), ("0", "2, 2, -2")]
        {
            let body = format!(
                "n:constrain('copy_position', {{ target = a }}) n:constrain({constraint})
                clip:key(a.scale, {{ {{ 0, {{ 2, 2, 2 }} }}, {{ 2, {{ {end} }} }} }})"
            );
            let script = run(&stage(parent, &body));
            let [first, flat, last] = [0.9, 1.0, 1.1].map(|time| script.pose(time).local(script.node("N")));
            for other in [flat, last] {
                assert!(angle_between(first.rotation, other.rotation) < 1e-7, "{constraint}, {parent}, {end}");
                assert_near(first.translation, other.translation, 1e-9);
            }
        }
    }
}

#[test]
fn bad_input_says_what_to_do() {
    for (constraint, word) in [
        ("'parent', {}", "no target"),
        ("'parent', { targets = {} }", "no target"),
        ("'copy_scale', { target = a, targets = { b } }", "both"),
        ("'copy_position', { targets = { { a, -1 } } }", "at least 0"),
        ("'copy_rotation', { target = a, axes = 'w' }", "axes"),
        ("'copy_rotation', { target = n }", "cycle"),
        ("'limit_position', { x = { 2, 1 } }", "above `max`"),
        ("'limit_scale', {}", "limits nothing"),
        ("'limit_rotation', { x = { 0, 1 }, swing = 3 }", "both"),
        ("'limit_distance', { target = a }", "limits nothing"),
        ("'in_plane', { normal = { 0, 0, 0 } }", "zero"),
        ("'twist', { root = a }", "not above"),
        ("'twist', {}", "one of"),
        ("'stretch_to', { target = a, axis = { 1, 1, 0 } }", "x, y or z"),
    ] {
        assert_fails(&stage("1", &format!("n:constrain({constraint})")), 2, &[word]);
    }
}

#[test]
fn stretch_to_takes_its_axis_from_the_bone_and_needs_a_length() {
    let script =
        run("local a = scene:add_joint('a') local b = scene:add_joint('b', { parent = a, position = { -2, 0, 0 } })
        scene:add_mesh('M', rig.shapes.box()):bind({ a, b })
        a:constrain('stretch_to', { target = { 0, 0, 5 }, length = 2 })");
    assert_near(script.position("b", 0.0), [0.0, 0.0, 5.0], 1e-9);
    assert_fails("scene:add_node('N'):constrain('stretch_to', { target = scene:add_locator('T') })", 1, &["`length`"]);
}
