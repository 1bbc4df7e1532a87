//! Plugins that read and move other nodes, query paths and colliders, and the standard library's `look_at`.

use glam::DVec3;
use rigbake_math::orientation::angle_between;

use crate::support::{assert_fails, assert_near, run};

const ARM: &str = "local top = scene:add_node('top', { rotation = rig.euler(10, 20, 30), scale = 2 })
    local a = scene:add_joint('a', { parent = top })
    local b = scene:add_joint('b', { parent = a, position = { 0.5, 0, -0.1 } })
    local c = scene:add_joint('c', { parent = b, position = { 0.5, 0, 0.1 } })
    local goal = scene:add_locator('goal')
    scene:add_clip('A'):key(goal.position, { { 0, { 1.5, 0.3, 0.2 } }, { 1, { 0.4, 1.1, -0.6 } } }) ";

#[test]
fn two_bone_ik_written_in_lua_agrees_with_the_built_in_kind() {
    let plugin = "rig.define_constraint('limb', {
        params = { root = { type = 'chain' }, target = { type = 'node' }, pole = { type = 'point' } },
        solve = function(pose, params)
            local hip, knee, foot = params.root[1], params.root[2], params.root[3]
            local upper, lower = knee.position - hip.position, foot.position - knee.position
            local line = params.target.position - hip.position
            local along, u, l, d = line:normalize(), upper:length(), lower:length(), line:length()
            local out = params.pole - hip.position
            out = (out - along * out:dot(along)):normalize()
            local x = (d * d + u * u - l * l) / (2 * d)
            local new_upper = along * x + out * math.sqrt(u * u - x * x)
            local swing = rig.rotation_between(upper, new_upper)
            local turn = rig.rotation_between(swing * upper:cross(lower), new_upper:cross(line - new_upper)) * swing
            hip.rotation = turn * hip.rotation
            knee.rotation = rig.rotation_between(turn * lower, line - new_upper) * turn * knee.rotation
            return pose
        end })";
    let own = run(&format!("{ARM} {plugin} c:constrain('limb', {{ root = a, target = goal, pole = {{ 0, 0, -3 }} }})"));
    let built_in = run(&format!("{ARM} c:constrain('two_bone_ik', {{ target = goal, pole = {{ 0, 0, -3 }} }})"));
    for (name, time) in ["a", "b", "c"].into_iter().flat_map(|name| [0.0, 0.4, 1.0].map(|time| (name, time))) {
        assert_near(own.position(name, time), built_in.position(name, time), 1e-5);
        assert!(angle_between(own.rotation(name, time), built_in.rotation(name, time)) < 1e-5);
    }
    own.bake();
}

const CLAP: &str = "rig.define_constraint('clap', {
    params = { hands = { type = 'nodes', moves = true }, watch = { type = 'node', optional = true } },
    solve = function(pose, params)
        local middle = params.hands[1].position:lerp(params.hands[2].position, 0.5)
        params.hands[1].position, params.hands[2].position = middle, middle
        return pose
    end })
    local body = scene:add_node('body')
    local function arm(name, x)
        local shoulder = scene:add_node(name .. '_arm', { parent = body, position = { x, 0, 0 } })
        local hand = scene:add_node(name, { parent = shoulder, position = { x, 0, 0 } })
        scene:add_node(name .. '_finger', { parent = hand, position = { 0, 0, 1 } })
        return hand, shoulder
    end
    local left, left_arm = arm('left', 1) local right = arm('right', -1) ";

#[test]
fn nodes_in_separate_limbs_move_in_dependency_order_and_children_follow() {
    // The reader comes first in the script, and the arm's own constraint last.
    let script = run(&format!(
        "{CLAP} scene:add_node('reader'):constrain('copy_position', {{ target = scene:node('right_finger') }})
        left:constrain('clap', {{ hands = {{ left, right }} }})
        left_arm:constrain('copy_position', {{ target = {{ 1, 4, 0 }} }})"
    ));
    for name in ["left_finger", "right_finger", "reader"] {
        assert_near(script.position(name, 0.0), [0.0, 2.0, 1.0], 1e-6);
    }
    let half = run(&format!("{CLAP} body:constrain('clap', {{ hands = {{ left, right }}, weight = 0.5 }})"));
    assert_near(half.position("right", 0.0), [-1.0, 0.0, 0.0], 1e-6);
    half.bake();
}

