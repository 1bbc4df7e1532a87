//! What every deformer has: weight, mask, space, seams and shading.

use std::f32::consts::FRAC_PI_4;

use glam::{Quat, Vec3};
use rigbake_scene::Vertices;

use crate::support::{self, assert_fails, assert_near, run};

const TUBE: &str = "cylinder({ radius = 0.5, height = 2, around = 48, along = 48, caps = false })";

/// A shape `m` at rest, and at 1 s after `body`.
fn before_and_after(shape: &str, body: &str) -> [Vertices; 2] {
    ["", body].map(|body| {
        let start = format!(
            "local m = scene:add_mesh('M', rig.shapes.{shape}) local clip = scene:add_clip('C', {{ duration = 2 }})"
        );
        run(&format!("{start} {body}")).vertices("M", 1.0)
    })
}

#[test]
fn weight_and_masks_scale_the_change() {
    fn fade(outside: f32) -> f32 {
        let t = outside.clamp(0.0, 1.0);
        1.0 - 3.0 * t * t + 2.0 * t * t * t
    }
    let check = |more: &str, share: fn(Vec3) -> f32| {
        let body = format!("m:deform('squash', {{ factor = 4, {more} }})");
        let [rest, moved] = before_and_after(TUBE, &body);
        for (&rest, &moved) in rest.positions.iter().zip(&moved.positions) {
            assert_near(moved, rest.lerp(rest * Vec3::new(0.5, 4.0, 0.5), share(rest)), 1e-5);
            assert!(share(rest) > 0.0 || rest.y < 1.9 || moved == rest);
        }
    };
    check("weight = function(t) return t / 4 end", |_| 0.25);
    check("weight = 0", |_| 0.0);
    check("mask = { radius = 1.01 }", |at| f32::from(at.length() < 1.01));
    check("mask = { center = {0,2,0}, radius = 0.6, falloff = 1 }", |at| fade(at.distance(Vec3::Y * 2.0) - 0.6));
    check("mask = { min = {-1,0,-1}, max = {1,0.5,1}, falloff = 0.5 }", |at| fade((at.y - 0.5) / 0.5));
    check("weight = 0.5, mask = { min = {-1,0,-1}, max = {1,1.01,1}, invert = true }", |at| {
        f32::from(at.y > 1.01) / 2.0
    });
    check("mask = function(p) return p.y / 2 end", |at| at.y / 2.0);
    check("mask = function(_, n) return n.x > 0.3 end", |at| f32::from(at.x > 0.15));
    check("mask = { attribute = 'POSITION', component = 2 }", |at| at.y.min(1.0));
}

#[test]
fn a_mesh_travels_through_a_fixed_space() {
    let [rest, moved] = before_and_after(
        TUBE,
        "local fixed = scene:add_locator('Fixed', { position = { 1, 0, 0 }, scale = 2 }) \
        m:deform('twist', { angle = 90, from = 0, to = 1, space = fixed }) \
        clip:drive(m.position, function(t) return vec3(0, t, 0) end)",
    );
    for (rest, moved) in rest.positions.into_iter().zip(moved.positions) {
        let turn = Quat::from_rotation_y(FRAC_PI_4 * (rest.y + 1.0).min(2.0));
        assert_near(moved, turn * (rest + Vec3::Y - Vec3::X) + Vec3::X, 2e-6);
    }
}

#[test]
fn normals_follow_a_twist_and_a_bend() {
    for (kind, axis) in [("twist", Vec3::Y), ("bend", Vec3::X)] {
        let [rest, moved] = before_and_after(TUBE, &format!("m:deform('{kind}', {{ angle = 90 }})"));
        for ((at, normal), found) in rest.positions.into_iter().zip(rest.normals).zip(moved.normals) {
            // A rim has triangles on one side only, so it lags by half a cell's turn.
            let tolerance = if at.y > 0.01 && at.y < 1.99 { 0.004 } else { 0.025 };
            assert_near(found, Quat::from_axis_angle(axis, FRAC_PI_4 * at.y) * normal, tolerance);
        }
    }
}

