//! Bakes for engines that do not play by glTF's rules, against each rule stated afresh.

use std::f64::consts::TAU;

use glam::{DQuat, Vec4};
use rigbake_bake::Report;
use rigbake_scene::{Attribute, Channel, Interpolation, Target};

use crate::support::{self, channel, on_output_of, run, try_run};

const BLADE: &str = "local blade = scene:add_mesh('Blade', rig.shapes.box({ size = { 2, 0.001, 0.001 } }))
    scene:add_clip('Spin', { duration = 4 }):key(blade.euler.y, { { 0, 0 }, { 4, 360 } })\n";

/// How far the blade's tip is from its steady turn, when each component of the keys is blended by itself.
fn tip_error_under_nlerp(rotation: &Channel) -> f64 {
    let segments = rotation.times.windows(2).zip(rotation.values.windows(8).step_by(4));
    let errors = segments.flat_map(|(times, keys)| {
        (0..=20).map(move |step| {
            let fraction = step as f32 / 20.0;
            let played = Vec4::from_slice(keys).lerp(Vec4::from_slice(&keys[4..]), fraction).as_dvec4().normalize();
            let exact = DQuat::from_rotation_y(f64::from(times[0] + (times[1] - times[0]) * fraction) * TAU / 4.0);
            (DQuat::from_vec4(played) * glam::DVec3::X).distance(exact * glam::DVec3::X)
        })
    });
    errors.fold(0.0, f64::max)
}

fn error_in(report: &Report, engine: &str) -> f64 {
    report.engines.iter().find(|it| it.engine == engine).unwrap().error_between_frames.unwrap()
}

#[test]
fn rotation_keys_hold_under_nlerp_where_an_engine_needs_it() {
    let bake = |engine: &str| run(&format!("{BLADE} scene:bake_options({{ engine = '{engine}' }})")).bake();
    for baked in ["portable", "playcanvas", "unity"].map(bake) {
        let rotation = channel(&baked, 0, Target::Rotation(0));
        if rotation.interpolation == Interpolation::Linear {
            assert!(tip_error_under_nlerp(rotation) <= baked.report.tolerance && rotation.times.len() < 16);
        }
        assert!(baked.report.notes.is_empty(), "{:?}", baked.report.notes);
    }
    assert!(channel(&bake("unreal"), 0, Target::Rotation(0)).times.len() <= 6);
}

#[test]
fn a_copied_rotation_stays_and_the_note_says_what_mends_it() {
    let source = format!("{BLADE} scene:bake_options({{ engine = 'unreal' }})");
    let script = on_output_of(&source, "");
    let baked = script.bake();
    let (rotation, report) = (channel(&baked, 0, Target::Rotation(0)), &baked.report);
    assert_eq!(rotation, &script.0.rig.scene().clips[0].channels[0]);
    assert!((error_in(report, "unity") / tip_error_under_nlerp(rotation) - 1.0).abs() < 0.02);
    assert!(report.warnings.is_empty() && report.notes[0].contains("--engine unity or --engine playcanvas"));

    let mended = on_output_of(&source, "scene:bake_options({ engine = 'unity' })").bake();
    assert!(tip_error_under_nlerp(channel(&mended, 0, Target::Rotation(0))) <= mended.report.tolerance);
    assert!(mended.report.notes.is_empty());
}

#[test]
fn unity_gets_no_cubic_keys_and_keeps_none() {
    let bake_for = |engine: &str| format!("scene:bake_options({{ engine = '{engine}' }}) ");
    let eased = "local box = scene:add_mesh('Box', rig.shapes.box())
        scene:add_clip('Go'):key(box.position, { { 0, { 0, 0, 0 }, ease = 'sine' }, { 2, { 2, 0, 0 } } })";
    let cubic = bake_for("three") + eased;
    assert_eq!(channel(&run(&cubic).bake(), 0, Target::Translation(0)).interpolation, Interpolation::CubicSpline);
    for script in [run(&(bake_for("unity") + eased)), on_output_of(&cubic, &bake_for("unity"))] {
        let baked = script.bake();
        assert_eq!(channel(&baked, 0, Target::Translation(0)).interpolation, Interpolation::Linear);
        assert!(baked.report.warnings.is_empty());
    }
}

