//! The biped and the quadruped, pose drivers and fitted colliders.

use glam::{DQuat, DVec3};
use rigbake_math::orientation::angle_between;

use crate::support::{Script, assert_fails, assert_near, on_character, options, run};

const BIPED: &str = "local body, clip = require('rigbake.biped').add(scene), scene:add_clip('New', { base = 'Walk' }) ";
const TIMES: [f64; 4] = [0.0, 0.21, 0.5, 0.83];

/// How far a joint is from where the clip "Walk" has it, and how it is turned from there.
fn offset(script: &Script, joint: &str, time: f64) -> (DVec3, DQuat) {
    let [walk, new] = [script.pose_of("Walk", time), script.pose(time)].map(|pose| pose.world_trs(script.node(joint)));
    (new.translation - walk.translation, new.rotation * walk.rotation.inverse())
}

#[test]
fn with_no_keys_the_biped_changes_no_clip() {
    let (plain, rigged) = (on_character(""), on_character("require('rigbake.biped').add(scene)"));
    for (node, time) in (0..plain.0.rig.scene().nodes.len()).flat_map(|node| TIMES.map(|time| (node, time))) {
        assert!(
            plain.pose(time).world(node).abs_diff_eq(rigged.pose(time).world(node), 1e-6),
            "node {node} at {time} s"
        );
    }
    let report = rigged.0.bake(&[], &options()).unwrap().report;
    assert!(report.warnings.is_empty() && report.clips.iter().all(|clip| clip.error < 1e-6), "{report:#?}");
}

#[test]
fn each_control_is_an_offset_along_the_worlds_axes_and_the_feet_keep_their_steps() {
    let turn = DQuat::from_rotation_x(0.2);
    for (control, joint, shift) in [
        ("hips", "hips", DVec3::new(0.02, -0.08, 0.01)),
        ("chest", "chest", DVec3::new(0.0, -0.02, 0.03)),
        ("head", "head", DVec3::new(0.03, 0.0, 0.02)),
        ("left_hand", "hand_left", DVec3::new(-0.05, 0.1, 0.05)),
    ] {
        let drive = |property: &str, value: String| {
            on_character(&format!("{BIPED} clip:drive(body.{control}.{property}, {value})"))
        };
        let moved = drive("position", format!("{{ {}, {}, {} }}", shift.x, shift.y, shift.z));
        let turned = drive("euler.x", 0.2_f64.to_degrees().to_string());
        for time in TIMES {
            assert_near(offset(&moved, joint, time).0, shift, 1e-6);
            let drawn = moved.0.controls.keys().find(|&&node| moved.0.rig.scene().node_label(node) == control).unwrap();
            assert_near(moved.pose(time).world_position(*drawn), moved.position(joint, time), 1e-6);
            assert!(angle_between(offset(&turned, joint, time).1, turn) < 1e-5, "{control}");
            ["toe_left", "toe_right"]
                .into_iter()
                .for_each(|toe| assert_near(offset(&moved, toe, time).0, DVec3::ZERO, 1e-6));
        }
        moved.bake();
    }
    let script = on_character(&format!("{BIPED} clip:drive(body.root.position.x, 2):drive(body.root.euler.y, 90)"));
    for joint in ["head", "hand_right", "toe_left", "tail_4"] {
        let walk = script.pose_of("Walk", 0.3).world_position(script.node(joint));
        assert_near(script.position(joint, 0.3), [2.0 + walk.z, walk.y, -walk.x], 1e-5);
    }
}

