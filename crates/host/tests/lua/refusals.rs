//! Ordinary requests that must bake, and refusals whose advice must work when it is followed.

use glam::DVec3;
use rigbake_host::RunOptions;
use rigbake_rig::{Fault, FaultKind};
use rigbake_scene::{Channel, Interpolation, Scene, Target};

use crate::support::{Script, assert_fault, assert_near, on_output_of, run, try_run};

const BOX: &str = "local box = scene:add_mesh('Box', rig.shapes.box())\n";
const TUBE: &str =
    "local tube = scene:add_mesh('Tube', rig.shapes.cylinder({ radius = 0.2, height = 2, along = 24, around = 8 }))\n";

/// Runs `body` on the scene of `source`, once `edit` has made it into something that no bake would write.
fn on_edited(source: &str, edit: impl FnOnce(&mut Scene), body: &str) -> Script {
    let source = run(source);
    let mut scene = source.bake().scene;
    edit(&mut scene);
    let model = rigbake_gltf::encode(&source.0.document, &scene, "in.glb".as_ref()).unwrap();
    try_run(&format!("scene:import('in.glb') {body}"), &[("in.glb", &model)], &RunOptions::default()).unwrap()
}

fn linear(target: Target, times: &[f32], values: &[f32]) -> Channel {
    Channel { target, interpolation: Interpolation::Linear, times: times.into(), values: values.into(), source: None }
}

fn refusal(body: &str) -> Fault {
    run(body).try_bake().err().unwrap()
}

/// The number that follows some words in a fault's help.
fn advised(fault: &Fault, words: &str) -> f64 {
    let (_, after) = fault.help.split_once(words).unwrap_or_else(|| panic!("{fault:#?}"));
    after.split(['%', ' ', ',']).next().unwrap().trim_end_matches('.').parse().unwrap()
}

#[test]
fn a_pose_of_one_key_holds_as_a_base_and_as_a_layer() {
    let pose = format!("{BOX} scene:add_clip('Pose', {{ duration = 0 }}):drive(box.position.y, 2)");
    for clip in [
        "scene:add_clip('Hold', { base = 'Pose', duration = 1 })",
        "scene:add_clip('Hold', { duration = 1 }):layer('Pose')",
    ] {
        let baked = on_output_of(&pose, clip).bake();
        let mut position = [0.0; 3];
        baked.scene.clips[1].channels[0].sample(0.7, &mut position);
        assert_near(position, [0.0, 2.0, 0.0], 1e-4);
    }
}

#[test]
fn a_cycle_whose_keys_start_late_repeats_without_a_pause() {
    let source = format!("{BOX} scene:add_clip('Cycle', {{ duration = 1 }})");
    let late = |scene: &mut Scene| {
        scene.clips[0].channels =
            vec![linear(Target::Translation(0), &[0.5, 1.0, 1.5], &[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0])];
    };
    for clip in [
        "scene:add_clip('R', { base = 'Cycle', duration = 3 })",
        "scene:add_clip('R', { duration = 3 }):layer('Cycle')",
    ] {
        let script = on_edited(&source, late, clip);
        for time in (0..30).map(|tenth| f64::from(tenth) / 10.0) {
            assert_near(script.position("Box", time), DVec3::X * (1.0 - (2.0 * time.fract() - 1.0).abs()), 1e-5);
        }
        script.bake();
    }
    // Played once, it keeps its own timing.
    assert_near(
        on_edited(&source, late, "scene:add_clip('Same', { base = 'Cycle' })").position("Box", 1.0),
        DVec3::X,
        1e-6,
    );
}

#[test]
fn a_part_that_shrinks_to_nothing_bakes() {
    let keys = "{ { 0, { 1e-6, 1e-6, 1e-6 } }, { 2 / 30, { 1, 1, 1 } }, { 4 / 30, { 1e-6, 1e-6, 1e-6 } }, { 7 / 30, { 1, 1, 1 } } }";
    let source = format!("{BOX} scene:add_clip('Go'):key(box.scale, {keys})");
    let hidden = |scene: &mut Scene| {
        let values: Vec<_> = [1e-6, 1.0, 1e-6, 1.0].into_iter().flat_map(|scale| [scale; 3]).collect();
        scene.clips[0].channels = vec![linear(Target::Scale(0), &[0.0, 2.0 / 30.0, 4.0 / 30.0, 7.0 / 30.0], &values)];
    };
    for script in [run(&source), on_edited(&source, hidden, "scene:bake_options({ optimize = true })")] {
        assert!(script.bake().report.clips[0].keys <= 8);
    }
}

#[test]
fn optimize_bakes_whatever_bakes_without_it() {
    let source = format!(
        "{BOX} scene:add_clip('Go', {{ duration = 1 }}):drive(box.euler.y, function(t) return 80 * math.sin(5 * t) end)"
    );
    let script = on_output_of(&source, "scene:bake_options({ optimize = true, tolerance = 1e-13 })");
    let report = script.bake().report;
    assert!(report.error <= 1e-13 && report.clips[0].baked_channels == 0, "{report:#?}");
}