#[test]
fn hard_edges_stay_hard() {
    let [rest, moved] = before_and_after("box({ cells = 24 })", "m:deform('twist', { angle = 45 })");
    for ((at, normal), found) in rest.positions.into_iter().zip(rest.normals).zip(moved.normals) {
        // The inverse transpose of the twist's Jacobian.
        let sheared = normal - Vec3::Y * FRAC_PI_4 * Vec3::Y.cross(at).dot(normal);
        let wanted = Quat::from_rotation_y(FRAC_PI_4 * (at.y + 0.5)) * sheared.normalize();
        assert_near(found, wanted, if normal.y == 0.0 { 0.04 } else { 1e-5 });
    }
}

#[test]
fn vertices_that_share_a_position_stay_together() {
    let body = "m:deform('noise', { amplitude = 0.3, mask = { attribute = 'NORMAL' } })";
    let [rest, moved] = before_and_after("box({ cells = 2 })", body);
    assert_ne!(rest.positions, moved.positions);
    for (at, now) in rest.positions.iter().zip(&moved.positions) {
        assert!(rest.positions.iter().zip(&moved.positions).all(|(other, then)| other != at || then == now));
    }
}

/// Each of these stands still in some frames, and reads something that is not plainly among its arguments.
#[test]
fn a_result_is_used_again_only_while_its_inputs_stand_still() {
    let cage = |options| {
        format!(
            "local cage = scene:add_lattice('L', {{ size = {{ 2, 2, 2 }}, min = {{ -1, -1, -1 }}, max = {{ 1, 1, 1 }}, {options} }})"
        )
    };
    let corner = "cage:point(1, 1, 1).x";
    for body in [
        format!("{} box:deform('lattice', {{ lattice = cage }}) clip:key({corner}, keys)", cage("")),
        format!("{} box:deform('lattice', {{ lattice = cage }}) scene:drive({corner}, -2) clip:key(node.position.x, keys)", cage("parent = node")),
        format!("{} box:deform('lattice', {{ lattice = cage }}) cage:attach(node, {{ i = 1 }}) clip:key(node.position.x, keys)", cage("")),
        format!("{} clip:key({corner}, keys) local outer = cage {} box:deform('lattice', {{ lattice = cage }})", cage(""), cage("inside = outer").replace("'L'", "'Inner'")),
        "box:deform('blend', { keys = { { 0, rig.shapes.box() }, { 1, rig.shapes.box { size = 2 } } } })".into(),
        "box:deform('twist', { angle = rig.curve('linear', keys) })".into(),
        "box:deform('twist', { angle = 30, space = node }) clip:key(box.position.x, keys)".into(),
        "box:deform('path', { path = rig.path('linear', { { 0, 0, 0 }, function(t) return { t, 1, 0 } end }) })".into(),
        "box:deform('jiggle') clip:key(box.position.x, { { 0, 0 }, { 0.1, 1 } })".into(),
        "box:deform('shrinkwrap', { target = scene:add_mesh('T', rig.shapes.grid(), { parent = node }) }) clip:key(node.position.y, keys)".into(),
    ] {
        let body = format!(
            "local node, box = scene:add_node('N'), scene:add_mesh('Box', rig.shapes.box())
            local clip, keys = scene:add_clip('C', {{ duration = 1 }}), {{ {{ 0, 0 }}, {{ 0.3, 0 }}, {{ 1, 0.5 }} }} {body}"
        );
        let (script, mut deformation) = (run(&body), rigbake_rig::Deformation::default());
        let mut shapes = Vec::new();
        for time in [0.2, 0.2, 0.2, 0.6, 0.6, 0.6, 0.2] {
            script.0.rig.stacks()[0].deform(&script.pose(time), &mut deformation).unwrap();
            assert_eq!(deformation.world.positions, run(&body).vertices("Box", time).positions, "{body}");
            shapes.push(deformation.world.positions.clone());
        }
        assert_ne!(shapes[2], shapes[3], "{body}");
    }
}

