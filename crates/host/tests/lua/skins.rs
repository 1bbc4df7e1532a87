//! Subdivision, binding, and what happens in and after the skin.

use glam::{DVec3, Vec3};
use rigbake_scene::Skinning;

use crate::support::{Script, assert_fails, assert_near, run};

/// A tube of radius 0.5 with rings at y = 0, 1 and 2, and joints at y = 0 and 1.
const ARM: &str = "local root = scene:add_joint('root') \
    local tip = scene:add_joint('tip', { parent = root, position = { 0, 1, 0 } }) \
    local tube = rig.shapes.cylinder { height = 2, around = 8, along = 2, caps = false } \
    local arm, clip = scene:add_mesh('arm', tube), scene:add_clip('Move', { duration = 1 }) ";

/// Each vertex of "arm" at rest and in the clip.
fn moves(script: &Script) -> Vec<(DVec3, DVec3)> {
    let mut rest = rigbake_scene::Vertices::default();
    let scene = script.0.rig.scene();
    rigbake_scene::Posture::at_rest(scene, &rigbake_scene::Hierarchy::new(&scene.nodes)).vertices(
        scene,
        script.node("arm"),
        &mut rest,
    );
    rest.positions
        .iter()
        .zip(script.vertices("arm", 0.5).positions)
        .map(|(a, b)| (a.as_dvec3(), b.as_dvec3()))
        .collect()
}

fn middle_ring(body: &str) -> Vec<(DVec3, DVec3)> {
    let mut ring = moves(&run(&format!("{ARM} {body}")));
    ring.retain(|(rest, _)| (rest.y - 1.0).abs() < 1e-5);
    assert_eq!(ring.len(), 9);
    ring
}

#[test]
fn a_twist_collapses_a_linear_skin_but_not_dual_quaternions() {
    for degrees in [60.0_f64, 170.0, -120.0] {
        let half = degrees.to_radians() / 2.0;
        for (choice, share) in
            [("", half.cos()), (":skinning('linear')", half.cos()), (":skinning('dual_quaternion')", 1.0)]
        {
            let body =
                format!("arm:bind({{ root, tip }}, {{ radius = 0.6 }}){choice} clip:drive(tip.euler.y, {degrees})");
            for (rest, now) in middle_ring(&body) {
                assert_near(now, (rest.with_y(0.0).rotate_y(half) * share).with_y(1.0), 1e-5);
            }
        }
    }
}

#[test]
fn dual_quaternions_bend_about_the_joint_whatever_the_scales() {
    for (scale, grown) in [("1", 1.0), ("1", 2.0), ("{ 2, 1, 0.5 }", 1.0), ("{ -1, 1, 1 }", 1.0)] {
        let script = run(&format!(
            "{} arm:bind({{ root, tip }}, {{ radius = 1.1, skinning = 'dual_quaternion' }}) \
             clip:drive(tip.euler.z, 90):drive(tip.scale, vec3(1, 1, 1) * {grown})",
            ARM.replace("tube),", &format!("tube, {{ scale = {scale} }}),"))
        ));
        for (rest, now) in
            &moves(&script).into_iter().filter(|(rest, _)| (rest.y - 1.0).abs() < 1e-5).collect::<Vec<_>>()
        {
            assert_near(*now, DVec3::Y + (rest - DVec3::Y).rotate_z(45_f64.to_radians()) * (1.0 + grown) / 2.0, 1e-5);
        }
    }
}

#[test]
fn deformers_run_before_or_after_the_skin_and_joints_mask_them() {
    let bent = "arm:bind({ root, tip }, { radius = 0.6, falloff = 0.1 }) clip:drive(root.euler.y, 90)";
    for (options, share) in
        [("", 1.0), ("mask = { joint = tip }", 0.5), ("mask = { joint = root, descendants = true }", 1.0)]
    {
        for stage in ["", "stage = 'after_skin',"] {
            let taper =
                format!("arm:deform('taper', {{ axis = '+x', from = -2, to = -1, factor = 3, {stage} {options} }})");
            let widen = |point: DVec3| point.lerp(point * DVec3::new(1.0, 3.0, 3.0), share);
            let turn = |point: DVec3| point.rotate_y(90_f64.to_radians());
            for (rest, now) in middle_ring(&format!("{bent} {taper}")) {
                assert_near(now, if stage.is_empty() { turn(widen(rest)) } else { widen(turn(rest)) }, 1e-5);
            }
        }
    }
}

