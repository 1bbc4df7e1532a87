use glam::{DAffine3, DVec3};
use rigbake_math::orientation::angle_between;

use crate::constraints::PARENT_SCALES;
use crate::support::{Script, assert_fails, assert_fault, assert_near, run};

const SOLVERS: [&str; 3] = ["fabrik", "ccd", "dls"];

/// A straight chain `j`, named J1, J2 and so on, along the x of `top`, and `t`, a target in the space of `top`.
fn chain(scale: &str, bones: &str, target: &str) -> String {
    format!(
        "local top = scene:add_node('Top', {{ scale = {scale}, rotation = rig.euler(10, 20, 30) }}) \
        local j = {{ scene:add_joint('J1', {{ parent = top }}) }} \
        for i, x in ipairs({{ {bones} }}) do j[i + 1] = scene:add_joint('J' .. i + 1, {{ parent = j[i], position = {{ x, 0, 0 }} }}) end \
        local t = scene:add_locator('T', {{ parent = top, position = {{ {target} }} }})\n"
    )
}

fn in_top(script: &Script, name: &str) -> DVec3 {
    script.pose(0.0).world(script.node("Top")).inverse().transform_point3(script.position(name, 0.0))
}

const ARM: &str = "local arm = scene:add_chain('A', { { d = 0.4, a = 0.1, alpha = 90, theta = 15, min = -90, max = 90 }, \
    { a = 0.7, alpha = -30, min = 10, max = 80, default = 20 }, \
    { type = 'prismatic', theta = 40, d = 0.2, a = 0.3, alpha = 25, min = 0, max = 0.5 } }, { parent = top })";

fn arm_product([first, second, third]: [f64; 3]) -> DAffine3 {
    let link = |theta: f64, d, a, alpha: f64| {
        DAffine3::from_rotation_z(theta.to_radians())
            * DAffine3::from_translation(DVec3::new(a, 0.0, d))
            * DAffine3::from_rotation_x(alpha.to_radians())
    };
    link(15.0 + first, 0.4, 0.1, 90.0) * link(second, 0.0, 0.7, -30.0) * link(40.0, 0.2 + third, 0.3, 25.0)
}

#[test]
fn an_arm_matches_its_matrix_product() {
    let script = run(&format!(
        "local top {ARM} local clip = scene:add_clip('C') \
        for i, keys in ipairs({{ {{ 0, -50 }}, {{ 20, 200 }}, {{ 0, 0.3 }} }}) do clip:key(arm.avars[i], {{ {{ 0, keys[1] }}, {{ 1, keys[2] }} }}) end"
    ));
    let tip = script.node("A_tip");
    assert!(script.0.rig.scene().rest_world(tip).abs_diff_eq(arm_product([0.0, 20.0, 0.0]), 1e-9));
    assert!(script.pose(1.0).world(tip).abs_diff_eq(arm_product([-50.0, 80.0, 0.3]), 1e-9));
    script.bake();
}

#[test]
fn an_arm_finds_its_joint_values_and_keeps_its_limits_under_any_parent() {
    for (scale, solver) in PARENT_SCALES.into_iter().flat_map(|scale| SOLVERS.map(|solver| (scale, solver))) {
        let tip_for = |values| {
            let DVec3 { x, y, z } = arm_product(values).translation;
            let script = run(&format!(
                "{} {ARM} arm.tip:constrain('chain_ik', {{ root = arm.base.children[1], target = t, solver = '{solver}' }})",
                chain(scale, "", &format!("{x}, {y}, {z}"))
            ));
            let pose = script.pose(0.0);
            pose.world(script.node("Top")).inverse() * pose.world(script.node("A_tip"))
        };
        assert!(tip_for([-40.0, 55.0, 0.3]).abs_diff_eq(arm_product([-40.0, 55.0, 0.3]), 1e-6), "{solver} {scale}");
        let beyond = [0.0, 40.0, 3.0];
        assert!(tip_for(beyond).translation.distance(arm_product(beyond).translation) > 1.5);
    }
}

#[test]
fn listed_limits_hold_under_any_parent() {
    for (scale, solver) in PARENT_SCALES.into_iter().flat_map(|scale| SOLVERS.map(|solver| (scale, solver))) {
        let script = run(&format!(
            "{} j[5]:constrain('chain_ik', {{ root = j[1], target = t, solver = '{solver}', iterations = 16, joints = {{ \
            {{ j[1], cone = 20, twist = 5 }}, {{ j[2], type = 'hinge', axis = '+z', min = 0, max = 70 }}, \
            {{ j[3], type = 'slider', axis = '+x', min = -0.2, max = 0.2 }}, {{ node = j[4], twist = {{ -10, 20 }} }} }} }})",
            chain(scale, "1, 1, 1, 1", "1.5, 2.5, 0.7")
        ));
        assert_near(in_top(&script, "J5"), [1.5, 2.5, 0.7], 4e-6);
        assert!(in_top(&script, "J2").angle_between(DVec3::X).to_degrees() < 20.001);
        let [hinge, slider] = ["J2", "J3"].map(|name| script.pose(0.0).local(script.node(name)));
        assert_near(hinge.rotation.to_scaled_axis(), [0.0, 0.0, 35f64.to_radians()], 35.001f64.to_radians());
        assert_near(hinge.rotation * DVec3::Z, DVec3::Z, 1e-9);
        assert_near(slider.translation, DVec3::X, 0.200_001);
    }
}