/// A ball that is bound to the joint `head`, which the clip carries about.
const HEAD: &str = "local head = scene:add_joint('head', { position = { 0, 2, 0 } })
    local ball = scene:add_mesh('Ball', rig.shapes.sphere { radius = 1 }:transformed { position = { 0, 2, 0 } }):bind({ head })
    scene:add_clip('C'):key(head.position.x, { { 0, 0 }, { 1, 3 } }):key(head.euler.z, { { 0, 0 }, { 1, 70 } }) ";

#[test]
fn a_joint_as_a_space_gives_the_same_shape_before_and_after_the_skin() {
    let cage =
        "local cage = scene:add_lattice('L', { parent = head, size = 2, min = { -1, -1, -1 }, max = { 1, 1, 1 } })
        scene:drive(cage:point(1, 1, 1).x, -2)";
    for deformer in ["'taper', { space = head, from = -1, to = 1, factor = 2", "'lattice', { lattice = cage"] {
        let staged = |stage| run(&format!("{HEAD} {cage} ball:deform({deformer}, stage = '{stage}' }})"));
        let (before, after) = (staged("before_skin"), staged("after_skin"));
        for (early, late) in before.vertices("Ball", 1.0).positions.iter().zip(after.vertices("Ball", 1.0).positions) {
            assert!(early.distance(late) < 1e-5, "{deformer}: {early} is not {late}");
        }
        assert_eq!(before.bake().report.meshes[0].targets, 1);
    }
}

#[test]
fn a_region_travels_with_its_space() {
    let script = run("local hose, ball = scene:add_mesh('Hose', rig.shapes.cylinder { radius = 1, height = 4, along = 4, caps = false }), scene:add_locator('B')
        hose:deform('taper', { factor = 2, profile = function() return 1 end, space = ball, mask = { radius = 1.1 } })
        scene:add_clip('C'):key(ball.position.y, { { 0, 0 }, { 4, 4 } })");
    for time in [0.0, 3.0] {
        for position in script.vertices("Hose", time).positions {
            let wanted = if f64::from(position.y) == time { 2.0 } else { 1.0 };
            assert!((position.with_y(0.0).length() - wanted).abs() < 1e-5, "{position} at {time}");
        }
    }
}

#[test]
fn a_deformer_that_cannot_do_what_was_meant_is_a_warning() {
    let cage = "local cage = scene:add_lattice('L', { min = { -1, -1, -1 }, max = { 1, 1, 1 } })";
    let keyed = "scene:add_clip('K'):key(cage:point(2, 2, 2).x, { { 0, 0 }, { 1, 9 } })";
    let solid = "scene:add_mesh('Box', rig.shapes.box { size = 2 })";
    for (body, words) in [
        (format!("{solid}:deform('twist', {{ angle = 9, mask = {{ radius = 0.1 }} }})"), "no vertex"),
        (format!("{solid}:deform('twist', {{ angle = function(t) return t end }})"), "no clip"),
        (format!("{cage} {keyed}"), "deforms nothing"),
        (
            format!("{cage} {} {solid}:deform('lattice', {{ lattice = cage }})", keyed.replace("2, 2, 2", "1, 2, 1")),
            "too coarse",
        ),
        (format!("{HEAD} {cage} ball:deform('lattice', {{ lattice = cage:attach(head) }})"), "twice"),
    ] {
        let warnings = run(&body).0.bake(&[], &support::options()).unwrap().report.warnings;
        assert!(warnings.iter().any(|it| it.message.contains(words) && it.origin.is_some()), "{body}: {warnings:?}");
    }
    assert_fails(&format!("{solid}:deform('twist', {{ angle = {{ {{ 0, 0 }}, {{ 1, 90 }} }} }})"), 1, &["rig.curve"]);
}
