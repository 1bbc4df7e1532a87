use rigbake_rig::{Family, Registry};

use crate::support::{assert_fails, assert_near, run};

/// The ease has this value, when it is on a key.
#[track_caller]
fn assert_eases(ease: &str, t: f64, wanted: f64) {
    let keys = format!("{{ {{ 0, 0, ease = {ease} }}, {{ 2, 1 }} }}");
    let found = run(&format!("scene:add_clip('C'):key(scene:add_node('N').position.x, {keys})")).position("N", 2.0 * t);
    assert_near(found, [wanted, 0.0, 0.0], 1e-6);
}

#[test]
fn eases_have_their_known_values() {
    for (ease, wanted) in [
        ("'linear'", 0.25),
        ("'hold'", 0.0),
        ("'sine'", 0.146447),
        ("'parabolic'", 0.125),
        ("'cubic'", 0.15625),
        ("rig.ease('sine_linear', { k1 = 0.25, k2 = 0.75 })", 0.194492),
        ("rig.ease('trapezoid', { k1 = 0.25, k2 = 0.75 })", 0.166667),
        ("rig.ease('slopes', { m = 2, n = 0 })", 0.4375),
        ("'bezier'", 0.408511),
        ("rig.ease('bezier', { x1 = 1 / 3, y1 = 0, x2 = 2 / 3, y2 = 1 })", 0.15625),
        ("'sine_in'", 1.0 - 22.5f64.to_radians().cos()),
        ("'sine_out'", 22.5f64.to_radians().sin()),
        ("'parabolic_in'", 0.0625),
        ("'cubic_out'", 37.0 / 64.0),
        ("'cubic_in'", 1.0 / 64.0),
        ("rig.ease('back_in', { overshoot = 2 })", 3.0 / 64.0 - 2.0 / 16.0),
        ("rig.ease('elastic_out', { swings = 2, decay = math.log(16) })", 1.0 + 7.0 / 15.0),
        ("'bounce_out'", 7.5625 / 16.0),
        ("rig.ease('bounce_out', { bounces = 1, restitution = 1 })", 0.5625),
    ] {
        assert_eases(ease, 0.25, wanted);
    }
}

#[test]
fn eases_with_no_ramp_or_no_cruise_are_simpler_ones() {
    for (k1, k2, parabola, sine) in [
        (0.0, 1.0, 0.25, 0.25),
        (0.5, 0.5, 0.125, 0.146447),
        (1.0, 1.0, 0.0625, 0.076120),
        (0.0, 0.0, 0.4375, 0.382683),
    ] {
        assert_eases(&format!("rig.ease('trapezoid', {{ k1 = {k1}, k2 = {k2} }})"), 0.25, parabola);
        assert_eases(&format!("rig.ease('sine_linear', {{ k1 = {k1}, k2 = {k2} }})"), 0.25, sine);
    }
}

#[test]
fn all_eases_end_exactly() {
    let ends = |name| format!("assert(rig.ease('{name}'):at(0) == 0 and rig.ease('{name}'):at(1) == 1, '{name}') ");
    run(&Registry::default().kinds(Family::Ease).map(|kind| ends(kind.name.to_string())).collect::<String>());
}

#[test]
fn a_curve_eases_over_its_own_keys() {
    assert_eases("rig.curve('linear', { { 10, 0 }, { 12, 0.8 }, { 14, 1 } })", 0.25, 0.4);
}

#[test]
fn bad_eases_say_what_to_do() {
    assert_fails("rig.ease('trapezoid', { k1 = 0.8, k2 = 0.2 })", 1, &["`k1` is 0.8", "at most `k2`"]);
    assert_fails("rig.ease('sine_linear', { k1 = 0.9 })", 1, &["`k2` at 0.75"]);
    assert_fails("rig.ease('trapezoid', { k2 = 2 })", 1, &["k2", "from 0 to 1"]);
    assert_fails("rig.ease('bezier', { x1 = -1 })", 1, &["x1", "from 0 to 1"]);
    assert_fails("rig.ease('bounce', { bounces = 1e9 })", 1, &["bounces", "100"]);
    assert_fails("rig.ease('sine_ou')", 1, &["sine_out"]);
}

#[test]
fn an_overshoot_is_the_same_on_any_curve_and_whatever_key_comes_next() {
    run("for _, kind in ipairs { 'linear', 'catmull_rom', 'natural' } do for _, next in ipairs { 0, 20 } do
        local curve = rig.curve(kind, { { 0, 0, ease = function(t) return 3 * t - 2 * t * t end }, { 1, 2 }, { 2, next } })
        assert(math.abs(curve:at(0.75) - 2.25) < 1e-12, kind)
    end end");
}