#[test]
fn a_foot_rolls_over_its_toes_a_pole_swings_the_knee_and_fk_blends_in_without_a_pop() {
    let lowered = format!("{BIPED} clip:drive(body.hips.position.y, -0.05)");
    let rolled = on_character(&format!("{lowered} clip:drive(body.left_foot_roll, 30)"));
    let (toe, foot) = (offset(&rolled, "toe_left", 0.3), offset(&rolled, "foot_left", 0.3));
    assert!(
        toe.0.length() < 1e-6 && angle_between(toe.1, DQuat::IDENTITY) < 1e-5 && foot.0.y > 0.04,
        "{toe:?} {foot:?}"
    );
    assert!(angle_between(foot.1, DQuat::from_rotation_x(30_f64.to_radians())) < 1e-3);

    let swung = on_character(&format!("{lowered} clip:drive(body.left_knee.position.x, 0.3)"));
    assert!(offset(&swung, "shin_left", 0.3).0.x > 0.04 && offset(&swung, "toe_left", 0.3).0.length() < 1e-6);

    let fading = on_character(&format!("{lowered} clip:key(body.left_leg_ik, {{ {{ 0, 1 }}, {{ 1, 0 }} }})"));
    let drops: Vec<_> = (0..=100).map(|step| offset(&fading, "foot_left", f64::from(step) / 100.0).0).collect();
    assert!(drops.windows(2).all(|pair| pair[0].distance(pair[1]) < 0.003));
    assert_near(drops[100], [0.0, -0.05, 0.0], 1e-6);
}

#[test]
fn a_missing_limb_gives_a_rig_without_it_and_a_note() {
    let one_armed = "local function bone(name, parent, x, y) return scene:add_joint(name, { parent = parent, position = { x, y, 0 } }) end
        local hips = bone('Hips', nil, 0, 1) local chest = bone('Chest', bone('Spine', hips, 0, 0.2), 0, 0.2) bone('Head', chest, 0, 0.3)
        for side, x in { Left = 0.1, Right = -0.1 } do bone(side .. 'Foot', bone(side .. 'Knee', bone(side .. 'Thigh', hips, x, 0), 0, -0.45), 0, -0.45) end
        bone('RightHand', bone('RightElbow', bone('RightUpperArm', chest, -0.2, 0.1), -0.3, 0), -0.3, 0)
        local body = require('rigbake.biped').add(scene) assert(body.right_hand and body.left_foot and body.chest and not body.left_hand)";
    let notes = run(one_armed).0.bake(&[], &options()).unwrap().report.notes;
    assert!(notes.iter().any(|note| note.contains("no left arm")), "{notes:?}");
    assert_fails("\nrequire('rigbake.biped').add(scene)", 2, &["no humanoid"]);
}

