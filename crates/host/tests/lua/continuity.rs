//! Constraints stay continuous while their inputs do, or the bake says where they do not.

use std::collections::BTreeSet;

use glam::DVec3;
use rigbake_math::SplitMix64;
use rigbake_math::orientation::angle_between;
use rigbake_rig::Family;

use crate::support::{Script, assert_fault, on_output_of, run};

const LEG: &str = "local hip = scene:add_joint('hip', { position = { 0, 1, 0 } })
    local knee = scene:add_joint('knee', { parent = hip, position = { 0, -0.5, 0.02 } })
    local foot = scene:add_joint('foot', { parent = knee, position = { 0, -0.5, -0.02 } })
    scene:add_mesh('Shoe', rig.shapes.box({ size = 0.1 }), { parent = foot }) ";

/// The most degrees and the longest distance by which any node moves against its parent in a step of the last clip.
fn largest_step(script: &Script, steps_per_second: f64) -> (f64, f64) {
    let steps = (script.0.rig.clips().last().unwrap().duration * steps_per_second) as usize;
    let poses: Vec<_> = (0..=steps).map(|step| script.pose(step as f64 / steps_per_second)).collect();
    let changes = poses.windows(2).flat_map(|pair| {
        script.0.rig.constrained_nodes().map(|(node, _)| {
            let [from, to] = [&pair[0], &pair[1]].map(|pose| pose.local(node));
            (angle_between(from.rotation, to.rotation).to_degrees(), from.translation.distance(to.translation))
        })
    });
    changes.fold((0.0, 0.0), |(turn, shift), next| (next.0.max(turn), next.1.max(shift)))
}

#[test]
fn a_knee_that_passes_straight_does_not_move_the_leg() {
    for pole in ["pole = { 0, 0.5, 2 }", ""] {
        let script = run(&format!(
            "{LEG} foot:constrain('two_bone_ik', {{ target = {{ 0, 0.15, 0 }}, {pole} }})
            scene:add_clip('A'):key(knee.euler.x, {{ {{ 0, 20 }}, {{ 1, -6 }} }})"
        ));
        assert!(largest_step(&script, 30.0).0 < 1e-4);
        assert!(script.position("knee", 1.0).z > 0.2 && script.bake().report.warnings.is_empty());
    }
}

#[test]
fn a_knee_that_is_straight_at_rest_takes_its_hinge_from_the_other_clips() {
    let straight = LEG.replace("-0.02", "0").replace("0.02", "0");
    for (bend, side) in [(50, 1.0), (-50, -1.0)] {
        let script = on_output_of(
            &format!("{straight} scene:add_clip('Walk'):key(knee.euler.z, {{ {{ 0, 0 }}, {{ 1, {} }} }})", -bend),
            "scene:node('foot'):constrain('two_bone_ik', { target = { 0, 0.3, 0 } })
            scene:add_clip('Stand'):key(scene:node('knee').euler.z, { { 0, -2 }, { 1, 2 } })",
        );
        assert!((0..=10).all(|step| script.position("knee", f64::from(step) / 10.0).x * side > 0.3));
    }
}

#[test]
fn a_kick_in_any_direction_turns_the_hip_as_fast_as_its_target_turns() {
    for (sweep, heading) in [(85, 0), (85, 90), (85, 200), (180, 0), (180, 40)] {
        let script = run(&format!(
            "{LEG} foot:constrain('two_bone_ik', {{ target = function(t)
                local a = math.rad({sweep} * t)
                return vec3(0, 1, 0) + rig.euler(0, {heading}, 0) * vec3(0.02, -0.8 * math.cos(a), 0.8 * math.sin(a))
            end }})
            scene:add_clip('A', {{ duration = 2 }})"
        ));
        let turn = largest_step(&script, 30.0).0;
        assert!(turn < 1.25 * f64::from(sweep) / 30.0, "{turn}° in a frame, heading {heading}");
    }
}

#[test]
fn a_straight_chain_follows_a_target_that_circles_it() {
    for solver in ["ccd", "fabrik", "dls"] {
        for wobble in [0, 1] {
            let script = run(&format!(
                "local j = {{}}
                for i = 1, 7 do j[i] = scene:add_joint('j' .. i, {{ parent = j[i - 1], position = {{ 0, i == 1 and 0 or 0.3, 0 }} }}) end
                j[7]:constrain('chain_ik', {{ root = j[1], solver = '{solver}', target = function(t)
                    return {{ 0.6 * math.cos(t * math.pi / 2), 1, 0.6 * math.sin(t * math.pi / 2) }}
                end }})
                scene:add_clip('A', {{ duration = 4 }}):drive(j[3].euler.z, function(t) return {wobble} * math.sin(5 * t) end)"
            ));
            let turn = largest_step(&script, 30.0).0;
            assert!(turn <= 6.0, "{solver} turns {turn}° in a frame");
        }
    }
}

