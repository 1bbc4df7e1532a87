use glam::{DQuat, DVec3};

use crate::support::{assert_fails, assert_near, run};

/// `slide` moves a, b and c by 4 along x in 2 s. `clip` lasts 6 s.
const START: &str = "local a = scene:add_node('a') local b = scene:add_node('b', { parent = a }) \
    local c = scene:add_node('c', { parent = b }) local slide = scene:add_clip('slide') \
    for _, n in ipairs { a, b, c } do slide:key(n.position, { { 0, { 1, 0, 0 } }, { 2, { 5, 0, 0 } } }) end \
    local clip = scene:add_clip('clip', { duration = 6 })";

fn local_xs(body: &str, time: f64) -> [f64; 3] {
    let script = run(&format!("{START} {body}"));
    ["a", "b", "c"].map(|name| script.pose(time).local(script.node(name)).translation.x)
}

#[test]
fn weight_start_speed_and_mask() {
    for (options, time, wanted) in [
        ("", 3.0, [3.0; 3]),
        ("weight = function(t) return t / 4 end", 1.0, [0.75; 3]),
        ("start = 2, speed = 0.5", 1.0, [0.0; 3]),
        ("start = 2, speed = 0.5", 3.0, [2.0; 3]),
        ("start = 1, loop = false", 3.0, [5.0; 3]),
        ("start = 1, loop = false", 3.5, [0.0; 3]),
        ("start = 1, fade = 1", 1.5, [1.0; 3]),
        ("loop = false, fade = 1, speed = 0.5", 3.5, [2.25; 3]),
        ("additive = true, weight = 0.5", 1.0, [1.0; 3]),
        ("mask = b", 1.0, [0.0, 3.0, 3.0]),
        ("mask = { a, { b, 0.5 }, { c, weight = 0 } }", 1.0, [3.0, 1.5, 0.0]),
    ] {
        assert_near(local_xs(&format!("clip:layer(slide, {{ {options} }})"), time), wanted, 1e-12);
    }
    assert_near(
        local_xs("clip:drive(a.position.x, 7):layer('slide'):drive(b.position.y, 1)", 1.0),
        [7.0, 3.0, 3.0],
        1e-12,
    );
}

#[test]
fn rotations_scales_and_avars_blend_in_their_own_ways() {
    let body = "local n, v = scene:add_node('n', { rotation = rig.euler(90, 0, 0), scale = 3 }), scene:add_avar('v')
        local early = scene:add_clip('early')
        local other = scene:add_clip('other'):key(n.euler.y, { { 0, 0 }, { 1, 0 } }):key(v, { { 0, 2 }, { 1, 4 } })
        other:key(n.rotation, { { 0, rig.euler(0, 20, 0) }, { 1, rig.euler(0, 100, 0) } })
        other:drive(n.scale, rig.driver({ v }, function(v) return vec3(v, v, v) end)):remove()";
    let script = run(&format!("{body} early:layer(other, {{ additive = true, weight = 0.5 }})"));
    let rest = DQuat::from_rotation_x(90f64.to_radians());
    assert!(script.rotation("n", 1.0).angle_between(rest * DQuat::from_rotation_y(40f64.to_radians())) < 1e-6);
    assert_eq!((script.avar("v", 1.0).lanes().x, script.0.rig.clips()[0].duration), (1.0, 1.0));
    let script = run(&format!("{body} early:layer(other, {{ additive = true, mask = n }}):key(v, {{ {{ 0, 4 }} }})"));
    assert_near(script.pose(0.0).local(0).scale, [6.0; 3], 1e-12);
    let script = run(&format!("{body} early:layer(other, {{ weight = 0.25 }})"));
    let wanted = rest.slerp(DQuat::from_rotation_y(100f64.to_radians()), 0.25);
    assert!(script.rotation("n", 1.0).angle_between(wanted) < 1e-6);
    script.bake();
}

#[test]
fn root_motion_is_right_in_the_world() {
    for scale in [0.01, 100.0, -1.0] {
        let start = format!(
            "local top = scene:add_node('top', {{ rotation = rig.euler(30, 0, 40), scale = {scale} }})
            local mid = scene:add_node('mid', {{ parent = top, rotation = rig.euler(-90, 10, 0), scale = {{ 1, 2, 3 }} }})
            local hips = scene:add_node('hips', {{ parent = mid }})
            local step = scene:add_clip('step'):key(hips.position, {{ {{ 0, {{ 1, 1, 1 }} }}, {{ 1, {{ 2, 3, 4 }} }} }})"
        );
        let plain = run(&start);
        let (first, last) = (plain.position("hips", 0.0), plain.position("hips", 1.0));
        let with = |call: &str| run(&format!("{start} scene:add_clip('c', {{ base = step, duration = 3 }}):{call}"));
        let (far, near) = (first.lerp(last, 2.5), 1e-9 * f64::abs(scale));
        assert_near(with("root_motion('keep')").position("hips", 2.5), far, near);
        let held = with("root_motion('in_place', { joint = hips })");
        assert_near(held.position("hips", 0.5), first.with_y(first.midpoint(last).y), near);
        for (call, carrier) in [("root_motion('extract')", "top"), ("root_motion('extract', { to = mid })", "mid")] {
            let script = with(call);
            assert_near(script.position("hips", 2.5), far, near);
            assert_near(script.position(carrier, 2.5), (far - first).with_y(0.0), near);
            script.bake();
        }
    }
}

