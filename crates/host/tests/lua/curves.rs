use glam::{DQuat, DVec4};
use rigbake_math::orientation::angle_between;

use crate::support::{assert_fails, assert_near, run};

fn value(curve: &str, time: f64) -> DVec4 {
    let script = run(&format!(
        "local curve = rig.curve({curve}) scene:drive(scene:add_avar('a', {{ default = curve:at(0) }}), curve)"
    ));
    script.avar("a", time).lanes()
}

#[test]
fn each_kind_has_its_closed_form() {
    let hill = "{ { 0, 0 }, { 1, 1 }, { 2, 0 } }";
    let cube = "{ { 0, 0 }, { 1, 1 }, { 3, 27 }, { 4, 64 } }";
    for (curve, time, wanted) in [
        ("'hermite', { { 0, 0, tangent = 0 }, { 2, 8, tangent_in = 12, tangent_out = -1 } }".to_owned(), 1.0, 1.0),
        (format!("'tcb', {hill}, {{ tension = 1 }}"), 0.25, 0.15625),
        ("'tcb', { { 0, 0 }, { 1, 1, continuity = -1 }, { 2, 0 } }".into(), 0.5, 0.625),
        ("'monotone', { { 0, 0 }, { 1, 1 }, { 2, 1 }, { 3, 5 } }".into(), 1.5, 1.0),
        (format!("'natural', {hill}"), 0.5, 0.6875),
        (format!("'bezier', {hill}"), 1.0, 0.5),
        ("'bezier', { { 0, 0, handle_out = 0 }, { 1, 1, handle_in = 1 } }".into(), 0.25, 0.15625),
        (format!("'bezier', {hill}, {{ degree = 1 }}"), 0.5, 0.5),
        (format!("'bspline', {hill}"), 1.0, 0.5),
        (format!("'nurbs', {hill}, {{ weights = {{ 1, 3, 1 }} }}"), 1.0, 0.75),
        ("'bspline', { { 0, 6 }, { 1, 0 }, { 2, 0 }, { 3, 6 } }, { closed = true }".into(), 0.0, 4.0),
        (format!("'lagrange', {cube}"), 2.0, 8.0),
        (format!("'four_point', {cube}"), 3.5, 42.875),
        ("'natural', { { 1, 7 } }".into(), 5.0, 7.0),
    ] {
        assert!((value(&curve, time).x - wanted).abs() < 1e-9, "{curve} gives {}", value(&curve, time));
    }
}

#[test]
fn beyond_its_keys_a_curve_holds_goes_on_cycles_or_turns_back() {
    for (way, before, after) in
        [("hold", 0.0, 4.0), ("linear", -1.0, 5.0), ("cycle", 3.0, 1.0), ("ping_pong", 1.0, 3.0)]
    {
        let curve = format!("'linear', {{ {{ 1, 0 }}, {{ 3, 4 }} }}, {{ before = '{way}', after = '{way}' }}");
        assert!((value(&curve, 0.5).x - before).abs() < 1e-8 && (value(&curve, 3.5).x - after).abs() < 1e-8, "{way}");
    }
    let spin = value("'linear', { { 0, rig.euler(0, 0, 0) }, { 1, rig.euler(0, 40, 0) } }, { after = 'linear' }", 3.0);
    assert!(angle_between(DQuat::from_vec4(spin), DQuat::from_rotation_y(120_f64.to_radians())) < 1e-6);
}

