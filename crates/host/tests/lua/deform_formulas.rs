use glam::DVec3;

use crate::support::{assert_fails, assert_near, run};

/// Where `m:deform(call)` takes a point at 1 s.
fn moved(call: &str, [x, y, z]: [f64; 3]) -> DVec3 {
    let script = run(&format!(
        "local m = scene:add_mesh('M', rig.shape({{ triangles = {{ 1, 2, 3 }}, \
        positions = {{ {{ {x}, {y}, {z} }}, {{ -1, 0, -1 }}, {{ 1, 2, 1 }} }} }})) \
        m:deform({call}) scene:add_clip('C', {{ duration = 2 }})"
    ));
    script.vertices("M", 1.0).positions[0].as_dvec3()
}

#[test]
fn each_formula_gives_its_closed_form() {
    let bend = "'bend', { axis = '+y', toward = '+z', angle = 90, from = 0, to = 2 }";
    let grid = "'grid', { points = { { {-1,0,0}, {0,0,0}, {1,0,0} }, { {-1,2,0}, {0,2,0}, function(t) return vec3(1+t, 4, 9) end } } }";
    let line = "'polyline', { rest = { {0,0,0}, {0,1,0}, {0,2,0} }, points = { {0,0,0}, {0,1,0}, {1,1,0} } }";
    for (call, point, wanted) in [
        ("'twist', { angle = function(t) return 90 * t end }", [1.0, 2.0, 0.0], [0.0, 2.0, -1.0]),
        ("'twist', { angle = 360, profile = function(t) return t * t end }", [1.0, 1.0, 0.0], [0.0, 1.0, -1.0]),
        ("'twist', { angle = 90, from = 2, to = function(t) return t end }", [1.0, 0.0, 0.0], [0.0, 0.0, -1.0]),
        ("'taper', { factor = 3 }", [0.5, 1.0, 0.25], [1.0, 1.0, 0.5]),
        ("'taper', { factor = 3, profile = 'sine' }", [0.5, 2.0, 0.25], [1.5, 2.0, 0.75]),
        (bend, [0.0, 2.0, 0.0], [0.0, 1.273_240, 1.273_240]),
        (bend, [0.0, 3.0, 0.0], [0.0, 1.273_240, 2.273_240]),
        ("'squash', { factor = 0.25 }", [0.5, 2.0, 0.25], [1.0, 0.5, 0.5]),
        ("'wave', { amplitude = 0.5, wavelength = 4 }", [0.0, 1.0, 0.0], [0.0, 1.5, 0.0]),
        (
            "'wave', { amplitude = 1, wavelength = 4, phase = 90, toward = '+z', profile = function(t) return t / 2 end }",
            [1.0, 1.0, 0.0],
            [1.0, 1.0, 0.5],
        ),
        (grid, [0.5, 1.0, 0.3], [0.75, 1.5, 0.3]),
        (grid, [-0.5, 1.0, 0.3], [-0.5, 1.0, 0.3]),
        (
            "'grid', { plane = 'yz', min = {0,0,0}, max = {0,1,1}, points = { { {0,0,0}, {0,2,0} }, { {0,0,1}, {0,2,1} } } }",
            [0.0, 1.5, 0.5],
            [0.0, 2.5, 0.5],
        ),
        (line, [-0.25, 1.0, 0.3], [-0.25, 1.25, 0.3]),
        (line, [0.25, 0.5, 0.0], [0.25, 0.375, 0.0]),
        (line, [0.25, 3.0, 0.0], [2.0, 0.75, 0.0]),
    ] {
        assert_near(moved(call, point), wanted, 1e-6);
    }
}

#[test]
fn control_nodes_are_brought_into_the_meshs_space() {
    let script = run("local m = scene:add_mesh('M', rig.shapes.box(), { position = { 5, 0, 0 } }) \
        local tip = scene:add_locator('Tip', { position = { 5, 0, 2 } }) \
        m:deform('polyline', { plane = 'xz', rest = { {0,0,0}, {0,0,1} }, points = { m, tip } })");
    let high = script.vertices("M", 0.0).positions.into_iter().reduce(glam::Vec3::max).unwrap();
    assert_near(high, [5.5, 0.5, 1.0], 1e-6);
}

#[test]
fn noise_repeats_slides_and_evolves() {
    let point = DVec3::new(0.3, 1.0, 0.2);
    let at = |more: &str, at: DVec3| moved(&format!("'noise', {{ amplitude = 0.1, {more} }}"), at.into()) - at;
    let plain = at("", point);
    assert_eq!(plain, at("seed = 0", point));
    assert!(plain.abs().max_element() <= 0.1);
    assert!(["seed = 1", "evolution = 1"].iter().all(|more| at(more, point).distance(plain) > 0.005));
    assert_near(at("evolution = 0.01", point), plain, 1e-4);
    assert_near(at("size = 2, offset = { 1, 0, 0 }", point * 2.0 + DVec3::X), plain, 1e-6);
    assert_near(at("profile = function(t) return t end", point), plain / 2.0, 1e-6);
}

#[test]
fn bad_input_names_the_way_out() {
    for (call, word) in [
        ("'twist', { angle = 9 }", "flat"),
        ("'taper', { factor = 2, from = 1, to = 1 }", "both 1"),
        ("'bend', { angle = 9, axis = '-z' }", "in line"),
        ("'squash', { factor = 0 }", "factor"),
        ("'wave', { amplitude = 1, wavelength = 0 }", "wavelength"),
        ("'wave', { amplitude = 1, profile = function() return 0 / 0 end }", "result"),
        ("'noise', { amplitude = 1, seed = -1 }", "seed"),
        ("'noise', { amplitude = 1, mask = { invert = true } }", "selects nothing"),
        ("'noise', { amplitude = 1, mask = { attribute = 'COLOR_0' } }", "no attribute"),
        ("'grid', { points = {} }", "not a grid"),
        ("'grid', { points = { { m, m }, { m, m } } }", "no area"),
        ("'polyline', { rest = { m, m }, points = { m } }", "same number"),
    ] {
        assert_fails(&format!("local m = scene:add_mesh('M', rig.shapes.grid())\nm:deform({call})"), 2, &[word]);
    }
}

#[test]
fn signals_that_collapse_are_faults() {
    for (call, word) in [
        ("'twist', { angle = 9, from = 0, to = function(t) return t end }", "both 0"),
        ("'polyline', { rest = { m, m }, points = { m, m } }", "repeats"),
    ] {
        let script = run(&format!("local m = scene:add_mesh('M', rig.shapes.box())\nm:deform({call})"));
        let result = script.0.rig.vertices(&script.pose(0.0), script.node("M"), &mut Default::default());
        crate::support::assert_fault(&result.unwrap_err(), 2, &[word]);
    }
}
