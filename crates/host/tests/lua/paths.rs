use glam::DVec3;
use rigbake_math::orientation::angle_between;

use crate::support::{Script, assert_fails, assert_near, run};

/// The unit circle in the xy plane, from +x toward +y.
const CIRCLE: &str = "rig.path('nurbs', { {1,0,0}, {1,1,0}, {0,1,0}, {-1,1,0}, {-1,0,0}, {-1,-1,0}, {0,-1,0}, {1,-1,0}, {1,0,0} },
    { degree = 2, knots = { 0,0,0,1,1,2,2,3,3,4,4,4 }, weights = { 1, 0.5^0.5, 1, 0.5^0.5, 1, 0.5^0.5, 1, 0.5^0.5, 1 } })";
const LINE: &str = "rig.path('linear', { { 0, 0, 0 }, { 4, 0, 0 } })";
const SCALES: [[f64; 3]; 4] = [[1.0; 3], [0.01; 3], [100.0; 3], [-1.0, 1.0, 1.0]];

/// Has `path`, a turned `parent` of this scale, and `t`, which runs from 0 to 1 in a second.
fn stage(path: &str, [x, y, z]: [f64; 3], body: &str) -> Script {
    run(&format!(
        "local path, t = {path}, function(t) return t end scene:add_clip('C', {{ duration = 1 }})
        local parent = scene:add_node('P', {{ position = {{ 1, 2, 3 }}, rotation = rig.euler(0, 30, 0), scale = {{ {x}, {y}, {z} }} }})
        {body}"
    ))
}

fn rider(path: &str, scale: [f64; 3], kind: &str, params: &str) -> Script {
    stage(
        path,
        scale,
        &format!("scene:add_node('N', {{ parent = parent }}):constrain('{kind}', {{ path = path, {params} }})"),
    )
}

fn follow(path: &str, params: &str) -> Script {
    rider(path, SCALES[0], "follow_path", &format!("progress = t, {params}"))
}

fn axis(script: &Script, name: &str, own: DVec3, time: f64) -> DVec3 {
    script.pose(time).world(script.node(name)).transform_vector3(own).normalize()
}

#[test]
fn travel_round_the_circle_keeps_its_speed() {
    let script = follow(CIRCLE, "");
    let chord = 2.0 * (std::f64::consts::PI / 200.0).sin();
    for step in (0..200).map(f64::from) {
        let moved = script.position("N", step / 200.0).distance(script.position("N", (step + 1.0) / 200.0));
        assert!((moved / chord - 1.0).abs() < 1e-3);
    }
    script.bake();
}

#[test]
fn no_frame_flips_on_an_s_curve_or_a_vertical_loop() {
    let flat_s = "rig.path('bezier', { {0,0,0}, {3,0,0}, {0,0,3}, {3,0,3} })";
    let upright_s = "rig.path('bezier', { {0,0,0}, {4,0,0}, {-1,3,0}, {3,3,0} })";
    let ride = "rig.path('natural', { {-3,0,0}, {0,0,0}, {1,1,0.1}, {0,2,0.2}, {-1,1,0.3}, {0,0,0.4}, {3,0,0.4} })";
    for path in [flat_s, upright_s, ride, CIRCLE] {
        for params in [
            "",
            "bank = 1",
            "frame = 'up'",
            "frame = 'up', bank = 1",
            "frame = 'look_ahead'",
            "frame = 'look_at', target = { 0.2, -3, 0 }",
            "frame = 'look_at', target = rig.path('linear', { { -1, 6, 0 }, { 1, 6, 0 } })",
            "up_path = rig.path('linear', { { -1, 9, 0 }, { 1, 9, 0 } })",
            "frame = 'none'",
        ] {
            let script = follow(path, params);
            let turns: Vec<_> = (0..=400).map(|step| script.rotation("N", f64::from(step) / 400.0)).collect();
            let worst = turns.windows(2).map(|pair| angle_between(pair[0], pair[1])).fold(0.0, f64::max);
            assert!(worst.to_degrees() < 8.0, "{params} turns {}° on {path}", worst.to_degrees());
        }
    }
}

