//! Cutting, reversing, mirroring, looping and turning clips, and reading values out of them.

use glam::DVec3;
use rigbake_math::SplitMix64;
use rigbake_math::orientation::angle_between;
use rigbake_rig::Pose;

use crate::support::{Script, assert_fails, assert_fault, assert_near, on_character, run, try_on_character};

/// The largest distance between the same node in two poses.
fn gap(script: &Script, a: &Pose, b: &Pose) -> f64 {
    (0..script.0.rig.scene().nodes.len())
        .map(|node| a.world_position(node).distance(b.world_position(node)))
        .fold(0.0, f64::max)
}

#[test]
fn any_cut_of_imported_keys_plays_its_part_and_is_copied_exactly() {
    let mut random = SplitMix64::new(16);
    for _ in 0..8 {
        let (from, length, speed) =
            (2.0 * random.next_f64(), 0.1 + 0.9 * random.next_f64(), 0.3 + 2.0 * random.next_f64());
        for (speed, origin) in [(speed, from), (-speed, from + length)] {
            let script = on_character(&format!(
                "scene:add_clip('Cut', {{ base = 'Idle', from = {from}, to = {from} + {length}, speed = {speed} }})"
            ));
            let report = script.try_bake().unwrap().report.clips.pop().unwrap();
            assert!((report.duration - length / speed.abs()).abs() < 1e-9 && report.baked_channels == 0, "{report:?}");
            for time in (0..=7).map(|step| report.duration * f64::from(step) / 7.0) {
                assert!(gap(&script, &script.pose(time), &script.pose_of("Idle", origin + speed * time)) < 2e-6);
            }
        }
    }
}

#[test]
fn a_time_signal_and_a_cut_across_the_seam_play_a_scripted_base() {
    let base = "local a = scene:add_node('A')
        local base = scene:add_clip('Base', { loop = true, fps = 20 }):key(a.position.x, { { 0, 0 }, { 1, 4 }, { 2, 0 } })
        assert(base.fps == 20 and base:frame(30) == 1.5)";
    for (options, time, x) in [
        ("time = function(t) return t * t end, duration = 1", 0.5, 1.0),
        ("from = 1.5, to = 2.5", 0.75, 1.0),
        ("speed = -2", 0.25, 2.0),
    ] {
        let script = run(&format!("{base} scene:add_clip('New', {{ base = base, {options} }})"));
        assert_near(script.position("A", time), [x, 0.0, 0.0], 1e-6);
        script.bake();
    }
}

#[test]
fn a_mirrored_clip_is_the_reflection_and_twice_is_the_original() {
    // The first is mirrored key by key, and the second as it plays.
    for edit in ["", ":key(scene:joint('forearm_left').euler, { { 0, { 10, 20, 30 } }, { 1, { -40, 5, 70 } } })"] {
        let script = on_character(&format!(
            "local walk = scene:clip('Walk'){edit}
            scene:add_clip('Twice', {{ base = scene:add_clip('Once', {{ base = walk, mirror = true }}), mirror = true }})"
        ));
        for time in [0.0, 0.13, 0.61] {
            let [walk, once, twice] = ["Walk", "Once", "Twice"].map(|clip| script.pose_of(clip, time));
            for (from, to) in
                [("hand_left", "hand_right"), ("toe_right", "toe_left"), ("tail_4", "tail_4"), ("head", "head")]
            {
                let reflected = walk.world_position(script.node(from)) * DVec3::new(-1.0, 1.0, 1.0);
                assert_near(once.world_position(script.node(to)), reflected, 1e-5);
            }
            assert!(gap(&script, &walk, &twice) < 1e-5);
        }
        script.bake();
    }
}

#[test]
fn a_closed_loop_has_no_step_in_position_or_speed_and_keeps_its_travel() {
    let script = on_character(
        "local hips = scene:joint('hips')
        local take = scene:add_clip('Take', { base = 'Walk', duration = 3 }):drive(hips.position.z, function(t) return t + 0.1 * t * t end)
        scene:add_clip('Loop', { base = take, from = 0.4, to = 1.75 }):close_loop()",
    );
    let (end, step) = (1.35, 1e-3);
    let travel = DVec3::Z * (1.35 + 0.1 * (1.75_f64.powi(2) - 0.4_f64.powi(2)));
    for joint in ["hips", "hand_left", "toe_right", "tail_4"] {
        let [start, after, before, last] = [0.0, step, end - step, end].map(|time| script.position(joint, time));
        assert_near(last - start, travel, 1e-5);
        assert_near((after - start) / step, (last - before) / step, 0.03);
    }
    script.bake();
}

