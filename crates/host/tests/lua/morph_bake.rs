use rigbake_scene::Target;

use crate::support::{assert_fails, assert_fault, channel, run};

const TUBE: &str = "local tube = scene:add_mesh('Tube', rig.shapes.cylinder({ radius = 0.2, height = 2, around = 12, along = 40 })) \
    local amount = scene:add_avar('amount') local clip = scene:add_clip('C', { duration = 2 })\n";

#[test]
fn motion_of_known_rank_takes_that_many_targets() {
    for (deformer, drive, targets) in [
        ("'wave', { toward = '+x', amplitude = 0.02, wavelength = 2, phase = amount }", "360 * t", 3),
        ("'taper', { factor = 0.9, weight = amount }", "t / 2", 1),
        ("'taper', { factor = 0.9, weight = amount }", "t - 1", 2),
        ("'twist', { angle = 40 }", "0", 1),
        ("'twist', { angle = amount }", "0", 0),
    ] {
        let baked =
            run(&format!("{TUBE} tube:deform({deformer}) clip:drive(amount, function(t) return {drive} end)")).bake();
        // One that never changes shows with no clip playing.
        let default = if deformer.contains("amount") { 0.0 } else { 1.0 };
        assert_eq!(baked.scene.meshes[0].weights, vec![default; targets], "{deformer}");
    }
}

#[test]
fn weights_stay_within_zero_and_one_and_rest_clips_are_all_zero() {
    let script = run(&format!(
        "{TUBE} tube:deform('bend', {{ toward = '+z', angle = amount }}) clip:drive(amount, function(t) return 90 * math.sin(3 * t) end)
        scene:add_clip('Rest', {{ duration = 1 }})"
    ));
    let baked = script.bake();
    assert!(channel(&baked, 0, Target::Weights(0)).values.iter().all(|weight| (0.0..=1.0).contains(weight)));
    assert!(channel(&baked, 1, Target::Weights(0)).values.iter().all(|weight| *weight == 0.0));
    let mesh = &baked.report.meshes[0];
    assert!(mesh.targets <= 8 && mesh.normal_degrees <= 3.0 && mesh.error > 0.0, "{mesh:?}");
}

#[test]
fn what_a_mask_leaves_out_is_exactly_zero_in_every_target() {
    let baked = run(&format!(
        "{TUBE} tube:deform('twist', {{ angle = amount, mask = {{ center = {{ 0, 2, 0 }}, radius = 0.2, falloff = 0.4 }} }})
        clip:key(amount, {{ {{ 0, 0 }}, {{ 2, 30 }} }})"
    ))
    .bake();
    let primitive = &baked.scene.meshes[0].primitives[0];
    for offsets in primitive.targets.iter().flat_map(|target| target.values()) {
        let mut low =
            primitive.positions().iter().zip(offsets.vectors().unwrap()).filter(|(position, _)| position.y < 1.0);
        assert!(low.all(|(_, offset)| *offset == glam::Vec3::ZERO));
    }
    assert!(primitive.targets[0].contains_key("NORMAL"));
}

#[test]
fn held_shapes_are_steps() {
    let baked = run(&format!(
        "{TUBE} tube:deform('twist', {{ angle = amount }}) clip:key(amount, {{ {{ 0, 10 }}, {{ 1, 50 }} }}, {{ curve = 'step' }})"
    ))
    .bake();
    let weights = channel(&baked, 0, Target::Weights(0));
    assert_eq!((weights.interpolation, &*weights.times), (rigbake_scene::Interpolation::Step, &[0.0, 1.0, 2.0][..]));
}

#[test]
fn too_few_targets_fail_with_the_error_reached_and_the_ways_out() {
    let body = format!(
        "{TUBE} tube:deform('twist', {{ angle = amount }}):bake_as('morph', {{ max_targets = 2 }})
        clip:key(amount, {{ {{ 0, -360 }}, {{ 2, 360 }} }})"
    );
    assert_fails(&body, 2, &["cannot be baked within", "the error is", "frame", "--tolerance", "raise `max_targets`"]);
}

#[test]
fn a_coarse_mesh_gets_a_warning() {
    let bent = |along: usize| {
        run(&format!(
            "\nscene:add_mesh('M', rig.shapes.cylinder({{ radius = 0.1, along = {along} }})):deform('bend', {{ toward = '+z', angle = 90 }})"
        ))
    };
    assert_fault(&bent(1).bake().report.warnings[0], 2, &["too coarse", "subdivide"]);
    assert_eq!(bent(12).bake().report.warnings, []);
}

#[test]
fn any_number_of_threads_gives_the_same_targets() {
    let script = run(&format!(
        "{TUBE} tube:deform('twist', {{ angle = amount }}) clip:key(amount, {{ {{ 0, -90 }}, {{ 2, 200 }} }})"
    ));
    let with = |threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| script.try_bake().unwrap().scene)
    };
    assert!(with(1) == with(3));
}