#[test]
fn each_frame_faces_as_it_says_under_any_parent() {
    let (x, y, z) = (DVec3::X, DVec3::Y, DVec3::Z);
    for (path, params, forward, up) in [
        (LINE, "", x, y),
        (LINE, "frame = 'frenet'", x, y),
        (LINE, "roll = 90", x, z),
        (LINE, "axis = '+y', up = '-z'", -y, x),
        (LINE, "up_path = rig.path('linear', { { 0, 4, 1 }, { 4, -4, 1 } })", x, z),
        (LINE, "frame = 'look_at', target = { 2, 0, 5 }", z, y),
        (LINE, "frame = 'look_at', target = rig.path('linear', { { 0, 0, -1 }, { 4, 0, -1 } })", -z, y),
        (CIRCLE, "frame = 'frenet'", -y, x),
        (CIRCLE, "frame = 'look_ahead', ahead = math.pi, world_up = '+z'", x, z),
        (CIRCLE, "frame = 'up', world_up = '+z', bank = 1", -y, (x + z).normalize()),
    ] {
        for scale in SCALES {
            let script = rider(path, scale, "follow_path", &format!("progress = 0.5, {params}"));
            assert_near(script.position("N", 0.0), if path == LINE { 2.0 * x } else { -x }, 1e-6);
            assert_near(axis(&script, "N", z, 0.0), forward, 2e-3);
            assert_near(axis(&script, "N", y, 0.0), up, 2e-3);
        }
    }
    assert_near(rider(LINE, SCALES[0], "follow_path", "distance = 3").position("N", 0.0), 3.0 * x, 1e-8);
    assert_near(rider(LINE, SCALES[0], "follow_path", "distance = 9").position("N", 0.0), 4.0 * x, 1e-8);
}

#[test]
fn paths_may_move_repeat_points_or_have_no_length() {
    let moving = follow("rig.path('linear', { { 0, 0, 0 }, function(t) return vec3(0, 0, 4 * t) end })", "");
    assert_near(moving.position("N", 0.5), DVec3::Z, 1e-8);
    for frame in ["transport", "frenet", "up", "look_ahead"] {
        let params = format!("frame = '{frame}', bank = 1");
        let point = follow("rig.path('catmull_rom', { { 1, 2, 3 }, { 1, 2, 3 } }, { closed = true })", &params);
        assert_near(point.position("N", 0.5), [1.0, 2.0, 3.0], 1e-9);
        point.bake();
        let repeats = follow("rig.path('linear', { {0,0,0}, {0,0,0}, {1,0,0}, {1,0,0}, {2,0,0}, {2,0,0} })", &params);
        for time in [0.0, 0.5, 1.0] {
            assert_near(axis(&repeats, "N", DVec3::Z, time), DVec3::X, 1e-6);
            assert_near(axis(&repeats, "N", DVec3::Y, time), DVec3::Y, 1e-6);
        }
    }
}

#[test]
fn clamping_finds_the_nearest_point_or_keeps_an_axis() {
    let diagonal = "rig.path('linear', { { 0, 0, 0 }, { 4, 4, 4 } })";
    for scale in SCALES {
        assert_near(rider(diagonal, scale, "clamp_to_path", "").position("N", 0.0), [2.0; 3], 1e-6);
        assert_near(rider(diagonal, scale, "clamp_to_path", "axis = '+z'").position("N", 0.0), [3.0; 3], 1e-6);
    }
}

/// Joints J0 to J4, half a world unit apart along y.
fn chain(path: &str, scale: [f64; 3], params: &str) -> Script {
    let body = format!(
        "local root = scene:add_node('J0', {{ parent = parent }}) local tip = root
        for i = 1, 4 do tip = scene:add_node('J' .. i, {{ parent = tip, position = {{ 0, 0.5 / {}, 0 }} }}) end
        tip:constrain('spline_ik', {{ path = path, root = root, {params} }})",
        scale[1]
    );
    stage(path, scale, &body)
}

#[test]
fn a_chain_lies_on_the_path_with_its_lengths_or_stretched() {
    let on_circle = |angle: f64| DVec3::new(angle.cos(), angle.sin(), 0.0);
    for scale in SCALES {
        let (kept, stretched) = (chain(CIRCLE, scale, "distance = 1"), chain(CIRCLE, scale, "stretch = true"));
        for joint in 0..=4 {
            let (name, joint) = (format!("J{joint}"), f64::from(joint));
            assert_near(kept.position(&name, 0.0), on_circle(1.0 + joint * 2.0 * 0.25_f64.asin()), 1e-6);
            assert_near(stretched.position(&name, 0.0), on_circle(joint * std::f64::consts::FRAC_PI_2), 1e-5);
        }
        assert_near(axis(&stretched, "J1", DVec3::Y, 0.0), DVec3::new(-1.0, -1.0, 0.0).normalize(), 1e-5);
        let (plain, rolled) = (chain(LINE, scale, "progress = 1"), chain(LINE, scale, "roll = 90, twist = 90"));
        assert_near(plain.position("J4", 0.0), [6.0, 0.0, 0.0], 1e-6);
        let top = axis(&plain, "J0", DVec3::Z, 0.0);
        assert_near(axis(&rolled, "J0", DVec3::Z, 0.0), DVec3::X.cross(top), 1e-6);
        assert_near(axis(&rolled, "J4", DVec3::Z, 0.0), -top, 1e-6);
    }
    assert_near(chain("rig.path('linear', { { 0, 0, 0 } })", SCALES[0], "").position("J4", 0.0), [0.0, 2.0, 0.0], 1e-9);
}