#[test]
fn a_target_out_of_reach_is_a_warning() {
    let script =
        run(&format!("{} j[4]:constrain('chain_ik', {{ root = j[1], target = t }})", chain("1", "1, 1, 1", "0, 5, 0")));
    assert_fault(&script.bake().report.warnings[0], 2, &["chain_ik", "out of reach, by up to 2"]);
}

#[test]
fn soft_reach_and_stretch_fall_short_only_on_purpose() {
    let eased = 2.0 - 0.4 * (-0.75f64).exp();
    for scale in PARENT_SCALES {
        for (params, distance, reached, warnings) in [
            ("soft = 0.2", 1.5, 1.5, 0),
            ("soft = 0.2", 1.9, eased, 0),
            ("soft = 0.2, stretch = 0.5", 1.9, 1.9, 0),
            ("stretch = 0.5", 2.6, 2.6, 0),
            ("stretch = 0.5", 4.0, 3.0, 1),
        ] {
            let limb = chain(scale, "1, 1", &format!("0, {distance}, 0"));
            let script = run(&format!("{limb} j[3]:constrain('two_bone_ik', {{ target = t, {params} }})"));
            assert_near(in_top(&script, "J3"), [0.0, reached, 0.0], 1e-6);
            assert_eq!(script.bake().report.warnings.len(), warnings, "{params} at {distance} under {scale}");
        }
    }
}

#[test]
fn sweeps_through_awkward_places_do_not_flip() {
    let behind = ["-1.5, -0.5, 0", "-1.5, 0.5, 0"];
    let past = ["1, -0.5, 0.3", "1, 0.5, 0.3"];
    for (kind, params, scale, bones, [from, to]) in [
        ("two_bone_ik", "", "1", "1, 0", past),
        ("two_bone_ik", "", "1", "0, 1", past),
        ("two_bone_ik", "soft = 0.3, stretch = 1", "1", "0, 0", past),
        ("two_bone_ik", "", "0", "1, 1", past),
        ("two_bone_ik", "", "-1", "1, 1", behind),
        ("two_bone_ik", "pole = t", "1", "1, 1", past),
        ("two_bone_ik", "", "1", "1, 1", ["1, 0, 0", "0, 0, 0"]),
        ("two_bone_ik", "", "1", "1, 0.5", ["0.6, 0, 0", "0.4, 0, 0"]),
        ("chain_ik", "root = j[1]", "1", "0, 0", past),
        ("chain_ik", "root = j[1]", "0", "1, 1", past),
        ("chain_ik", "root = j[1]", "-1", "1, 0, 1, 1, 0", ["0, -0.5, 0", "0, 0.5, 0"]),
    ] {
        let script = run(&format!(
            "{} j[#j]:constrain('{kind}', {{ target = t, {params} }}) \
            scene:add_clip('C'):key(t.position, {{ {{ 0, {{ {from} }} }}, {{ 1, {{ {to} }} }} }})",
            chain(scale, bones, from)
        ));
        let poses: Vec<_> = (0..=40).map(|frame| script.pose(f64::from(frame) / 40.0)).collect();
        for (pair, node) in poses.windows(2).flat_map(|pair| ["J1", "J2"].map(|name| (pair, script.node(name)))) {
            let turn = angle_between(pair[0].local(node).rotation, pair[1].local(node).rotation);
            assert!(turn < 0.3, "{kind} {params} on {bones} from {from} turns {turn} at {}", pair[1].time());
        }
    }
}

#[test]
fn a_limb_folded_onto_its_root_still_faces_its_pole() {
    let limb = chain("1", "1, 1", "0, 0, 0");
    let script = run(&format!("{limb} j[3]:constrain('two_bone_ik', {{ target = t, pole = {{ 0, 3, 4 }} }})"));
    assert_near(script.position("J2", 0.0), [0.0, 0.6, 0.8], 1e-6);
}

#[test]
fn bad_input_is_explained() {
    let limb = chain("1", "1, 1", "1, 1, 0");
    for (params, words) in [
        ("root = t, target = t", &["\"T\" is not an ancestor of \"J3\""][..]),
        ("root = j[3], target = t", &["not an ancestor"]),
        ("root = j[1], target = scene:add_node('Ring', { parent = j[3] })", &["cycle", "\"Ring\""]),
        ("root = j[1], target = t, iterations = 0", &["iterations"]),
        ("root = j[1], target = t, joints = { { top } }", &["\"Top\"", "not a joint"]),
        ("root = j[1], target = t, joints = { { j[1] }, { j[1] } }", &["twice"]),
        ("root = j[1], target = t, joints = { { j[2], type = 'hinge' } }", &["\"J2\"", "`axis`"]),
        ("root = j[1], target = t, joints = { { j[2], min = 3 } }", &["no `min`"]),
        ("root = j[1], target = t, joints = { { j[2], twist = { 9, 3 } } }", &["Swap"]),
    ] {
        assert_fails(&format!("{limb} j[3]:constrain('chain_ik', {{ {params} }})"), 2, words);
    }
    assert_fails("scene:add_chain('A', {})", 1, &["at least one link"]);
    assert_fails("scene:add_chain('A', { {}, { min = 2, max = 1 } })", 1, &["links[2].min"]);
    assert_fails("scene:add_chain('A', { {} }) scene:add_chain('A', { {} })", 1, &["\"A_1\""]);
}
