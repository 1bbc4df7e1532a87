use glam::{DQuat, DVec3, Vec3};

use crate::support::{self, assert_fails, assert_near, run, try_run};

fn with_point(point: &str) -> String {
    format!(
        "local box = scene:add_mesh('M', rig.shapes.sphere({{ radius = 1 }})) scene:add_clip('C', {{ duration = 1 }})
        rig.define_deformer('puff', {{ params = {{ by = {{ type = 'number', default = 1, min = 0 }} }},
          point = function(position, params, normal) {point} end }})\n"
    )
}

#[test]
fn a_lua_deformer_gets_evaluated_parameters_and_normals_and_the_shared_ones() {
    let script = run(&(with_point("return position + normal * params.by")
        + "box:deform('puff', { by = function(t) return 4 * t end, weight = 0.5 })"));
    let (rest, puffed) = (script.vertices("M", 0.0), script.vertices("M", 0.5));
    assert!(
        rest.positions
            .iter()
            .zip(&puffed.positions)
            .all(|(rest, puffed): (&Vec3, _)| puffed.abs_diff_eq(rest * 2.0, 1e-4))
    );
    assert_eq!(script.bake().report.meshes[0].targets, 1);
}

#[test]
fn a_plugin_is_checked_like_a_built_in() {
    let defined = with_point("return position");
    assert_fails(&format!("{defined} box:deform('puff', {{ bye = 1 }})"), 4, &["Did you mean \"by\"?"]);
    assert_fails(&format!("{defined} box:deform('puff', {{ by = -1 }})"), 4, &["at least 0"]);
    assert_fails(&format!("{defined} box:deform('puf')"), 4, &["Did you mean \"puff\"?"]);
    assert_fails("rig.define_deformer('twist', { point = print })", 1, &["already"]);
    assert_fails(
        "rig.define_deformer('a', { point = print, params = { weight = { type = 'number' } } })",
        1,
        &["\"weight\" already"],
    );
    assert_fails(
        "rig.define_deformer('a', { point = print, params = { b = { type = 'numbre' } } })",
        1,
        &["Did you mean \"number\"?"],
    );
    assert_fails(
        "rig.define_deformer('a', { point = print, params = { b = { type = 'vector', default = 1 } } })",
        1,
        &["a vector"],
    );
}

#[test]
fn a_bad_result_names_the_deformer_the_line_and_the_frame() {
    for (point, word) in
        [("", "nil"), ("return position / 0 * 0", "nan"), ("return 1", "returned 1"), ("return position.q", "no q")]
    {
        assert_fails(&(with_point(point) + "box:deform('puff')"), 3, &["\"puff\" on \"M\"", word, "frame 0"]);
    }
}

fn with_solve(scale: &str, solve: &str) -> String {
    format!(
        "local parent = scene:add_node('P', {{ rotation = rig.euler(10, 20, 30), scale = {scale} }})
        local n = scene:add_node('N', {{ parent = parent, position = {{ 0.1, 0.2, 0.3 }} }}) scene:add_clip('C', {{ duration = 1 }})
        rig.define_constraint('lift', {{ solve = function(pose, params) {solve} end,
          params = {{ by = {{ type = 'number', default = 1 }} }} }})\n"
    )
}

#[test]
fn a_lua_constraint_works_in_world_space_and_keeps_what_it_leaves() {
    for scale in ["0.01", "100", "{ -1, 1, 1 }", "{ 1, 2, 3 }"] {
        let solved = |solve| {
            let script =
                run(&(with_solve(scale, solve) + "n:constrain('lift', { by = function(t) return 4 * t end })"));
            script.pose(0.5).world_trs(script.node("N"))
        };
        let free = run(&with_solve(scale, ""));
        let before = free.pose(0.5).world_trs(free.node("N"));
        assert_eq!(solved("return pose"), before);
        let after = solved(
            "pose.position = vec3(pose.position.x, params.by + pose.time, pose.position.z)
            pose.rotation, pose.scale = rig.euler(0, 90, 0), vec3(pose.scale.x, 4, 5) return pose",
        );
        assert_near(after.translation, before.translation.with_y(2.5), 1e-12);
        assert!(after.rotation.angle_between(DQuat::from_rotation_y(90f64.to_radians())) < 1e-6, "{scale}");
        assert_near(after.scale, [before.scale.x, 4.0, 5.0], 1e-9);
    }
    let half = with_solve("1", "pose.position = pose.position + vec3(0, 2, 0) return pose");
    let weighted = run(&format!("{half} n:constrain('lift', {{ weight = 0.5 }})"));
    assert_near(weighted.position("N", 0.0) - run(&half).position("N", 0.0), DVec3::Y, 1e-6);
}