#[test]
fn mistakes_with_nodes_are_errors_with_the_line_clip_and_frame() {
    let cycle =
        format!("{CLAP}\nleft:constrain('clap', {{ hands = {{ left, right }}, watch = scene:node('right_finger') }})");
    assert_fails(&cycle, 16, &["cycle", "\"clap\" on \"left\""]);
    let with = |declared: &str, body: &str| {
        format!(
            "rig.define_constraint('k', {{ params = {{ other = {{ {declared} }} }},
                solve = function(pose, params) if pose.time > 0.49 then {body} end return pose end }})
            scene:add_node('A'):constrain('k', {{ other = scene:add_node('B') }}) scene:add_clip('C', {{ duration = 1 }})"
        )
    };
    let (read, moved) = ("type = 'node'", "type = 'node', moves = true");
    assert_fails(
        &with(read, "params.other.position = vec3(1, 0, 0)"),
        2,
        &["moved \"B\"", "moves = true", "clip \"C\", frame 15"],
    );
    assert_fails(
        &with(moved, "params.other.position = vec3(0, 0, 0) / 0"),
        2,
        &["params.other.position", "finite", "frame 15"],
    );
    assert_fails(&with(moved, "params.other.rotation = nil"), 2, &["params.other.rotation", "nil"]);
    assert_fails(&with(moved, "params.other = nil"), 2, &["params.other has become nil"]);
    assert_fails(&with("type = 'number', moves = true", ""), 1, &["cannot be moved"]);
    assert_fails(
        "rig.define_deformer('k', { params = { a = { type = 'chain' } }, point = print })",
        1,
        &["only a constraint"],
    );
}

#[test]
fn paths_and_colliders_are_queried_as_they_stand_in_the_frame() {
    let script = run("rig.define_constraint('ride', {
        params = { rail = { type = 'path' }, walls = { type = 'colliders' } },
        solve = function(pose, params)
            local on_rail = params.rail:nearest(params.rail:at_distance(params.rail:length() / 2) + vec3(0, 0, 1))
            pose.position = params.walls:push_out(on_rail, 0.25)
            pose.scale = vec3(1, 1, 1) * (2 + params.walls:nearest(on_rail).distance)
            return pose
        end })
        local tip = scene:add_locator('tip')
        scene:add_node('Cart'):constrain('ride', {
            rail = rig.path('linear', { { 0, 0, 0 }, tip }), walls = { { plane = { 0, 0.5, 0 } } } })
        scene:add_clip('A'):key(tip.position, { { 0, { 2, 0, 0 } }, { 1, { 4, 4, 0 } } })");
    for (time, position, scale) in [(0.0, [1.0, 0.75, 0.0], 1.5), (1.0, [2.0, 2.0, 0.0], 3.5)] {
        assert_near(script.position("Cart", time), position, 1e-5);
        assert_near(script.pose(time).local(script.node("Cart")).scale, [scale; 3], 1e-5);
    }
}

/// Its bones have axes of their own, as a real skeleton's do.
const SPINE: &str = "local spine = scene:add_joint('spine', { rotation = rig.euler(0, 0, 90) })
    local neck = scene:add_joint('neck', { parent = spine, position = { 0.5, 0, 0.05 } })
    local head = scene:add_joint('head', { parent = neck, position = { 0.2, 0, 0.05 }, rotation = rig.euler(90, 0, 0) }) ";

#[test]
fn look_at_spreads_its_turn_evenly_and_hits_the_target() {
    let (rest, target) = (run(SPINE), DVec3::new(2.0, 1.5, 2.0));
    let script = run(&format!("{SPINE} head:constrain('look_at', {{ target = {{ 2, 1.5, 2 }}, root = spine }})"));
    let turn = |name| script.rotation(name, 0.0) * rest.rotation(name, 0.0).inverse();
    assert_near(turn("head") * DVec3::Z, (target - script.position("head", 0.0)).normalize(), 1e-4);
    assert!((turn("head") * DVec3::X).y.abs() < 1e-6, "the head is not level");
    let heading = |name| (turn(name) * DVec3::Z).x.atan2((turn(name) * DVec3::Z).z);
    assert_near([heading("spine") * 3.0, heading("neck") * 1.5, 0.0], [heading("head"), heading("head"), 0.0], 1e-5);
}

#[test]
fn look_at_keeps_its_limit_and_never_snaps_as_the_target_circles() {
    let script = run(&format!(
        "{SPINE} scene:add_clip('A', {{ duration = 4 }})
        head:constrain('look_at', {{ root = spine, limit = 50, target = function(t)
            return {{ 3 * math.sin(t * math.pi / 2), 0.7, 3 * math.cos(t * math.pi / 2) }} end }})"
    ));
    let turns: Vec<_> = (0..=120).map(|frame| script.rotation("head", f64::from(frame) / 30.0)).collect();
    let farthest = turns.iter().map(|turn| angle_between(turns[0], *turn).to_degrees()).fold(0.0, f64::max);
    assert!((farthest - 50.0).abs() < 0.1, "{farthest}");
    assert!(turns.windows(2).all(|pair| angle_between(pair[0], pair[1]).to_degrees() < 5.0));
    assert!(script.bake().report.warnings.is_empty());
}

#[test]
fn a_plugin_may_take_the_name_look_at_once() {
    let own =
        "rig.define_constraint('look_at', { solve = function(pose) pose.position = { 1, 2, 3 } return pose end })\n";
    let script = run(&format!("require('rigbake.look_at') {own} scene:add_node('A'):constrain('look_at')"));
    assert_near(script.position("A", 0.0), [1.0, 2.0, 3.0], 0.0);
    assert_fails(&own.repeat(2), 2, &["already a constraint"]);
    assert_fails(
        "local a = scene:add_node('A')\na:constrain('look_at', { target = a, root = scene:add_node('B') })",
        2,
        &["not an ancestor"],
    );
}
