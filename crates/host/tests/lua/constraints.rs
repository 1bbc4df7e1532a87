use glam::DVec3;

use crate::support::{assert_fails, assert_near, run};

/// Parents that every constraint must work under.
pub(crate) const PARENT_SCALES: [&str; 5] = ["1", "0.01", "100", "{ -1, 1, 1 }", "{ 1, 2, 0.5 }"];

/// A bent arm of two unit bones under `top`, and `at`, which takes a point from the space of `top` to the world.
fn arm(scale: &str) -> String {
    format!(
        "local top = scene:add_node('Top', {{ scale = {scale}, rotation = rig.euler(10, 20, 30) }}) \
        local shoulder = scene:add_joint('Shoulder', {{ parent = top }}) \
        local elbow = scene:add_joint('Elbow', {{ parent = shoulder, position = {{ 1, 0, 0 }}, rotation = rig.euler(0, 0, 20) }}) \
        local wrist = scene:add_joint('Wrist', {{ parent = elbow, position = {{ 1, 0, 0 }} }}) \
        local function at(name, position) return scene:add_locator(name, {{ parent = top, position = position }}) end\n"
    )
}

#[test]
fn aim_points_at_the_target_under_any_parent() {
    for scale in PARENT_SCALES {
        let script = run(&format!(
            "{} elbow:constrain('aim', {{ target = at('T', {{ 2, 3, 1 }}), axis = '+x', up = '+y' }})",
            arm(scale)
        ));
        let [elbow, wrist, target] = ["Elbow", "Wrist", "T"].map(|name| script.position(name, 0.0));
        assert_near((wrist - elbow).normalize(), (target - elbow).normalize(), 1e-9);
        let up = script.pose(0.0).world(script.node("Elbow")).matrix3.y_axis.normalize();
        assert!((target - elbow).normalize().cross(DVec3::Y).dot(up).abs() < 1e-9, "it has rolled under {scale}");
    }
}

#[test]
fn weight_and_limit_take_part_of_the_turn() {
    for (params, degrees) in [("weight = 0.5", 45.0_f64), ("limit = 30", 30.0), ("weight = 0", 0.0)] {
        let script = run(&format!("scene:add_node('N'):constrain('aim', {{ target = {{ 5, 0, 0 }}, {params} }})"));
        assert_near(
            script.rotation("N", 0.0) * DVec3::Z,
            [degrees.to_radians().sin(), 0.0, degrees.to_radians().cos()],
            1e-9,
        );
    }
}

#[test]
fn two_bone_ik_reaches_and_faces_its_pole_under_any_parent() {
    for scale in PARENT_SCALES {
        let script = run(&format!(
            "{} wrist:constrain('two_bone_ik', {{ target = at('T', {{ 0, 1.2, 0 }}), pole = at('P', {{ 0, 0, 5 }}) }}) at('E', {{ 0, 0.6, 0.8 }})",
            arm(scale)
        ));
        let size = script.position("T", 0.0).length();
        assert_near(script.position("Wrist", 0.0), script.position("T", 0.0), 1e-6 * size);
        assert_near(script.position("Elbow", 0.0), script.position("E", 0.0), 1e-6 * size);
    }
}

#[test]
fn out_of_reach_the_limb_points_at_the_target_and_the_bake_warns() {
    let script = run(&format!("{} wrist:constrain('two_bone_ik', {{ target = {{ 0, 0, 5 }} }})", arm("1")));
    assert_near(script.position("Wrist", 0.0), [0.0, 0.0, 2.0], 1e-6);
    crate::support::assert_fault(&script.bake().report.warnings[0], 2, &["out of reach, by up to 3", "frames 0"]);
}

#[test]
fn a_target_below_the_limb_is_a_cycle() {
    let body = format!(
        "{} wrist:constrain('two_bone_ik', {{ target = scene:add_node('Ring', {{ parent = wrist }}) }})",
        arm("1")
    );
    assert_fails(&body, 2, &["cycle", "\"two_bone_ik\" on \"Wrist\"", "\"Ring\"", "below"]);
    assert_fails(
        &format!("{} shoulder:constrain('two_bone_ik', {{ target = {{ 0, 0, 0 }} }})", arm("1")),
        2,
        &["grandparent"],
    );
}

#[test]
fn a_chain_of_ten_thousand_joints_bakes() {
    let script = run("local joint
        for i = 1, 10000 do joint = scene:add_joint('J' .. i, { parent = joint, position = { 0, 0.001, 0 } }) end
        joint:constrain('aim', { target = { 1, 0, 0 } })
        scene:add_clip('C'):key(scene:joint('J1').euler.z, { { 0, 0 }, { 0.1, 90 } })");
    assert_near(script.position("J10000", 0.1), [-9.999, 0.001, 0.0], 1e-9);
    script.bake();
}

#[test]
fn aim_can_keep_its_rest_offset() {
    let script = run("local target = scene:add_locator('T', { position = { 1, 0, 0 } })
        scene:add_node('N'):constrain('aim', { target = target, up = '+y', keep_offset = true })
        scene:add_clip('C'):key(target.position, { { 0, { 1, 0, 0 } }, { 1, { 0, 0, -1 } } })");
    assert_near(script.rotation("N", 0.0) * DVec3::Z, DVec3::Z, 1e-9);
    assert_near(script.rotation("N", 1.0) * DVec3::Z, DVec3::X, 1e-9);
}
