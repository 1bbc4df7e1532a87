use glam::DVec3;

use crate::constraints::PARENT_SCALES;
use crate::support::{assert_fails, assert_fault, assert_near, run};

/// How much is left of a unit offset, released from rest, for mass 2, stiffness 200 and damping 6.
fn released(t: f64) -> f64 {
    let (decay, turn) = (1.5, (100.0_f64 - 2.25).sqrt());
    (-decay * t).exp() * ((turn * t).cos() + decay / turn * (turn * t).sin())
}

#[test]
fn a_spring_matches_the_damped_oscillator_under_any_parent() {
    for scale in PARENT_SCALES {
        let script = run(&format!(
            "local top = scene:add_node('Top', {{ scale = {scale} }})
            scene:add_node('N', {{ parent = top }}):constrain('spring', {{ mass = 2, stiffness = 200, damping = 6 }})
            scene:add_clip('C', {{ duration = 3 }}):key(top.position.x, {{ {{ 0, 0 }}, {{ 0.5, 1 }} }}, {{ curve = 'step' }})"
        ));
        for frame in 15..=90 {
            let time = f64::from(frame) / 30.0;
            assert_near(script.position("N", time), [1.0 - released(time - 0.5), 0.0, 0.0], 1e-9);
        }
    }
}

#[test]
fn forces_settle_at_force_over_stiffness_unless_a_collider_is_in_the_way() {
    for (params, wanted) in [
        ("gravity = { 0, -10, 0 }", [0.0, -0.2, 0.0]),
        ("wind = { 5, 0, 0 }, relative = true", [0.05, 0.0, 0.0]),
        ("fields = { { center = { 0, 0, 9 }, strength = 30 } }", [0.0, 0.0, 0.3]),
        ("gravity = { 0, -10, 0 }, colliders = { { plane = { 0, -0.15, 0 } } }, radius = 0.05", [0.0, -0.1, 0.0]),
        ("gravity = { 0, -10, 0 }, settle = false", [0.0; 3]),
    ] {
        assert_near(
            run(&format!("scene:add_node('N'):constrain('spring', {{ mass = 2, {params} }})")).position("N", 0.0),
            wanted,
            1e-5,
        );
    }
}

fn tail(scale: &str, fps: u32, params: &str) -> String {
    format!(
        "local top = scene:add_node('Top', {{ scale = {scale} }})
        local hips = scene:add_joint('Hips', {{ parent = top }})
        local joint = hips
        for i = 1, 4 do joint = scene:add_joint('T' .. i, {{ parent = joint, position = {{ 0.3, 0, 0 }} }}) end
        joint:constrain('spring_chain', {{ root = scene:joint('T1'), {params} }})
        scene:add_clip('C', {{ duration = 1, fps = {fps}, loop = true }}):drive(hips.euler.y, function(t) return 30 * math.sin(2 * math.pi * t) end)"
    )
}

#[test]
fn a_chain_lags_keeps_its_lengths_and_closes_its_loop() {
    let script = run(&tail("1", 30, "damping = 6"));
    assert!(script.position("T4", 0.0).z > 0.05, "the tip has not lagged");
    assert_near(script.position("T4", 0.0), script.position("T4", 1.0), 1e-9);
    // A kink at the seam would show as a bend there unlike the one a step later.
    let at = |step: i32| script.position("T4", f64::from(step.rem_euclid(240)) / 240.0);
    let bend = |step: i32| at(step - 1) - 2.0 * at(step) + at(step + 1);
    assert_near(bend(0), bend(-1).midpoint(bend(1)), 0.02 * bend(1).length());
    assert!((script.position("T4", 0.37).distance(script.position("T3", 0.37)) - 0.3).abs() < 1e-9);
    assert!(script.bake().report.clips[0].seam.unwrap() < 1e-8);
}

#[test]
fn a_chain_is_the_same_at_any_rate_and_under_any_even_scale() {
    let plain = run(&tail("1", 30, "")).position("T4", 0.4);
    assert_eq!(run(&tail("1", 125, "")).position("T4", 0.4), plain);
    for (scale, factor) in
        [("0.01", DVec3::splat(0.01)), ("100", DVec3::splat(100.0)), ("{ -1, 1, 1 }", DVec3::new(-1.0, 1.0, 1.0))]
    {
        assert_near(run(&tail(scale, 30, "")).position("T4", 0.4) / factor, plain, 1e-5);
    }
    run(&tail("0", 30, "")).bake();
}

#[test]
fn a_chain_hangs_under_gravity_and_rests_on_a_collider() {
    let hanging = run(&tail("1", 30, "stiffness = 0, gravity = { 0, -900, 0 }, limit = 120, damping = 60"));
    assert!(hanging.position("T4", 0.5).y < -0.88);
    let resting =
        run(&tail("1", 30, "stiffness = 20, gravity = { 0, -30, 0 }, colliders = { { plane = { 0, -0.2, 0 } } }"));
    assert!((0..30).all(|frame| (resting.position("T4", f64::from(frame) / 30.0).y + 0.2).abs() < 2e-3));
    assert_fails(
        &tail("1", 30, "").replace("scene:joint('T1')", "scene:add_node('Stranger')"),
        5,
        &["\"Stranger\"", "\"T4\""],
    );
}