#[test]
fn layers_blend_travel_by_its_speed_and_height_by_its_value() {
    // A walk at 1 a second, 3 high, and a run at 4 a second, 2 high, under a parent that lies on its back.
    let start = "local top = scene:add_node('top', { rotation = rig.euler(-90, 0, 0) })
        local hips, pace = scene:add_node('hips', { parent = top }), scene:add_avar('pace')
        local walk = scene:add_clip('walk'):key(hips.position, { { 0, { 0, 0, 3 } }, { 0.7, { 0.7, 0, 3 } } })
        local fast = scene:add_clip('run'):key(hips.position, { { 0, { 0, 0, 2 } }, { 0.4, { 1.6, 0, 2 } } })
        local clip = scene:add_clip('c', { base = walk, duration = 4 }):key(pace, { { 1, 0 }, { 2, 1 } })";
    for mode in ["keep", "extract"] {
        let script = run(&format!("{start} clip:layer(fast, {{ weight = pace }}):root_motion('{mode}')"));
        for (time, x, y) in [(0.9, 0.9, 3.0), (1.501, 1.501 + 1.5 * 0.501 * 0.501, 2.499), (3.5, 9.5, 2.0)] {
            assert_near(script.position("hips", time), [x, y, 0.0], 1e-6);
        }
        script.bake();
    }
    let dash = run(&format!("{start} clip:layer(fast, {{ start = 2, loop = false }}):root_motion('keep')"));
    assert_near(dash.position("hips", 2.2), [2.8, 2.0, 0.0], 0.01);
    assert_near(dash.position("hips", 3.0), [4.2, 3.0, 0.0], 0.01);
}

#[test]
fn the_default_joint_is_the_body_and_not_a_foot_beside_it() {
    let script = run(
        "local foot, body = scene:add_node('foot'), scene:add_node('body') scene:add_node('head', { parent = body })
        local keys = { { 0, 0 }, { 1, 2 } }
        scene:add_clip('c'):key(foot.position.z, keys):key(body.position.z, keys):root_motion('in_place')",
    );
    assert_eq!(["foot", "body"].map(|name| script.position(name, 0.5).z), [1.0, 0.0]);
}

#[test]
fn a_removed_clip_is_still_found_by_name() {
    assert_near(local_xs("slide:remove() clip:layer('slide')", 1.0), [3.0; 3], 1e-12);
}

#[test]
fn a_joint_with_no_parent_gets_a_root() {
    let script = run("local n, v = scene:add_node('n'), scene:add_avar('v')
        local step = scene:add_clip('step'):key(v, { { 0, 1 }, { 1, 3 } }):drive(n.position.z, v)
        scene:add_clip('c', { base = step, duration = 2 }):root_motion('extract')");
    assert_near(script.position("Root", 1.5), DVec3::Z * 3.0, 1e-12);
    assert_near(script.position("n", 1.5), DVec3::Z * 4.0, 1e-12);
}

#[test]
fn bad_input() {
    let fails = |body: &str, line, words: &[&str]| assert_fails(&format!("{START}\n{body}"), line, words);
    fails("clip:layer(clip)", 2, &["circle", "\"clip\" has the layer \"clip\""]);
    fails("local d = scene:add_clip('d', { base = clip })\nclip:layer(d)", 3, &["has the base \"clip\"", ":2", ":3"]);
    fails("clip:layer('slid')", 2, &["slide"]);
    fails("clip:layer(slide, { weight = 2 })", 2, &["weight"]);
    fails("clip:layer(slide, { speed = -1 })", 2, &["speed"]);
    fails("clip:layer(slide, { mask = { 'a' } })", 2, &["mask"]);
    fails("for i = 1, 60 do slide = scene:add_clip('c' .. i):layer(slide):layer(slide) end", 2, &["too many"]);
    fails(
        "for i = 1, 900 do local c = scene:add_clip('c' .. i, { duration = 1 }) clip:layer(c) clip = c end",
        2,
        &["too many"],
    );
    fails("clip:root_motion('keep')", 2, &["joint ="]);
    fails("slide:root_motion('extract', { joint = b, to = c })", 2, &["not an ancestor"]);
    fails("slide:root_motion('keep', { to = a })", 2, &["takes no `to`"]);
}
