//! Deformed meshes under Godot's and PlayCanvas's own ways with morph targets, each stated here anew.

use glam::Vec3;
use rigbake_bake::{Baked, Engine, MeshInEngine};
use rigbake_scene::{Hierarchy, Posture};

use crate::support::{Script, run};

const TUBE: &str = "local tube = scene:add_mesh('Tube', rig.shapes.cylinder({ radius = 0.2, height = 2, around = 12, along = 40 })) \
    local clip = scene:add_clip('C', { duration = 1 }) local function swing(by, rate) return function(t) return by * math.sin(rate * t) end end\n";
const WRITHE: &str =
    "tube:deform('twist', { angle = swing(150, 6) }):deform('bend', { toward = '+z', angle = swing(80, 9) })";

/// From a vertex's base and a target's offset, the offset that the engine blends.
type Store = fn(Vec3, Vec3) -> Vec3;
const EXACT: Store = |_, offset| offset;
const UNIT: Store = |base, offset| (base + offset).normalize() - base;
const HALF: Store = |_, offset| {
    offset.map(|lane| {
        let step = (lane.abs().log2().floor().max(-14.0) - 10.0).exp2();
        (lane / step).round() * step
    })
};

fn bake_for(engine: Engine, body: &str) -> (Script, Baked) {
    let mut script = run(&format!("{TUBE} {body}"));
    script.0.settings.engine = Some(engine);
    let baked = script.bake();
    (script, baked)
}

fn blend(baked: &Baked, name: &str, weights: &[f64], store: Store) -> Vec<Vec3> {
    let primitive = &baked.scene.meshes[0].primitives[0];
    let vertex = |(vertex, &base): (usize, &Vec3)| {
        let offsets = primitive.targets.iter().map(|target| store(base, target[name].vectors().unwrap()[vertex]));
        base + offsets.zip(weights).map(|(offset, &weight)| offset * weight as f32).sum::<Vec3>()
    };
    primitive.attributes[name].vectors().unwrap().iter().enumerate().map(vertex).collect()
}

/// The worst position as a multiple of the tolerance, and the worst normal in degrees, over all frames.
fn play((script, baked): &(Script, Baked), positions: Store, normals: Store) -> (f64, f64) {
    let hierarchy = Hierarchy::new(&baked.scene.nodes);
    let (mut posture, mut distance, mut angle) = (Posture::at_rest(&baked.scene, &hierarchy), 0.0_f32, 0.0_f32);
    for time in (0..=30).map(|frame| f64::from(frame) / 30.0) {
        posture.play(&baked.scene, &hierarchy, &baked.scene.clips[0].channels, time);
        let (exact, weights) = (script.vertices("Tube", time), &posture.weights[0]);
        for (played, exact) in blend(baked, "POSITION", weights, positions).into_iter().zip(exact.positions) {
            distance = distance.max(played.distance(exact));
        }
        for (played, exact) in blend(baked, "NORMAL", weights, normals).into_iter().zip(exact.normals) {
            angle = angle.max(played.angle_between(exact));
        }
    }
    (f64::from(distance) / baked.report.tolerance, angle.to_degrees().into())
}

fn reported(baked: &Baked, engine: Engine) -> MeshInEngine {
    *baked.report.meshes[0].engines.iter().find(|it| it.engine == engine).unwrap()
}

#[test]
fn normals_hold_in_godot_under_its_profile_and_in_other_engines_too() {
    let godot = bake_for(Engine::Godot, WRITHE);
    let (multiple, degrees) = play(&godot, EXACT, UNIT);
    assert!(multiple <= 1.0 && degrees <= 5.0, "{multiple}, {degrees}");
    assert!(play(&godot, EXACT, EXACT).1 <= 5.0);
    let mesh = &godot.1.report.meshes[0];
    assert!((mesh.normal_degrees - degrees).abs() < 0.1, "{degrees} but {mesh:?}");
    assert_eq!([mesh.targets, godot.1.scene.meshes[0].target_names.len()], [godot.1.scene.meshes[0].weights.len(); 2]);
}