/// A tube that is 2 long and 0.1 in radius, in the world.
fn tube(path: &str, scale: [f64; 3], params: &str) -> Vec<DVec3> {
    let body = format!(
        "local shape = rig.shapes.cylinder({{ radius = 0.1 / {0}, height = 2 / {0}, around = 4, along = 8, caps = false }})
        scene:add_mesh('M', shape, {{ parent = parent }}):deform('path', {{ path = path, {params} }})",
        scale[1]
    );
    stage(path, scale, &body).vertices("M", 0.0).positions.iter().map(|point| point.as_dvec3()).collect()
}

#[test]
fn a_mesh_bends_along_the_path() {
    let straight = tube("rig.path('linear', { { 0, 0, 0 } })", SCALES[0], "");
    for scale in SCALES {
        let ring = tube(CIRCLE, scale, "progress = 0.25, frame = 'up', world_up = '+z', bank = 0.5");
        let (past, fitted) = (tube(LINE, scale, "distance = 3"), tube(LINE, scale, "stretch = true, roll = 90"));
        for (index, rest) in straight.iter().enumerate() {
            let angle = std::f64::consts::FRAC_PI_2 + rest.y;
            assert!((ring[index].distance(DVec3::new(angle.cos(), angle.sin(), 0.0)) - 0.1).abs() < 1e-4);
            let out = past[index].with_x(0.0);
            assert!((past[index].x - 3.0 - rest.y).abs() < 1e-4 && (out.length() - 0.1).abs() < 1e-4);
            assert_near(fitted[index], DVec3::X * 2.0 * rest.y + DVec3::X.cross(out), 1e-4);
        }
        // A path along its own axis changes nothing, so a mirrored mesh is not turned inside out.
        let own = "rig.path('linear', { { 1, 2, 3 }, { 1, 3, 3 } })";
        for (bent, rest) in tube(own, scale, "up = '+x'").into_iter().zip(tube(own, scale, "weight = 0")) {
            assert_near(bent, rest, 1e-4);
        }
    }
}

#[test]
fn a_rig_lists_each_path_once() {
    let body = format!(
        "scene:add_node('N'):constrain('follow_path', {{ path = path, progress = t, up_path = {CIRCLE} }})
        scene:add_mesh('M', rig.shapes.box()):deform('path', {{ path = path }}):deform('path', {{ path = {LINE} }})"
    );
    assert_eq!(stage(LINE, SCALES[0], &body).0.rig.paths().len(), 3);
}

#[test]
fn bad_input_says_what_to_do() {
    for (kind, params, word) in [
        ("follow_path", "", "neither"),
        ("follow_path", "progress = 0, distance = 0", "both"),
        ("follow_path", "progress = 0, frame = 'look_at'", "`target`"),
        ("follow_path", "progress = 0, target = { 0, 0, 0 }", "look_at"),
        ("follow_path", "progress = 0, ahead = 1", "look_ahead"),
        ("follow_path", "progress = 0, frame = 'none', up_path = path", "does nothing"),
        ("follow_path", "progress = 0, up = '-z'", "in line"),
        ("clamp_to_path", "path = 1", "must be a path"),
        ("spline_ik", "root = node", "tip itself"),
        ("spline_ik", "root = scene:add_node('R')", "ancestor"),
    ] {
        let body = format!(
            "local path, node = {LINE}, scene:add_node('N')\nnode:constrain('{kind}', {{ path = path, {params} }})"
        );
        assert_fails(&body, 2, &[word]);
    }
    let sheet = format!("\nscene:add_mesh('M', rig.shapes.grid()):deform('path', {{ path = {LINE}, stretch = true }})");
    assert_fails(&sheet, 2, &["flat"]);
}
