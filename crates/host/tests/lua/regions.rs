//! Morph targets that are local to parts of a mesh, the choice among methods, and stacks that are idle.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use glam::Vec3;
use rigbake_bake::Baked;
use rigbake_rig::extend::{Deformer, DeformerFrame, DeformerSite};
use rigbake_rig::params::{Args, Param, Type};
use rigbake_rig::{Fault, Kind, Registry, Signal};
use rigbake_scene::{Hierarchy, Posture};

use crate::support::{Script, on_character, on_output_of, options, played_vertices, run, try_run};

/// A tube on a chain of 32 joints, which each turn in their own way.
const SNAKE: &str = "local joints = {}
    for i = 1, 32 do joints[i] = scene:add_joint('j' .. i, { parent = joints[i - 1], position = { 0, i == 1 and -4 or 0.25, 0 } }) end
    local snake = scene:add_mesh('Snake', rig.shapes.cylinder({ radius = 0.2, height = 8, along = 64, around = 5 })):bind(joints)
    local clip = scene:add_clip('Writhe', { duration = 8 })
    for i, joint in joints do
        clip:drive(joint.euler, function(t) return { 15 * math.sin((1 + i / 3) * t), 15 * math.sin((2 + i / 2) * t), 15 * math.cos((9 - i / 4) * t) } end)
    end
    snake:skinning('dual_quaternion') scene:bake_options({ tolerance = 0.0005, tolerance_at = 'frames' }) ";

/// Every triangle is drawn once, and the copies of a vertex stay together at any time.
fn assert_no_cracks(script: &Script, baked: &Baked, name: &str, gap: f32) {
    let (pieces, node, whole) = (&baked.report.meshes[0].pieces, script.node(name), script.0.rig.scene());
    let drawn = pieces.iter().flat_map(|piece| {
        let triangles = baked.scene.meshes[baked.scene.nodes[piece.node].mesh.unwrap()].triangles();
        triangles.into_iter().map(|corners| corners.map(|vertex| piece.vertices[vertex as usize]))
    });
    let [mut drawn, mut wanted] = [drawn.collect(), whole.meshes[whole.nodes[node].mesh.unwrap()].triangles()];
    drawn.sort_unstable();
    wanted.sort_unstable();
    assert!(drawn == wanted);

    let (hierarchy, point_of) =
        (Hierarchy::new(&baked.scene.nodes), &script.0.rig.stack(node).unwrap().surface().point_of);
    for (clip, time) in baked
        .scene
        .clips
        .iter()
        .flat_map(|clip| (0..40).map(move |step| (clip, clip.duration() * f64::from(step) / 39.3)))
    {
        let (mut posture, mut places) = (Posture::at_rest(&baked.scene, &hierarchy), HashMap::new());
        posture.play(&baked.scene, &hierarchy, &clip.channels, time);
        for (vertex, position) in played_vertices(baked, &posture, node) {
            assert!(places.entry(point_of[vertex]).or_insert(position).distance(position) < gap, "a crack at {time} s");
        }
    }
}

#[test]
fn a_mesh_that_needs_more_targets_than_an_engine_takes_is_cut_with_no_cracks() {
    let script = run(SNAKE);
    let baked = script.bake();
    let mesh = &baked.report.meshes[0];
    assert!(
        mesh.method == "regions" && mesh.pieces.len() > 1 && mesh.targets > 64 && mesh.normal_degrees < 5.0,
        "{mesh:?}"
    );
    assert!(baked.scene.meshes.iter().all(|mesh| mesh.weights.len() <= 64));
    let dense = mesh.pieces.iter().map(|piece| 24 * piece.vertices.len() * baked.scene.rest_weights(piece.node).len());
    assert_eq!(mesh.gpu_bytes, dense.sum::<usize>());
    assert_no_cracks(&script, &baked, "Snake", 3e-6);
}

#[test]
fn a_character_in_pieces_holds_between_frames_with_rounding_and_in_engines_that_lose_something() {
    for options in ["", "quantize = true, engine = 'three'", "engine = 'godot'", "engine = 'playcanvas'"] {
        let script = on_character(&format!(
            "scene:mesh('Body'):deform('delta_mush', {{ stage = 'after_skin' }}):bake_as('regions', {{ max_targets = 12 }})
            scene:bake_options({{ {options} }})"
        ));
        let baked = script.bake();
        assert!(
            baked.scene.meshes.iter().all(|mesh| mesh.weights.len() <= 12) && baked.report.meshes[0].pieces.len() > 1
        );
        if options.is_empty() {
            assert!(baked.report.error_between_frames.unwrap() <= baked.report.tolerance);
        }
        // Rounded offsets may differ by a step on the two sides of a seam.
        assert_no_cracks(&script, &baked, "Body", if options.contains("quantize") { 2e-4 } else { 3e-6 });
    }
}

#[test]
fn regions_stay_on_one_node_while_the_engine_has_room() {
    let baked = run(&format!("{SNAKE} snake:bake_as('regions') scene:bake_options({{ engine = 'babylon' }})")).bake();
    let (report, mesh) = (&baked.report.meshes[0], &baked.scene.meshes[0]);
    assert!(report.pieces.is_empty() && report.targets > 64);
    let moved = mesh.primitives[0]
        .targets
        .iter()
        .map(|it| it["POSITION"].vectors().unwrap().iter().filter(|it| **it != Vec3::ZERO).count());
    assert!(moved.sum::<usize>() < report.targets * report.vertices / 2);
}