#[test]
fn binding_leaves_the_mesh_where_it_was() {
    for scale in ["0.01", "100", "-1", "{ 1, -2, 3 }"] {
        let setup = format!(
            "local top = scene:add_node('top', {{ scale = {scale}, rotation = rig.euler(10, 20, 30) }}) \
             local arm = scene:add_mesh('arm', rig.shapes.box(), {{ parent = top, position = {{ 1, 2, 3 }}, rotation = rig.euler(0, 40, 0) }}) \
             local a, b = scene:add_node('a', {{ parent = top }}), scene:add_locator('b', {{ scale = 0.01 }})"
        );
        let before = run(&setup).vertices("arm", 0.0).positions;
        for binds in ["arm:bind { a, b }", "arm:bind { b, a }:bind({ a, b }, { method = 'nearest' })"] {
            let script =
                run(&format!("{setup} {binds} assert(#scene:joints() == 2 and b.parent == top.parent and b.parent)"));
            for ((played, _), before) in moves(&script).into_iter().zip(&before) {
                assert_near(played, *before, 1e-6 * f64::from(before.length()));
            }
        }
    }
}

#[test]
fn weights_follow_bones_and_envelopes() {
    let weights_of_tip = |options: &str| {
        let script = run(&format!("{ARM} arm:bind({{ root, tip }}, {{ {options} }})"));
        let skinning = Skinning::new(script.0.rig.scene(), script.node("arm"));
        let moves = moves(&script);
        [0.0, 1.0, 2.0].map(|y| {
            let vertex = moves.iter().position(|(rest, _)| (rest.y - y).abs() < 1e-5).unwrap();
            skinning.influences(vertex).iter().find(|(joint, _)| *joint == 1).map_or(0.0, |(_, weight)| *weight)
        })
    };
    assert_eq!(weights_of_tip("method = 'nearest'"), [0.0, 1.0, 1.0]);
    assert_eq!(weights_of_tip("radius = 0.1"), [0.0, 1.0, 1.0]);
    // Half way through its falloff, the tip weighs 1/2 against the root's 1.
    let found = weights_of_tip("radius = 0.6, falloff = 0, envelopes = { { tip, radius = 0.25, falloff = 0.5 } }");
    assert_near(Vec3::from(found), [0.0, 1.0 / 3.0, 1.0], 1e-5);
}

#[test]
fn shapes_can_be_refined_taken_mirrored_and_merged() {
    let script = run("local box = rig.scene():add_mesh('box', rig.shapes.box()) \
        local shape = box:subdivide():subdivide(0):subdivide { levels = 1 }:bind { box }.shape \
        local mirrored = shape:transformed { position = { 5, 0, 0 }, rotation = rig.euler(0, 0, 90), scale = { -2, 3, 1 } } \
        scene:add_mesh('both', rig.shapes.merge { shape, mirrored }) \
        scene:add_mesh('ball', rig.shapes.box()):subdivide { 2, smooth = true }");
    let (mesh, both) = (&script.0.rig.scene().meshes[0], script.vertices("both", 0.0));
    assert_eq!((mesh.primitives.len(), mesh.triangles().len()), (1, 2 * 12 * 16));
    assert!(!mesh.primitives[0].attributes.contains_key("JOINTS_0"));
    let mut volume = 0.0;
    for triangle in mesh.triangles() {
        let [a, b, c] = triangle.map(|vertex| both.positions[vertex as usize].as_dvec3());
        assert_near(both.normals[triangle[0] as usize], (b - a).cross(c - a).normalize(), 1e-5);
        volume += a.dot(b.cross(c)) / 6.0;
    }
    assert!((volume - 7.0).abs() < 1e-5);
    let ball = script.vertices("ball", 0.0);
    assert!(ball.positions.iter().zip(ball.normals).all(|(position, normal)| position.normalize().dot(normal) > 0.9));
}

#[test]
fn bad_input_says_what_to_do() {
    for (body, word) in [
        ("arm:subdivide(12)", "fewer levels"),
        ("arm:subdivide(-1)", "from 0 to 16"),
        ("arm:subdivide { levels = 1e9 }", "from 0 to 16"),
        ("root:subdivide()", "no mesh"),
        ("local _ = root.shape", "no mesh"),
        ("root:bind { tip }", "no mesh"),
        ("arm:bind {}", "from 1 to"),
        ("arm:bind { tip, tip }", "twice"),
        ("arm:bind { scene:add_joint('flat', { scale = 0 }) }", "\"flat\""),
        ("arm:bind({ tip }, { method = 'nearest', radius = 1 })", "envelope"),
        ("arm:bind({ tip }, { envelopes = { { root, radius = 1 } } })", "not one of the joints"),
        ("arm:skinning('dual_quaternion')", "no skin"),
        ("arm:bind { tip }:deform('twist', { angle = 9, mask = { joint = root } })", "not in the mesh's skin"),
        ("tube:transformed { scale = 0 }", "flat"),
        ("rig.shapes.merge {}", "no shapes"),
    ] {
        assert_fails(&format!("{ARM}\n{body}"), 2, &[word]);
    }
}
