use std::f64::consts::PI;

use crate::support::{assert_fails, assert_near, run};

/// `rig.speed` with these arguments follows a closed form from 0 to 5 s, as a signal.
#[track_caller]
fn assert_travels(arguments: &str, wanted: impl Fn(f64) -> f64) {
    let script = run(&format!(
        "scene:drive(scene:add_node('N').position.x, rig.speed({arguments})) scene:add_clip('C', {{ duration = 5 }})"
    ));
    for time in (0..=35).map(|step| f64::from(step) / 7.0) {
        assert_near(script.position("N", time), [wanted(time), 0.0, 0.0], 1e-8);
    }
}

fn since(start: f64, time: f64) -> f64 {
    (time - start).max(0.0)
}

#[test]
fn velocity_is_integrated() {
    assert_travels("'velocity', { { 1, 2 } }", |t| 2.0 * since(1.0, t));
    assert_travels("'velocity', { { 0, 0 }, { 2, 4 } }", |t| t * t - since(2.0, t).powi(2));
    assert_travels("'velocity', { { 0, 1 }, { 2, 3 }, { 3, 0 } }, { curve = 'step' }", |t| {
        t + 2.0 * since(2.0, t) - 3.0 * since(3.0, t)
    });
    assert_travels("'velocity', rig.curve('linear', { { 0, 0 }, { 1, 2 } }, { after = 'linear' })", |t| t * t);
}

#[test]
fn acceleration_is_integrated_twice() {
    assert_travels("'acceleration', { { 1, -9.8 } }, { initial_velocity = 3 }", |t| {
        3.0 * since(1.0, t) - 4.9 * since(1.0, t).powi(2)
    });
    assert_travels("'acceleration', { { 0, 0 }, { 2, 12 } }", |t| t.powi(3) - since(2.0, t).powi(3));
}

#[test]
fn a_repeating_rate_goes_on_repeating() {
    for wave in [
        "rig.curve('linear', { { 0, 0, ease = 'sine' }, { 1, 2 } }, { after = 'ping_pong' })",
        "rig.curve('linear', { { 0, 0, ease = 'sine' }, { 1, 2, ease = 'sine' }, { 2, 0 } }, { after = 'cycle' })",
    ] {
        assert_travels(&format!("'velocity', {wave}"), |t| t - (PI * t).sin() / PI);
        assert_travels(&format!("'acceleration', {wave}"), |t| t * t / 2.0 + ((PI * t).cos() - 1.0) / (PI * PI));
    }
}

#[test]
fn speed_scales_to_one_or_to_a_path() {
    assert_travels("'distance', { { 0, 1 }, { 5, 11 } }", |t| 1.0 + 2.0 * t);
    assert_travels("'distance', { { 0, 1 }, { 5, 11 } }, { normalize = true }", |t| t / 5.0);
    assert_travels(
        "'velocity', { { 0, 0 }, { 5, 7 } }, { path = rig.path('linear', { { 0, 0, 0 }, { 3, 4, 0 } }) }",
        |t| t * t / 5.0,
    );
}

#[test]
fn pairs_are_met_without_reversing() {
    run("for _ = 1, 20 do
           local pairs = { { 0, 0 } }
           for i = 2, 7 do
             pairs[i] = { pairs[i - 1][1] + 0.05 + math.random(), pairs[i - 1][2] + math.random(0, 3) ^ 4 }
           end
           local speed, last = rig.speed('pairs', pairs), 0
           for _, pair in ipairs(pairs) do assert(math.abs(speed:at(pair[1]) - pair[2]) < 1e-9) end
           for t = 0, 7, 0.05 do
             local distance = speed:at(t)
             assert(distance >= last - 1e-12)
             last = distance
           end
         end");
}

#[test]
fn bad_speeds_say_what_to_do() {
    for (arguments, word) in [
        ("'velocty', { { 0, 1 } }", "velocity"),
        ("'velocity', {}", "no keys"),
        ("'velocity', { { 0, { 1, 2, 3 } } }", "number"),
        ("'velocity', scene:add_avar('a')", "ahead of time"),
        ("'velocity', rig.speed('velocity', { { 0, 1 } })", "already"),
        ("'velocity', { { 0, 1 } }, { initial_velocity = 1 }", "\"acceleration\" alone"),
        ("'velocity', { { 0, 0 }, { 1, 0 } }, { normalize = true }", "must advance"),
        ("'velocity', { { 0, 0, ease = function(t) return t * 1e7 % 0.7 end }, { 1, 1 } }", "too rough"),
        ("'distance', { { 0, 0 } }, { normalize = true, path = rig.path('linear', { { 0, 0, 0 } }) }", "both"),
        ("'pairs', { { 0, 0 }, { 1, 3 }, { 2, 2 } }", "falls from 3 to 2 at pair 3"),
        ("'pairs', { { 0, 0, ease = 'back' }, { 1, 3 } }", "no `ease`"),
        ("'pairs', { { 0, 0 } }, { curve = 'natural' }", "no effect"),
        ("'pairs', rig.curve('linear', { { 0, 0 } })", "takes a list"),
    ] {
        assert_fails(&format!("rig.speed({arguments})"), 1, &[word]);
    }
}