#[test]
fn a_meshs_own_targets_stay_on_its_node_when_it_is_cut() {
    let (model, motion) = SNAKE.split_at(SNAKE.find("local clip").unwrap());
    let script = on_output_of(
        &format!(
            "{model} snake:deform('warp', {{ vertex = 1, n = 2, offset = {{ 0.1, 0, 0 }}, weight = function(t) return t end }}) scene:add_clip('A', {{ duration = 1 }})"
        ),
        &format!(
            "local joints, snake = scene:joints(), scene:mesh('Snake') {motion} clip:drive(snake:morph('deform_0'), function(t) return math.sin(t) ^ 2 end)"
        ),
    );
    let (baked, node) = (script.bake(), script.node("Snake"));
    assert_no_cracks(&script, &baked, "Snake", 3e-6);
    let names = |scene: &rigbake_scene::Scene| scene.meshes[scene.nodes[node].mesh.unwrap()].target_names.clone();
    assert!(!names(script.0.rig.scene()).is_empty() && names(&baked.scene).starts_with(&names(script.0.rig.scene())));
}

#[test]
fn bumps_that_do_not_touch_each_get_a_target_that_moves_only_them() {
    for method in ["", "sheet:bake_as('regions')", "sheet:bake_as('auto')"] {
        let baked = run(&format!(
            "local sheet, clip = scene:add_mesh('Sheet', rig.shapes.grid({{ cells = 39 }})), scene:add_clip('A', {{ duration = 0.6 }})
            for i = 0, 5 do
                local weight = scene:add_avar('w' .. i)
                sheet:deform('warp', {{ vertex = 408 + i % 3 * 12 + i // 3 * 600, n = 3, offset = {{ 0, 0.02, 0 }}, weight = weight }})
                clip:key(weight, {{ {{ i / 10, 0 }}, {{ i / 10 + 1 / 30, 1 }}, {{ (i + 1) / 10, 0 }} }})
            end {method}"
        ))
        .bake();
        let targets = &baked.scene.meshes[0].primitives[0].targets;
        // Three rings round a vertex with six neighbours have 1 + 6 + 12 + 18.
        let is_one_bump = |offsets: &[Vec3]| offsets.iter().filter(|it| **it != Vec3::ZERO).count() <= 37;
        assert!(
            targets.len() >= 6 && targets.iter().all(|it| is_one_bump(it["POSITION"].vectors().unwrap())),
            "{method}"
        );
    }
}

#[test]
fn auto_takes_joints_for_a_long_bend_and_targets_for_a_swell() {
    let method = |deformer: &str| {
        let baked = run(&format!(
            "local amount = scene:add_avar('amount')
            local tube = scene:add_mesh('Tube', rig.shapes.cylinder({{ radius = 0.1, height = 4, along = 100, around = 40 }}))
            tube:{deformer}:bake_as('auto')
            scene:add_clip('A'):key(amount, {{ {{ 0, 1 }}, {{ 1, 1.5 }} }})"
        ))
        .bake();
        baked.report.meshes[0].method
    };
    assert_eq!(method("deform('taper', { axis = '+y', factor = amount })"), "morph");
    let elbow = "deform('bend', { axis = '+y', toward = '+x', from = -0.1, to = 0.1, angle = function(t) return 100 * math.sin(6 * t) end })";
    assert_eq!(
        method(&format!(
            "{elbow}:deform('twist', {{ axis = '+y', from = -1, to = -0.8, angle = function(t) return 150 * t end }})"
        )),
        "skin"
    );
}

#[test]
fn a_stack_is_not_run_where_it_is_idle_or_its_inputs_repeat() {
    struct Counted(Signal, Arc<AtomicUsize>);
    impl Deformer for Counted {
        fn deform(&self, frame: &DeformerFrame, points: &mut [Vec3]) -> Result<(), Fault> {
            self.1.fetch_add(1, Ordering::Relaxed);
            let lift = self.0.number(frame.pose)? as f32;
            points.iter_mut().for_each(|point| point.y += lift);
            Ok(())
        }
    }
    for (keys, targets) in [("", 0), (":drive(weight, 1)", 0), (":drive(weight, 1):drive(by, 0.5)", 1)] {
        let (runs, mut options, mut registry) = (Arc::new(AtomicUsize::new(0)), options(), Registry::default());
        let (counter, by) = (runs.clone(), Param::new("by", Type::NUMBER_SIGNAL, ""));
        let build = move |args: &Args, _: &DeformerSite| {
            Ok(Box::new(Counted(args.get("by"), counter.clone())) as Box<dyn Deformer>)
        };
        registry.add(Kind::new_deformer("lift", "", vec![by], build)).unwrap();
        options.registry = registry.into();
        let body = format!(
            "local by, weight = scene:add_avar('by'), scene:add_avar('weight')
            scene:add_mesh('Box', rig.shapes.box()):deform('lift', {{ by = by, weight = weight }})
            scene:add_clip('Long', {{ duration = 100 }}){keys}"
        );
        assert_eq!(try_run(&body, &[], &options).unwrap().try_bake().unwrap().report.meshes[0].targets, targets);
        assert!(runs.load(Ordering::Relaxed) < 200, "{runs:?} runs for 3001 frames");
    }
}