#[test]
fn heading_adds_up_over_repeats_and_travel_from_a_constraint_is_extracted() {
    let hips = "local hips = scene:add_joint('Hips', { parent = scene:add_node('Root') }) scene:add_mesh('Body', rig.shapes.box(), { parent = hips })";
    let script = run(&format!(
        "{hips} local turn = scene:add_clip('Turn', {{ duration = 1 }}):drive(hips.euler.y, function(t) return 90 * t end)
        turn:drive(hips.position, function(t) return {{ 1 - math.cos(t * math.pi / 2), 0, math.sin(t * math.pi / 2) }} end)
        scene:add_clip('Lap', {{ base = turn, duration = 4 }}):root_motion('extract', {{ turn = true }})"
    ));
    for time in (0..=40).map(|step| f64::from(step) / 10.0) {
        let angle = time * std::f64::consts::FRAC_PI_2;
        for node in ["Root", "Hips"] {
            assert_near(script.position(node, time), [1.0 - angle.cos(), 0.0, angle.sin()], 1e-5);
            assert!(angle_between(script.rotation(node, time), glam::DQuat::from_rotation_y(angle)) < 1e-5);
        }
    }
    script.bake();

    let script = run(&format!(
        "{hips} hips:constrain('copy_position', {{ target = function(t) return {{ t, 2 * t, 3 * t }} end }})
        scene:add_clip('Go', {{ duration = 1 }}):root_motion('extract')"
    ));
    assert_near(script.position("Root", 0.5), [0.5, 0.0, 1.5], 1e-6);
    assert_near(script.position("Hips", 0.5), [0.5, 1.0, 1.5], 1e-6);
    script.bake();
}

#[test]
fn an_additive_layer_is_measured_from_its_reference() {
    for (reference, x) in [("", 11.0), ("reference = 'rest'", 13.0), ("reference = pose", 9.0)] {
        let script = run(&format!(
            "local a = scene:add_node('A', {{ position = {{ 1, 0, 0 }} }})
            local pose = scene:add_clip('Pose', {{ duration = 0 }}):drive(a.position.x, 5)
            local add = scene:add_clip('Add'):key(a.position.x, {{ {{ 0, 3 }}, {{ 1, 5 }} }})
            local base = scene:add_clip('Base', {{ duration = 1 }}):drive(a.position.x, 10)
            scene:add_clip('Sum', {{ base = base }}):layer(add, {{ additive = true, {reference} }})"
        ));
        assert_near(script.position("A", 0.5), [x, 0.0, 0.0], 1e-6);
    }
}