#[test]
fn every_rotation_kind_is_halfway_in_the_middle() {
    for kind in ["linear", "nlerp", "axis_angle", "catmull_rom", "bezier", "squad"] {
        let middle =
            value(&format!("'{kind}', {{ {{ 0, rig.euler(0, 0, 20) }}, {{ 1, rig.euler(0, 0, 100) }} }}"), 0.5);
        assert!(angle_between(DQuat::from_vec4(middle), DQuat::from_rotation_z(60_f64.to_radians())) < 1e-9, "{kind}");
    }
    run("local a, b = rig.euler(0, 90, 0), rig.euler(90, 45, 90)
        local middle = rig.curve('linear', { { 0, a }, { 1, b } }):at(0.5)
        assert(math.abs(a:angle_to(b) - 45) < 1e-9 and math.abs(middle:angle_to(a) - 22.5) < 1e-9 and math.abs(middle:angle_to(b) - 22.5) < 1e-9)");
}

#[test]
fn colours_mix_in_the_chosen_space() {
    let middle = |from, to, space| {
        value(&format!("'linear', {{ {{ 0, '{from}' }}, {{ 1, '{to}' }} }}, {{ color_space = '{space}' }}"), 0.5)
    };
    assert!(middle("#ff0000", "#00ff00", "linear_rgb").abs_diff_eq(DVec4::new(0.5, 0.5, 0.0, 1.0), 1e-9));
    assert!(middle("#ff0000", "#0000ff", "hsv").abs_diff_eq(DVec4::new(1.0, 0.0, 1.0, 1.0), 1e-6));
    // Oklab's lightness is the cube root of a grey's.
    assert!(middle("#000000", "#ffffff", "oklab").abs_diff_eq(DVec4::new(0.125, 0.125, 0.125, 1.0), 1e-4));
}

#[test]
fn paths_are_measured_split_and_flattened() {
    run("local s = math.sqrt(0.5)
        local circle = rig.path('nurbs', { { 1, 0, 0 }, { 1, 1, 0 }, { 0, 1, 0 }, { -1, 1, 0 }, { -1, 0, 0 }, { -1, -1, 0 }, { 0, -1, 0 }, { 1, -1, 0 }, { 1, 0, 0 } },
          { degree = 2, knots = { 0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4 }, weights = { 1, s, 1, s, 1, s, 1, s, 1 } })
        assert(math.abs(circle:length() - 2 * math.pi) < 1e-7 and circle:at_distance(1):distance({ math.cos(1), math.sin(1), 0 }) < 1e-6)
        assert(math.abs(circle:split(0.25)[1]:length() - math.pi / 2) < 1e-7 and circle:tangent(0):distance({ 0, 1, 0 }) < 1e-6)
        assert(#circle:flatten(0.5) < #circle:flatten(0.001) and circle:at(0.5):distance({ -1, 0, 0 }) < 1e-6)
        assert(math.abs(rig.path('linear', { { 0, 0, 0 }, { 3, 0, 0 }, { 3, 4, 0 } }, { closed = true }):length() - 12) < 1e-7)
        local close = { { 0, 0, 0 }, { 10, 0, 0 }, { 10, 0, 0 }, { 10.1, 0, 0 }, { 20, 0, 0 } }
        assert(math.abs(rig.path('catmull_rom', close, { centripetal = true }):length() - 20) < 1e-3 and rig.path('catmull_rom', close):length() > 20.5)
        assert(rig.path('natural', { { 1, 2, 3 } }):length() == 0)
        assert(rig.path('bezier', { { { 0, 0, 0 }, handle_out = { 0, 4, 0 } }, { { 2, 0, 0 }, handle_in = { 2, 4, 0 } } }):at(0.5) == vec3(1, 3, 0))
        assert(math.abs(rig.convert_cubic({ 0, 1, 0, 0 }, 'hermite', 'bezier')[3] - 1) < 1e-12)");
}

#[test]
fn keys_that_span_a_loop_are_smooth_across_its_seam() {
    let script = run(
        "scene:add_clip('C', { loop = true }):key(scene:add_node('N').position.x, { { 0, 0 }, { 1, 3 }, { 3, -1 }, { 4, 0 } }, { curve = 'natural' })",
    );
    assert_near(script.position("N", 1e-5), -script.position("N", 4.0 - 1e-5), 1e-8);
}

#[test]
fn bad_curves_name_the_cause() {
    let line = "{ { 0, 0, 0 }, { 1, 0, 0 }, { 2, 0, 0 } }";
    assert_fails(&format!("\nrig.path('nurbs', {line}, {{ knots = {{ 0, 1 }} }})"), 2, &["need 6 knots"]);
    assert_fails(&format!("\nrig.path('nurbs', {line}, {{ weights = {{ 1, 0, 1 }} }})"), 2, &["`weights`", "above 0"]);
    assert_fails(&format!("\nrig.path('squad', {line})"), 2, &["rotations"]);
    assert_fails("\nrig.curve('linear', { { 0, 0, tangent = 1 }, { 1, 1 } })", 2, &["`tangent`", "\"linear\""]);
    assert_fails("\nrig.path('linear', { scene:add_node('N') }):length()", 2, &["moves"]);
    for kind in ["lagrange", "bezier"] {
        assert_fails(
            &format!("local keys = {{}} for i = 1, 70 do keys[i] = {{ i, 0 }} end\nrig.curve('{kind}', keys)"),
            2,
            &["at most", "70"],
        );
    }
}