#[test]
fn jiggle_moves_each_vertex_as_its_own_spring_would() {
    let script = run("local box = scene:add_mesh('Box', rig.shapes.box())
        box:deform('jiggle', { stiffness = 150, damping = 3, gravity = { 0, -5, 0 } })
        scene:add_node('Corner', { parent = box, position = { 0.5, -0.5, -0.5 } })
          :constrain('spring', { stiffness = 150, damping = 3, gravity = { 0, -5, 0 }, relative = true })
        scene:add_clip('C'):key(box.euler.y, { { 0, 0, ease = 'sine' }, { 0.5, 60 }, { 1, 60 } })");
    for time in [0.0, 0.3, 0.7] {
        assert_near(script.vertices("Box", time).positions[0].as_dvec3(), script.position("Corner", time), 1e-4);
    }
    script.bake();
}

#[test]
fn a_particle_flies_on_a_parabola_and_bounces_to_the_square_of_its_bounce() {
    let script = run(
        "scene:add_particles('P', { count = 1, position = { 0, 5, 0 }, velocity = { 2, 0, 0 }, gravity = { 0, -10, 0 },
          colliders = { { plane = { 0, 0, 0 } } }, bounce = 0.5 })
        scene:add_clip('C', { duration = 2 })",
    );
    assert_near(script.position("P_1", 0.5), [1.0, 3.75, 0.0], 1e-9);
    assert_near(script.position("P_1", 1.5), [3.0, 1.25, 0.0], 0.03);
}

#[test]
fn a_prop_that_is_let_go_keeps_the_speed_of_the_hand() {
    for looping in [false, true] {
        let script = run(&format!(
            "local hand = scene:add_node('Hand')
            scene:add_node('Ball', {{ parent = hand }}):constrain('particle', {{ start = 1, inherit = 1, gravity = {{ 0, -10, 0 }} }})
            scene:add_clip('C', {{ loop = {looping} }}):key(hand.position.x, {{ {{ 0, 0 }}, {{ 1, 2 }}, {{ 2, 0 }} }})"
        ));
        assert_near(script.position("Ball", 0.501), [1.002, 0.0, 0.0], 1e-12);
        assert_near(script.position("Ball", 1.5), [3.0, -1.25, 0.0], 1e-9);
        script.bake();
    }
    assert_fails("scene:add_node('N'):constrain('particle', { phase = 0.5 })", 1, &["`lifetime`", "`start`"]);
}

#[test]
fn a_fountain_closes_its_loop() {
    let script = run("scene:add_particles('P', { count = 6, lifetime = 0.7, velocity = { 0, 3, 0 }, velocity_spread = 1, spread = 0.1, drag = 0.5 })
        scene:add_clip('C', { duration = 2, loop = true })");
    assert!(script.bake().report.clips[0].seam.unwrap() < 1e-6);
    assert_near(script.position("P_3", 0.5), script.position("P_3", 0.5 + 2.0 / 3.0), 1e-6);
    assert!(script.position("P_3", 0.5).distance(script.position("P_4", 0.5)) > 0.05);
}

#[test]
fn constraints_that_depend_on_one_another_are_relaxed() {
    let facing = "local a, b = scene:add_node('A'), scene:add_node('B', { position = { 3, 0, 0 } })
        a:constrain('aim', { target = scene:add_node('EyeB', { parent = b, position = { 0, 0, 0.5 } }) })
        b:constrain('aim', { target = scene:add_node('EyeA', { parent = a, position = { 0, 0, 0.5 } }) })\n";
    assert_fails(facing, 2, &["cycle", "solve_together"]);
    let script = run(&format!("{facing} scene:solve_together({{ a, b }})"));
    assert_near(script.position("EyeA", 0.0), [0.5, 0.0, 0.0], 1e-8);
    assert_near(script.position("EyeB", 0.0), [2.5, 0.0, 0.0], 1e-8);
    assert_eq!(script.bake().report.warnings, []);
}

#[test]
fn a_contradiction_names_the_constraints_the_frames_and_the_distance() {
    let script = run("local node = scene:add_node('N')
        node:constrain('aim', { target = { 0, 0, 1 } })
        node:constrain('aim', { target = function(t) return t < 0.5 and vec3(0, 0, 1) or vec3(0, 0, -1) end })
        scene:solve_together({ node }) scene:add_clip('C', { duration = 1 })");
    assert_fault(
        &script.bake().report.warnings[0],
        2,
        &["contradict", "main.lua:2", "main.lua:3", "frames 15-30", "by up to 2"],
    );
}