#[test]
fn the_import_rate_is_the_lowest_at_which_godots_samples_hold() {
    for (cycles, rate) in [(0.2, 30.0), (0.5, 48.0), (1.0, 100.0)] {
        let baked = run(&format!(
            "scene:bake_options({{ engine = 'godot' }})
            scene:add_clip('A', {{ fps = 24, duration = 2 }}):drive(
              scene:add_mesh('Box', rig.shapes.box()).position.y,
              function(t) return math.abs(math.sin(2 * math.pi * {cycles} * t)) end)"
        ))
        .bake();
        // Halfway between two samples, Godot plays their mean.
        let error_at = |fps: f64| {
            let height = |sample: f64| {
                let mut position = [0.0; 3];
                channel(&baked, 0, Target::Translation(0)).sample(sample / fps, &mut position);
                position[1]
            };
            let samples = (0..(2.0 * fps) as u32).map(f64::from);
            let errors = samples.map(|sample| {
                height(sample).midpoint(height(sample + 1.0)) - (TAU * cycles * (sample + 0.5) / fps).sin().abs()
            });
            errors.fold(0.0, |worst, error| error.abs().max(worst))
        };
        let report = &baked.report;
        assert_eq!(report.import_fps, Some(rate));
        assert!(error_at(rate) <= report.tolerance && (rate == 30.0 || error_at(30.0) > report.tolerance));
        assert!(report.notes.is_empty(), "{:?}", report.notes);
    }
}

#[test]
fn a_corner_that_no_import_rate_can_hold_is_a_note() {
    let report = run("scene:bake_options({ engine = 'godot' })
        scene:add_clip('A'):key(scene:add_mesh('Box', rig.shapes.box()).position.y, { { 0, 3 }, { 0.5041, 0 }, { 1, 3 } })")
    .bake()
    .report;
    // The corner is about halfway between two samples, so it is cut by the speed times half their spacing.
    assert!((error_in(&report, "godot") - 6.0 / 240.0).abs() < 1e-3 && report.error <= report.tolerance);
    assert_eq!(report.import_fps, Some(120.0));
    assert!(report.warnings.is_empty() && report.notes[0].contains("Godot is off"), "{report:#?}");
}

#[test]
fn an_engine_that_reads_four_of_eight_joints_reports_its_own_error() {
    let source = run("local joints = {}
        for i = 1, 8 do joints[i] = scene:add_joint('j' .. i) end
        scene:add_mesh('Box', rig.shapes.box()):bind(joints)");
    let mut model = source.bake().scene;
    let primitive = &mut model.meshes[0].primitives[0];
    let vertices = primitive.positions().len();
    for (set, joints) in [[0.0, 1.0, 2.0, 3.0], [4.0, 5.0, 6.0, 7.0]].iter().enumerate() {
        for (name, row) in [("JOINTS", joints), ("WEIGHTS", &[0.125; 4])] {
            let like = primitive.attributes[&format!("{name}_0")].clone();
            primitive
                .attributes
                .insert(format!("{name}_{set}"), Attribute { values: row.repeat(vertices).into(), ..like });
        }
    }
    let model = rigbake_gltf::encode(&source.0.document, &model, "in.glb".as_ref()).unwrap();
    for (engine, error) in [("three", 0.125), ("babylon", 0.0)] {
        let body = format!(
            "scene:import('in.glb') scene:bake_options({{ engine = '{engine}' }})
            scene:add_clip('A'):key(scene:joint('j8').position.z, {{ {{ 0, 0 }}, {{ 1, 1 }} }})"
        );
        let report = try_run(&body, &[("in.glb", &model)], &support::options()).unwrap().try_bake().unwrap().report;
        assert!((report.error - error).abs() < 1e-5, "{report:#?}");
        assert_eq!(report.notes.iter().any(|note| note.contains("at most 4 influences")), error > 0.0);
    }
}

#[test]
fn portable_says_which_engine_shades_wrongly_and_its_flag_mends_that() {
    let bake = |engine: &str| {
        run(&format!(
            "scene:bake_options({{ engine = '{engine}' }}) scene:add_clip('A', {{ duration = 1 }})
            scene:add_mesh('Tube', rig.shapes.cylinder({{ radius = 0.2, height = 2, around = 12, along = 40 }}))
              :deform('twist', {{ axis = '+y', angle = function(t) return 150 * math.sin(6 * t) end }})"
        ))
        .bake()
        .report
    };
    let degrees = |report: &Report| report.engines.iter().find(|it| it.engine == "godot").unwrap().normal_degrees;
    let says_so = |report: &Report| report.notes.iter().any(|note| note.starts_with("Godot shades \"Tube\""));
    let (portable, godot) = (bake("portable"), bake("godot"));
    assert!(degrees(&portable) > 20.0 && says_so(&portable), "{portable:#?}");
    assert!(degrees(&godot) <= 5.0 && !says_so(&godot), "{godot:#?}");
}