#[test]
fn a_flip_that_cannot_be_helped_is_a_warning_unless_an_input_jumped() {
    let head = |target: &str| {
        run(&format!(
            "scene:add_mesh('Head', rig.shapes.box()):constrain('aim', {{ up = '+y', limit = 70, target = function(t) {target} end }})
            scene:add_clip('A', {{ duration = 4 }})"
        ))
    };
    let behind = head("local a = t * math.pi / 2 + 0.01 return { 3 * math.sin(a), 0.3, 3 * math.cos(a) }");
    assert_fault(&behind.bake().report.warnings[0], 1, &["flips \"Head\" by 140°", "frame 60", "`weight`"]);
    assert!(head("return { t < 2.01 and 3 or -3, 0, 1 + t }").bake().report.warnings.is_empty());
}

#[test]
fn shear_that_a_constraint_cannot_undo_is_a_warning_whose_advice_works() {
    let rig = |setup: &str| {
        run(&format!(
            "local arm = scene:add_joint('Arm') {setup}
            scene:add_clip('A'):key(arm.scale, {{ {{ 0, {{ 1, 1, 1 }} }}, {{ 1, {{ 1, 2, 1 }} }} }})"
        ))
    };
    let place = "position = { 0, 1, 0 }, rotation = rig.euler(0, 0, 45)";
    let sheared = rig(&format!(
        "scene:add_mesh('Box', rig.shapes.box(), {{ parent = arm, {place} }}):constrain('copy_scale', {{ target = scene:add_locator('Unit') }})"
    ));
    assert_fault(&sheared.bake().report.warnings[0], 1, &["\"Box\" sheared", "scale_axes"]);
    let advised = rig(&format!(
        "scene:add_mesh('Box', rig.shapes.box(), {{ {place} }}):constrain('parent', {{ target = arm, keep_offset = true, scale_axes = 'none' }})"
    ));
    let world = advised.pose(1.0).world(advised.node("Box"));
    assert!(advised.bake().report.warnings.is_empty() && world.x_axis.dot(world.y_axis).abs() < 1e-9);
    assert!(world.translation.abs_diff_eq(DVec3::Y * 2.0, 1e-9));
}

#[test]
fn ik_that_turns_the_whole_body_names_the_nodes_that_it_turns() {
    let script = run(
        "local root = scene:add_joint('Root', { parent = scene:add_node('Armature') })
        local spine = root for i = 1, 10 do spine = scene:add_joint('s' .. i, { parent = spine, position = { 0, 0.1, 0 } }) end
        scene:add_joint('Foot', { parent = root, position = { 0.2, 0, 0 } }):constrain('two_bone_ik', { target = { 0, 0, 0.2 } })",
    );
    let baked = script.0.bake(&[], &crate::support::options()).unwrap();
    assert_fault(&baked.report.warnings[0], 3, &["\"Armature\" and \"Root\"", "end of a limb"]);
}

#[test]
fn a_bone_is_pushed_by_a_collider_that_misses_both_its_ends() {
    let sphere = "{ sphere = ball, radius = 0.11 }";
    let capsule =
        "{ capsule = { ball, scene:add_locator('End', { parent = ball, position = { 0, 0, 1 } }) }, radius = 0.11 }";
    for collider in [sphere, capsule, "ball"] {
        let script = run(&format!(
            "local j = {{}}
            for i = 1, 4 do j[i] = scene:add_joint('j' .. i, {{ parent = j[i - 1], position = {{ 0, i == 1 and 0 or -0.25, 0 }} }}) end
            local ball = scene:add_mesh('Ball', rig.shapes.sphere({{ radius = 0.11 }}))
            j[1]:constrain('spring_chain', {{ colliders = {{ {collider} }} }})
            scene:add_clip('A'):key(ball.position, {{ {{ 0, {{ -0.5, -0.375, 0 }} }}, {{ 1, {{ 0.5, -0.375, 0 }} }} }})"
        ));
        let mut farthest = 0.0_f64;
        for time in (0..=30).map(|frame| f64::from(frame) / 30.0) {
            let [ball, from, to] = ["Ball", "j2", "j3"].map(|name| script.position(name, time));
            let t = ((ball - from).dot(to - from) / from.distance_squared(to)).clamp(0.0, 1.0);
            assert!(ball.distance(from.lerp(to, t)) > 0.1, "{collider} is in the bone at {time} s");
            farthest = farthest.max(to.x);
        }
        assert!(farthest >= 0.11);
    }
}