#[test]
fn a_sample_sees_the_rig_so_far_in_the_body_and_the_whole_rig_in_a_function() {
    let script = run("local a, b, c = scene:add_node('A'), scene:add_node('B'), scene:add_node('C')
        local first = scene:add_clip('First'):key(a.position.x, { { 0, 0 }, { 1, 2 } }):drive(c.rotation, rig.euler(0, 30, 0))
        local second = scene:add_clip('Second')
        assert(first:sample(b.world_position, 0.5).x == 0 and first:sample(a.position.x, 7) == 2)
        assert(math.abs(first:sample(c.euler.y, 0) - 30) < 1e-4)
        second:key(a.position.y, { { 0, 0 }, { 1, 0 } }):drive(c.position, function(t) return first:sample(b.world_position, t / 2) end)
        b:constrain('copy_position', { target = a })
        assert(first:sample(b.world_position, 0.5).x == 1)");
    assert_near(script.position("C", 0.6), [0.6, 0.0, 0.0], 1e-6);
    script.bake();
}

#[test]
fn contacts_are_found_on_the_spot_and_locked_feet_stay_still() {
    // The character's left foot is planted for the first 0.6 s of its walk, and its right half a cycle later.
    on_character(
        "for side, start in { left = 0, right = 0.5 } do
            local found = scene:clip('Walk'):contacts(scene:joint('toe_' .. side))
            local late = (found[1].from - start + 0.5) % 1 - 0.5
            assert(#found == 1 and math.abs(late) < 0.09 and math.abs(found[1].to - found[1].from - 0.6) < 0.15, side)
        end",
    );
    let drift = |edit: &str| {
        let body = format!(
            "scene:add_clip('Go', {{ base = 'Walk' }}):drive(scene:joint('hips').position.z, function(t) return 0.55 * t end){edit}"
        );
        let script = on_character(&body);
        script.position("toe_left", 0.1).distance(script.position("toe_left", 0.5))
    };
    assert!(drift("") > 0.019 && drift(":lock_feet()") < 1e-3, "{} to {}", drift(""), drift(":lock_feet()"));
}

#[test]
fn clips_says_where_a_constraint_or_deformer_acts() {
    for (clips, wanted) in [
        ("'^Run'", [false, true, true]),
        ("walk", [true, false, false]),
        ("{ 'Run', walk }", [true, true, false]),
        ("'Run-2'", [false, false, true]),
    ] {
        let script = run(&format!(
            "local a, walk = scene:add_mesh('A', rig.shapes.box()), scene:add_clip('Walk', {{ duration = 1 }})
            a:constrain('copy_position', {{ target = {{ 1, 0, 0 }}, clips = {clips} }}):deform('taper', {{ factor = 0.5, clips = {clips} }})
            scene:add_clip('Run', {{ duration = 1 }}) scene:add_clip('Run-2', {{ duration = 1 }})"
        ));
        for (clip, acts) in ["Walk", "Run", "Run-2"].into_iter().zip(wanted) {
            let (pose, mut vertices) = (script.pose_of(clip, 0.5), rigbake_scene::Vertices::default());
            script.0.rig.vertices(&pose, 0, &mut vertices).unwrap();
            let is_tapered = vertices.positions.iter().any(|position| (position.z.abs() - 0.5).abs() > 1e-3);
            assert_eq!((pose.world_position(0).x == 1.0, is_tapered), (acts, acts), "{clips} in {clip}");
        }
        script.bake();
    }
    let script = on_character("scene:joint('head'):constrain('aim', { target = { 0, 1, 9 }, clips = 'Wlak' })");
    assert_fault(
        &script.0.bake(&[], &crate::support::options()).unwrap().report.warnings[0],
        1,
        &["\"Wlak\" matches no clip", "Walk"],
    );
}

#[test]
fn an_angle_is_a_signal() {
    let script = run("local c = scene:add_node('C')
        scene:drive(scene:add_avar('bend'), rig.angle({ 2, 1, 0 }, scene:add_node('B', { position = { 0, 1, 0 } }), c))
        scene:add_clip('A', { duration = 1 }):drive(c.position, function(t) return { math.cos(math.pi * t), 1, math.sin(math.pi * t) } end)");
    for time in [0.0, 0.3, 1.0] {
        assert!((script.avar("bend", time).lanes().x - 180.0 * time).abs() < 1e-4);
    }
}

#[test]
fn bad_edits_name_the_line_and_the_way_out() {
    for (options, words) in [
        ("base = 'Idle', from = 1, to = 1", &["is empty"][..]),
        ("base = 'Idle', from = 2, to = 1", &["backward", "speed = -1"]),
        ("base = 'Idle', from = 10", &["ends at 3 s", "clip:frame"]),
        ("base = scene:clip('Idle'):loop(false), to = 40", &["ends at 3 s"]),
        ("base = 'Idle', from = 10, to = 40", &["`from` is 10 s", "clip:frame"]),
        ("base = 'Idle', speed = 0", &["`speed` is 0"]),
        ("base = 'Idle', time = 1, to = 2", &["both"]),
        ("mirror = true", &["needs a `base`"]),
    ] {
        assert_fault(
            &try_on_character(&format!("\nscene:add_clip('New', {{ {options} }})"), &[]).err().unwrap(),
            2,
            words,
        );
    }
    assert_fault(&try_on_character("scene:clip('Idle'):rename('Walk')", &[]).err().unwrap(), 1, &["already a clip"]);
    let clip =
        "local a = scene:add_node('A') local clip = scene:add_clip('C'):key(a.position.x, { { 0, 0 }, { 1, 1 } })\n";
    assert_fails(&format!("{clip}scene:add_clip('M', {{ base = clip, mirror = true }})"), 2, &["left", "right"]);
    assert_fails(
        &format!("{clip}clip:drive(a.position.y, function(t) return clip:sample(a.position.y, t) end)"),
        2,
        &["cycle", "`base`"],
    );
    assert_fails(&format!("{clip}clip:lock_feet()"), 2, &["no feet", "joints"]);
    assert_fails(&format!("{clip}clip:add_event(30, 'late')"), 2, &["ends at 1 s"]);
    assert_fails(&format!("{clip}clip:add_event(0, 'e', {{ on = {{ a }} }})"), 2, &["data.on[1]", "Node"]);
}

#[test]
fn a_broken_pattern_of_clips_is_named() {
    let fault = try_on_character("scene:joint('tail_1'):constrain('spring_chain', { clips = '[Walk' })", &[]).err();
    assert_fault(&fault.unwrap(), 1, &["[Walk", "`clips`", "put %"]);
}

#[test]
fn a_mirrored_layer_moves_only_the_twins_of_what_it_moved() {
    let script = on_character(
        "local wave = scene:add_clip('Wave'):key(scene:joint('forearm_left').euler.z, { { 0, 0 }, { 1, 80 } })
        local mirrored = scene:add_clip('Mirrored', { base = wave, mirror = true })
        scene:add_clip('Both', { base = 'Walk' }):layer(mirrored)",
    );
    let [both, walk] = ["Both", "Walk"].map(|clip| script.pose_of(clip, 0.6));
    let moved: Vec<_> = (0..script.0.rig.scene().nodes.len())
        .filter(|&node| both.world_position(node).distance(walk.world_position(node)) > 1e-6)
        .collect();
    assert_eq!(moved, [script.node("hand_right")]);
}

#[test]
fn a_rest_pose_that_leans_and_is_turned_does_not_tilt_the_mirror() {
    for (hips, thigh) in [("25, 40, 20", 0), ("0, 44, 0", 50), ("0, 0, 15", 0)] {
        let script = run(&format!(
            "local hips = scene:add_joint('Hips', {{ position = {{ 0, 1, 0 }}, rotation = rig.euler({hips}) }})
            for side, x in {{ L = 0.1, R = -0.1 }} do
                local rotation = rig.euler(10 * x * {thigh}, 0, 0)
                local thigh = scene:add_joint('Thigh.' .. side, {{ parent = hips, position = {{ x, 0, 0 }}, rotation = rotation }})
                scene:add_joint('Foot.' .. side, {{ parent = thigh, position = {{ 0, -1, 0 }} }})
            end
            local go = scene:add_clip('Go'):key(hips.position, {{ {{ 0, {{ 0, 1, 0 }} }}, {{ 1, {{ 1, 1, 3 }} }} }})
            scene:add_clip('Mirrored', {{ base = go:drive(hips.euler, {{ 0, 20, 0 }}), mirror = true }})"
        ));
        for (own, twin) in [("Hips", "Hips"), ("Thigh.L", "Thigh.R")] {
            let original = script.pose_of("Go", 0.7).world_position(script.node(twin));
            assert_near(script.position(own, 0.7), original * DVec3::new(-1.0, 1.0, 1.0), 1e-6);
        }
    }
}

#[test]
fn a_skinned_chain_on_one_side_sways_the_other_way_where_it_is() {
    let script = run("local head = scene:add_joint('Head')
        for side, x in { L = 0.1, R = -0.1 } do scene:add_joint('Eye.' .. side, { parent = head, position = { x, 0, 0.4 } }) end
        local tail = scene:add_joint('Ponytail', { parent = head, position = { 0.4, 0.3, 0 } })
        local tip = scene:add_joint('Tip', { parent = tail, position = { 0, -0.5, 0 } })
        scene:add_mesh('Hair', rig.shapes.sphere()):bind({ head, tail, tip })
        local sway = scene:add_clip('Sway'):key(tail.euler.z, { { 0, 0 }, { 1, 30 } })
        scene:add_clip('Twice', { base = scene:add_clip('Once', { base = sway, mirror = true }), mirror = true })");
    let height = 0.3 - 0.5 * 30_f64.to_radians().cos();
    for (clip, x) in [("Sway", 0.65), ("Once", 0.15), ("Twice", 0.65)] {
        assert_near(script.pose_of(clip, 1.0).world_position(script.node("Tip")), [x, height, 0.0], 1e-6);
    }
}