/// A person 1.5 high at the shoulders, under a node called Stand that has these options. `foot_parent` is Lua.
fn person(stand: &str, foot_parent: &str) -> String {
    format!(
        "local stand, bones = scene:add_node('Stand', {{ {stand} }}), {{}}
        local function bone(name, parent, x, y)
            table.insert(bones, scene:add_joint(name, {{ parent = parent, position = {{ x, y, 0 }} }})) return bones[#bones]
        end
        local root = bone('Root', stand, 0, 0) local hips = bone('Hips', root, 0, 1)
        local chest = bone('Chest', bone('Spine', hips, 0, 0.2), 0, 0.2) bone('Head', chest, 0, 0.3)
        for side, x in {{ Left = 1, Right = -1 }} do
            local knee = bone(side .. 'Knee', bone(side .. 'Thigh', hips, 0.1 * x, 0), 0, -0.45)
            if {foot_parent} == knee then bone(side .. 'Foot', knee, 0, -0.45) else bone(side .. 'Foot', root, 0.1 * x, 0.1) end
            bone(side .. 'Hand', bone(side .. 'Elbow', bone(side .. 'UpperArm', chest, 0.2 * x, 0.1), 0.3 * x, 0), 0.3 * x, 0)
        end
        local trunk = rig.shapes.cylinder({{ radius = 0.12, height = 0.6, around = 8, along = 6 }})
        scene:add_mesh('Trunk', trunk, {{ parent = stand, position = {{ 0, 0.95, 0 }} }}):bind(bones, {{ method = 'nearest' }}) "
    )
}

#[test]
fn feet_that_hang_from_the_root_give_a_rig_without_legs_and_a_note() {
    let rigged = "local body = require('rigbake.biped').add(scene) assert(body.left_hand and not body.left_foot)";
    let notes = run(&(person("", "root") + rigged)).0.bake(&[], &options()).unwrap().report.notes;
    assert!(notes.iter().any(|note| note.contains("left_foot does not hang from its left_lower_leg")), "{notes:?}");
}

#[test]
fn the_head_leaves_arms_that_hang_from_the_neck_and_the_chest_leaves_thighs_that_hang_from_the_spine() {
    let skeleton = person("", "knee")
        .replace("local chest = bone('Chest', bone('Spine', hips, 0, 0.2), 0, 0.2) bone('Head', chest, 0, 0.3)", "
            local spine = bone('Spine', hips, 0, 0.1) local chest = bone('Spine2', bone('Spine1', spine, 0, 0.15), 0, 0.15)
            local neck = bone('Neck', chest, 0, 0.15) bone('Head', neck, 0, 0.15)")
        .replace("hips, 0.1 * x, 0)", "spine, 0.1 * x, -0.1)")
        .replace("chest, 0.2 * x, 0.1)", "neck, 0.2 * x, -0.05)");
    for (control, turned, still, at) in
        [("head", "Head", "LeftUpperArm", [0.2, 1.5, 0.0]), ("chest", "Spine2", "LeftThigh", [0.1, 1.0, 0.0])]
    {
        let script = run(&format!(
            "{skeleton} local body = require('rigbake.biped').add(scene)
            scene:add_clip('A', {{ duration = 1 }}):drive(body.{control}.euler.y, 40)"
        ));
        assert_near(script.position(still, 0.5), at, 1e-6);
        assert!(angle_between(script.rotation(turned, 0.5), DQuat::from_rotation_y(40_f64.to_radians())) < 1e-5);
    }
}

#[test]
fn a_cape_hangs_behind_the_trunk_from_the_shoulders_to_the_knees_in_any_unit_and_facing() {
    for (scale, degrees) in [(1.0, 0.0_f64), (100.0, 90.0), (0.5, 180.0)] {
        let stand = format!("scale = {scale}, rotation = rig.euler(0, {degrees}, 0)");
        let caped = "require('rigbake.cape').add(scene) scene:add_clip('Still', { duration = 0.1 })";
        let script = run(&(person(&stand, "knee") + caped));
        let back = DQuat::from_rotation_y(-degrees.to_radians());
        let points = Vec::from_iter(
            (script.vertices("Cape", 0.1).positions.iter()).map(|point| back * point.as_dvec3() / scale),
        );
        let (low, high) = points.iter().fold((DVec3::MAX, DVec3::MIN), |(low, high), &p| (low.min(p), high.max(p)));
        assert!((1.5..1.6).contains(&high.y) && (low.y - 0.55).abs() < 0.05, "{low} {high}");
        assert!(high.z < 0.0 && (low.x + high.x).abs() < 0.02, "{low} {high}");
        let beside_trunk = points.iter().filter(|point| (1.0..1.45).contains(&point.y));
        assert!(beside_trunk.map(|point| point.x.hypot(point.z)).all(|distance| distance > 0.11));
    }
}

#[test]
fn a_cape_names_what_it_lacks() {
    assert_fails("\nrequire('rigbake.cape').add(scene)", 2, &["no humanoid"]);
    let add = |before: &str, options: &str| {
        format!(
            "{} {before} require('rigbake.cape').add(scene, {{ {options} }})",
            person("", "knee").replace('\n', " ")
        )
    };
    assert_fails(&add("", "length = -1"), 1, &["length must be above 0"]);
    assert_fails(&add("", "stifness = 1"), 1, &["stifness", "stiffness"]);
    assert_fails(&add("scene:humanoid({ left_upper_arm = false })", ""), 1, &["left_upper_arm", "scene:humanoid"]);
}

#[test]
fn a_quadruped_with_no_names_keeps_its_paws_down_as_it_crouches() {
    let script = run("local function bone(parent, x, y, z, name) return scene:add_joint(name or 'j', { parent = parent, position = { x, y, z } }) end
        local hips = bone(nil, 0, 1, -0.6) local chest = bone(bone(hips, 0, 0, 0.6), 0, 0, 0.6)
        bone(bone(chest, 0, 0.2, 0.2), 0, 0.2, 0.2, 'nose') bone(bone(hips, 0, 0, -0.2), 0, 0, -0.4, 'tip')
        for i, girdle in { hips, chest } do for side, x in { 0.2, -0.2 } do
            bone(bone(bone(bone(girdle, x, 0, 0), 0, -0.45, 0.3 - 0.2 * i), 0, -0.45, 0.2 * i - 0.3), 0, -0.08, 0.1, 'paw' .. i .. side)
        end end
        local body = require('rigbake.quadruped').add(scene)
        scene:add_clip('A', { duration = 1 }):drive(body.hips.position.y, -0.3):drive(body.left_front_foot.position.y, 0.1)
            :drive(body.tail.position.x, 0.2):drive(body.head.position.y, 0.1)");
    for (joint, shift) in [
        ("paw11", [0.0; 3]),
        ("paw22", [0.0; 3]),
        ("paw21", [0.0, 0.1, 0.0]),
        ("tip", [0.2, -0.3, 0.0]),
        ("nose", [0.0, -0.2, 0.0]),
    ] {
        assert_near(
            script.position(joint, 0.0) - script.0.rig.scene().rest_world(script.node(joint)).translation,
            shift,
            1e-5,
        );
    }
}

#[test]
fn two_bone_ik_reaches_through_twist_joints() {
    let script = run("local j = {} for i = 1, 5 do j[i] = scene:add_joint('j' .. i, { parent = j[i - 1], position = { i > 1 and 0.5 or 0, 0, 0 } }) end
        j[5]:constrain('two_bone_ik', { root = j[1], middle = j[3], target = { 1, 1, 0 }, pole = { 2, 0, 0 } })");
    assert_near(script.position("j3", 0.0), [1.0, 0.0, 0.0], 1e-6);
    assert_near(script.position("j4", 0.0), [1.0, 0.5, 0.0], 1e-6);
}

#[test]
fn a_pose_driver_sees_a_joint_after_its_constraints_even_in_a_mirror() {
    for mirror in [1, -1] {
        let script = run(&format!(
            "local top = scene:add_node('top', {{ rotation = rig.euler(10, 20, 30), scale = {{ {mirror}, 1, 1 }} }})
            local joint = scene:add_joint('joint', {{ parent = top }})
            local weights = rig.pose_driver({{ joint }}, {{ half = {{ rig.euler(0, 0, 40) }}, full = rig.euler(0, 0, 80) }})
            for name, weight in weights do scene:drive(scene:add_avar(name), weight) end
            joint:constrain('limit_rotation', {{ z = {{ 0, 70 }} }})
            scene:add_clip('A'):key(joint.euler.z, {{ {{ 0, 0 }}, {{ 1, 80 }} }})"
        ));
        for (time, half, full) in [(0.0, 0.0, 0.0), (0.25, 0.5, 0.0), (0.5, 1.0, 0.0), (1.0, 0.25, 0.75)] {
            assert_near(
                [script.avar("half", time).lanes().x, script.avar("full", time).lanes().x, 0.0],
                [half, full, 0.0],
                1e-6,
            );
        }
    }
    assert_fails("rig.pose_driver(scene:add_node('A'), { rig.euler(0, 9, 0), rig.euler(0, 9, 0) })", 1, &["the same"]);
    assert_fails(
        "rig.pose_driver({ scene:add_node('A'), scene:add_node('B') }, { up = rig.euler(0, 9, 0) })",
        1,
        &["poses.up", "2 rotations"],
    );
}

#[test]
fn a_collider_fits_a_tilted_tube() {
    run("local joint = scene:add_joint('joint', { rotation = rig.euler(0, 70, 0), scale = 3 })
        scene:add_mesh('Tube', rig.shapes.cylinder({ radius = 0.2, height = 2, along = 80, caps = false }), { rotation = rig.euler(0, 0, 30) }):bind({ joint })
        local fitted = scene:fit_colliders()[1]
        local along = fitted.capsule[2].rest.world_position - fitted.capsule[1].rest.world_position
        assert(math.abs(fitted.radius - 0.2) < 0.005 and math.abs(along:length() - 1.8) < 0.1)
        assert(along:normalize():cross(rig.euler(0, 0, 30) * vec3(0, 1, 0)):length() < 1e-3)");
}