#[test]
fn portable_targets_stay_plain_and_the_report_says_what_godot_shows() {
    let portable = bake_for(Engine::Portable, WRITHE);
    let (shown, forecast) = (play(&portable, EXACT, UNIT).1, reported(&portable.1, Engine::Godot).normal_degrees);
    assert!(shown > 45.0 && (0.7 * shown..shown + 0.1).contains(&forecast), "{forecast} for {shown}");
    assert!(reported(&portable.1, Engine::Three).normal_degrees <= 3.0 && portable.1.report.warnings.is_empty());
}

#[test]
fn targets_that_godot_plays_well_are_not_split() {
    let body = "tube:deform('twist', { angle = function(t) return 10 * t end })";
    let [portable, godot] = [Engine::Portable, Engine::Godot].map(|engine| bake_for(engine, body));
    assert_eq!(portable.1.scene.meshes, godot.1.scene.meshes);
}

#[test]
fn split_targets_leave_masked_vertices_and_resting_clips_at_zero() {
    let (_, baked) = bake_for(
        Engine::Godot,
        "local angle = scene:add_avar('angle') clip:drive(angle, swing(170, 6)) scene:add_clip('Rest', { duration = 1 })
        tube:deform('twist', { angle = angle, mask = { center = { 0, 2, 0 }, radius = 0.4, falloff = 0.4 } })",
    );
    let weights = |clip: usize| baked.scene.clips[clip].channels.iter().flat_map(|channel| channel.values.iter());
    assert!(weights(0).any(|weight| *weight < 0.0), "nothing was split");
    assert!(weights(1).all(|weight| *weight == 0.0));
    let primitive = &baked.scene.meshes[0].primitives[0];
    for offsets in primitive.targets.iter().flat_map(|target| target.values()) {
        let mut vertices = primitive.positions().iter().zip(offsets.vectors().unwrap());
        assert!(vertices.all(|(position, offset)| position.y > 1.0 || *offset == Vec3::ZERO));
    }
}

#[test]
fn with_no_room_to_split_the_bake_reports_and_does_not_warn() {
    let plain = bake_for(Engine::Three, WRITHE).1.report.meshes[0].targets;
    let godot = bake_for(Engine::Godot, &format!("{WRITHE}:bake_as('morph', {{ max_targets = {plain} }})"));
    let (mesh, shown) = (&godot.1.report.meshes[0], play(&godot, EXACT, UNIT).1);
    assert!(mesh.targets == plain && shown > 45.0 && (mesh.normal_degrees - shown).abs() < 0.5, "{shown}, {mesh:?}");
    assert!(godot.1.report.warnings.is_empty());
}

#[test]
fn positions_hold_as_half_floats_under_the_playcanvas_profile() {
    let [portable, playcanvas] = [Engine::Portable, Engine::PlayCanvas].map(|engine| {
        let mut script = run(&format!("{TUBE} {WRITHE}"));
        script.0.settings.engine = Some(engine);
        script.0.settings.tolerance = Some("0.02%".parse().unwrap());
        let baked = script.bake();
        (script, baked)
    });
    let (plain, forecast) = (play(&portable, HALF, HALF).0, reported(&portable.1, Engine::PlayCanvas).error);
    let forecast = forecast / portable.1.report.tolerance;
    assert!(plain > 1.5 && (0.7 * plain..plain + 0.01).contains(&forecast), "{forecast} for {plain}");
    let (multiple, degrees) = play(&playcanvas, HALF, HALF);
    assert!(multiple <= 1.0 && degrees <= 3.1, "{multiple}, {degrees}");
    assert!(
        (reported(&playcanvas.1, Engine::PlayCanvas).error / playcanvas.1.report.tolerance - multiple).abs() < 0.01
    );
}