#[test]
fn a_bad_pose_names_the_constraint_the_line_and_the_frame() {
    for (solve, word) in [
        ("", "nil"),
        ("return 1", "returned 1"),
        ("pose.position = pose.position / 0 * 0 return pose", "finite"),
        ("pose.rotation = 3 return pose", "pose.rotation"),
        ("pose.scale = nil return pose", "pose.scale"),
        ("pose.postion = 1 return pose", "Did you mean \"position\"?"),
        ("parent = parent == 1 and 2 or 1 pose.position = vec3(parent, 0, 0) return pose", "two results"),
    ] {
        assert_fails(&(with_solve("1", solve) + "n:constrain('lift')"), 3, &["\"lift\" on \"N\"", word, "frame 0"]);
    }
    assert_fails(&(with_solve("1", "") + "n:constrain('lifd')"), 5, &["Did you mean \"lift\"?"]);
}

#[test]
fn a_lua_ease_takes_constants_and_is_checked() {
    let defined = "rig.define_ease('steep', { params = { by = { type = 'number', default = 2 } },
        ease = function(t, params) return t ^ params.by end }) local n = scene:add_node('N')\n";
    let keyed =
        |ease| format!("{defined} scene:add_clip('C'):key(n.position.x, {{ {{ 0, 0, ease = {ease} }}, {{ 1, 8 }} }})");
    assert_near(run(&keyed("'steep'")).position("N", 0.5), [2.0, 0.0, 0.0], 1e-12);
    assert_near(run(&keyed("rig.ease('steep', { by = 3 })")).position("N", 0.5), DVec3::X, 1e-12);
    assert_fails(&keyed("'steap'"), 3, &["Did you mean \"steep\"?"]);
    assert_fails(&keyed("rig.ease('steep', { by = n.position.y })"), 3, &["a number"]);
    assert_fails(&keyed("rig.ease('steep', { by = -1 }):at(0)"), 2, &["\"steep\"", "finite"]);
}

#[test]
fn a_script_can_require_a_plugin_of_its_own_name() {
    try_run("assert(require('main') == 7)", &[("plugins/main.lua", b"return 7")], &support::options()).unwrap();
}

#[test]
fn rings_written_in_lua_match_the_built_in() {
    let point = "return position + normal * 0.1 * math.sin(2 * math.pi * (position - vec3(0, position.y, 0.2)):length() / 0.7 - params.by)";
    let built_in = "box:deform('rings', { center = { 0, 0, 0.2 }, axis = '+y', amplitude = 0.1, wavelength = 0.7, phase = math.deg(1) })";
    let [lua, rust] =
        ["box:deform('puff')", built_in].map(|line| run(&(with_point(point) + line)).vertices("M", 0.0).positions);
    assert!(
        lua.iter().zip(&rust).all(|(lua, rust)| lua.abs_diff_eq(*rust, 1e-5))
            && lua.iter().any(|point| point.length() > 1.09)
    );
}

#[test]
fn a_module_runs_once_whatever_it_is_called() {
    let body =
        "assert(require('mine') == require('plugins.mine') and require('mine') == require('./plugins/mine.lua'))";
    try_run(body, &[("plugins/mine.lua", b"return {}")], &support::options()).unwrap();
}