/// For each kind, a use of it on the chain `a`, `b`, `c`, with the moving locators `goal` and `other`.
const USES: [(&str, &str); 24] = [
    ("look_at", "target = goal, root = a"),
    ("aim", "target = goal, up = '+y'"),
    ("copy_position", "targets = { goal, other }, keep_offset = true"),
    ("copy_rotation", "targets = { goal, other }, keep_offset = true"),
    ("copy_scale", "target = goal"),
    ("parent", "targets = { { goal, function(t) return t / 2 end }, other }"),
    ("limit_position", "y = { 0.2, 0.6 }"),
    ("limit_rotation", "swing = 20, twist = { -10, 10 }"),
    ("limit_scale", "y = { 0.2, 0.6 }"),
    ("limit_distance", "target = goal, min = 0.8, max = 1"),
    ("in_plane", "target = goal"),
    ("twist", "root = a"),
    ("stretch_to", "target = goal, length = 1"),
    ("two_bone_ik", "target = goal"),
    ("chain_ik", "root = a, target = goal"),
    ("spline_ik", "root = a, path = path"),
    ("follow_path", "path = path, progress = function(t) return t / 2 end"),
    ("clamp_to_path", "path = path"),
    ("on_top", "plane = goal, align = true"),
    ("on_surface", "mesh = ball, align = true"),
    ("collide", "colliders = { { sphere = goal, radius = 0.6 } }"),
    ("spring", ""),
    ("spring_chain", "root = a, colliders = { { sphere = goal, radius = 0.1 } }"),
    ("particle", "velocity = { 0, 1, 0 }, gravity = { 0, -1, 0 }"),
];

#[test]
fn smooth_inputs_give_smooth_motion_or_a_warning_through_every_constraint() {
    let registry = rigbake_host::load_plugins(&crate::support::options()).unwrap();
    let kinds: BTreeSet<_> = registry.kinds(Family::Constraint).map(|kind| &*kind.name).collect();
    assert_eq!(kinds, USES.iter().map(|(kind, _)| *kind).collect());
    let (mut random, mut smooth) = (SplitMix64::new(14), 0);
    for (kind, params) in USES.iter().flat_map(|case| [case; 4]) {
        let mut wave = |size: f64| {
            let [x, y, z] = [(); 3].map(|()| {
                format!("{size} * math.sin({} * t + {})", 0.5 + 2.0 * random.next_f64(), 6.0 * random.next_f64())
            });
            format!("function(t) return {{ {x}, {y}, {z} }} end")
        };
        let drives = ["a.euler", "b.euler", "c.euler", "goal.euler", "other.euler", "goal.position", "other.position"]
            .map(|property| {
                format!("clip:drive({property}, {})", wave(if property.ends_with("euler") { 60.0 } else { 0.9 }))
            });
        let script = run(&format!(
            "local a = scene:add_joint('a')
            local b = scene:add_joint('b', {{ parent = a, position = {{ 0, 0.5, 0 }} }})
            local c = scene:add_joint('c', {{ parent = b, position = {{ 0, 0.5, 0 }} }})
            local goal, other = scene:add_locator('goal'), scene:add_locator('other')
            local ball = scene:add_mesh('Ball', rig.shapes.sphere({{ radius = 0.4 }}))
            local path = rig.path('catmull_rom', {{ {{ 0, -2, 0 }}, goal, {{ 0, 2, 0.5 }} }})
            c:constrain('{kind}', {{ {params} }})
            local clip = scene:add_clip('A', {{ duration = 2 }}) {}
            scene:bake_options({{ tolerance_at = 'frames' }})",
            drives.join(" ")
        ));
        // In a 480th of a second the inputs turn by under 1° and move by under 0.01.
        let (turn, shift) = largest_step(&script, 480.0);
        let warnings = script.try_bake().unwrap().report.warnings;
        let is_told = warnings.iter().any(|warning| warning.message.contains("although its inputs move smoothly"));
        assert!(
            is_told || (turn < 25.0 && shift < 0.1),
            "{kind} turns {turn}° and moves {shift} in silence: {drives:?}"
        );
        assert!(!is_told || turn > 10.0 || shift > 0.02, "{kind} is smooth, but {warnings:?}");
        smooth += usize::from(!is_told);
    }
    assert!(smooth >= 3 * USES.len(), "only {smooth} runs were smooth");
}

#[test]
fn ik_that_has_nothing_to_do_in_a_clip_leaves_a_backward_knee_as_it_is() {
    let script = run(&format!(
        "{LEG} foot:constrain('two_bone_ik', {{ target = foot.animated_position }})
        scene:add_clip('A'):key(knee.euler.x, {{ {{ 0, 40 }}, {{ 1, -15 }} }})"
    ));
    assert!(
        angle_between(
            script.pose(1.0).local(script.node("knee")).rotation,
            glam::DQuat::from_rotation_x(-15_f64.to_radians())
        ) < 1e-6
    );
}