#[test]
fn a_mesh_that_is_full_of_targets_is_still_bent_with_a_warning() {
    let full = |scene: &mut Scene| {
        let mesh = &mut scene.meshes[0];
        (mesh.weights, mesh.target_names) = (vec![0.0; 64], Vec::new());
        mesh.primitives.iter_mut().for_each(|primitive| primitive.targets = vec![primitive.targets[0].clone(); 64]);
        scene.clips.clear();
    };
    let body = "scene:mesh('Tube'):deform('bend', { angle = function(t) return 30 * t end }) scene:add_clip('Nod', { duration = 1 })";
    let report = on_edited(&format!("{TUBE} tube:deform('taper', {{ factor = 0.5 }})"), full, body).bake().report;
    assert!(report.meshes[0].targets > 0 && report.warnings.len() == 1, "{report:#?}");
    assert_fault(&report.warnings[0], 1, &["morph targets with those for its deformers", "is 64", "--engine"]);
}

#[test]
fn each_way_out_of_too_few_targets_works() {
    let body = |most: f64, options: &str| {
        format!(
            "{TUBE} tube:deform('bend', {{ angle = function(t) return 90 * t end }}):bake_as('morph', {{ max_targets = {most} }})
            scene:add_clip('A', {{ duration = 1 }}) scene:bake_options({{ {options} }})"
        )
    };
    let fault = refusal(&body(2.0, ""));
    assert_eq!(fault.kind, FaultKind::Tolerance);
    run(&body(advised(&fault, "raise `max_targets` to "), "")).bake();
    let loose = run(&body(2.0, &format!("tolerance = '{}%'", advised(&fault, "Raise --tolerance to ")))).bake();
    assert!(loose.report.meshes[0].targets > 0);
    // With no target at all, only a tolerance as large as the bend would pass.
    assert!(!refusal(&body(0.0, "")).help.contains("Raise --tolerance"));
}

#[test]
fn the_tolerance_that_is_advised_for_keys_works() {
    let body = |tolerance: &str| {
        format!(
            "{BOX} scene:bake_options({{ tolerance = {tolerance} }}) scene:add_clip('C'):key(box.position.x, {{ {{ 0, 9000.1 }}, {{ 1, 9000.7 }} }})"
        )
    };
    let loose = body(&format!("'{}%'", advised(&refusal(&body("1e-6")), "Raise --tolerance to ")));
    let report = run(&loose).try_bake().unwrap().report;
    assert!(report.error > 1e-6 && report.error <= report.tolerance);
}

#[test]
fn a_half_turn_between_two_joints_bakes_or_names_the_collapsed_skin() {
    let body = format!(
        "local a = scene:add_joint('a') local b = scene:add_joint('b', {{ parent = a, position = {{ 0, 1, 0 }} }})
        local c = scene:add_joint('c', {{ parent = b, position = {{ 0, 1, 0 }} }}) {TUBE}
        tube:bind({{ a, b, c }}):skinning('dual_quaternion'):bake_as('morph')
        scene:add_clip('A', {{ fps = 10 }}):key(b.euler.y, {{ {{ 0, 0 }}, {{ 1, 180 }} }})"
    );
    match run(&body).try_bake() {
        Ok(_) => drop(run(&body).bake()),
        Err(fault) => assert!(
            fault.help.contains("skin matrix of a vertex collapses") && !fault.help.contains("Raise"),
            "{fault:#?}"
        ),
    }
    run(&body.replace("180", "120")).bake();
}

#[test]
fn the_default_tolerance_suits_a_small_thing_that_goes_far() {
    let body = "local bullet = scene:add_mesh('Bullet', rig.shapes.box({ size = 0.01 }))
        scene:add_clip('Fly', { duration = 2 }):drive(bullet.position.x, function(t) return 500.3 * t * t end)";
    let report = run(body).try_bake().unwrap().report;
    assert!(
        (report.tolerance - 0.0005 * 2001.2 / 50.0).abs() < 1e-9
            && report.notes.iter().any(|note| note.contains("far larger"))
    );
    assert_eq!(refusal(&format!("{body} scene:bake_options({{ tolerance = '0.05%' }})")).kind, FaultKind::Tolerance);
}

#[test]
fn work_that_is_too_large_together_is_refused_before_it_starts() {
    let fault = refusal(
        "scene:add_particles('Drop', { count = 1000, lifetime = 1 })\nscene:add_clip('Flow', { duration = 200 })",
    );
    assert_eq!(fault.kind, FaultKind::Limit);
    assert_fault(&fault, 2, &["GiB of memory", "particles"]);
}

#[test]
fn keys_that_stretch_an_imported_clip_are_a_warning() {
    let idle = format!("{BOX} scene:add_clip('Idle'):key(box.position.x, {{ {{ 0, 0 }}, {{ 1, 1 }} }})");
    let keyed =
        |end: u32| format!("scene:clip('Idle'):key(scene:node('Box').euler.y, {{ {{ 0, 0 }}, {{ {end}, 40 }} }})");
    assert_fault(&on_output_of(&idle, &keyed(30)).bake().report.warnings[0], 1, &["from 1 s to 30 s", "not frames"]);
    assert!(on_output_of(&idle, &keyed(2)).bake().report.warnings.is_empty());
}
