use glam::{DVec3, Vec4};
use rigbake_bake::Baked;
use rigbake_scene::{Channel, Interpolation, Target};

use crate::support::{assert_near, channel, on_output_of, run};

const BOX: &str = "local box = scene:add_mesh('Box', rig.shapes.box())\n";
const CHAIN: &str = "local clip, joint = scene:add_clip('C', { duration = 3 }), nil
    for i = 1, 6 do
      joint = scene:add_mesh('J' .. i, rig.shapes.box(), { parent = joint, position = { 0, 1, 0 } })
      clip:drive(joint.euler.z, function(t) return 4 * math.sin(2 * t + i) end)
    end\n";

fn played<const WIDTH: usize>(channel: &Channel, time: f64) -> [f64; WIDTH] {
    let mut value = [0.0; WIDTH];
    channel.sample(time, &mut value);
    value
}

fn targets(baked: &Baked, clip: usize) -> Vec<Target> {
    baked.scene.clips[clip].channels.iter().map(|channel| channel.target.clone()).collect()
}

#[test]
fn keys_leave_the_samples_to_reach_farther_but_the_ends_stay_exact() {
    let baked = run(&format!(
        "{BOX} scene:bake_options({{ tolerance = 0.01 }})
        scene:add_clip('C', {{ duration = 4, fps = 120 }}):drive(box.position.x, function(t) return t * t end)"
    ))
    .bake();
    // A chord of t² strays by a quarter of its span squared, so keys on the curve need 21 and the best need 16.
    let position = channel(&baked, 0, Target::Translation(0));
    assert!(position.times.len() <= 17, "{position:?}");
    assert_eq!([0.0, 4.0].map(|time| played::<3>(position, time)[0]), [0.0, 16.0]);
}

#[test]
fn tracks_with_no_keys_to_save_leave_the_tolerance_to_the_one_that_has() {
    let keys_under = |parents: usize| {
        let script = run(&format!(
            "scene:bake_options({{ tolerance = 0.002 }})
            local clip, joint = scene:add_clip('C', {{ duration = 4, fps = 60 }}), nil
            for i = 1, {parents} do
              joint = scene:add_node('J' .. i, {{ parent = joint }})
              clip:drive(joint.position.y, function(t) return t end)
            end
            clip:drive(scene:add_mesh('Box', rig.shapes.box(), {{ parent = joint }}).position.x, math.sin)"
        ));
        channel(&script.bake(), 0, Target::Translation(parents)).times.len()
    };
    assert!(keys_under(15) <= keys_under(0) + 1);
}

#[test]
fn optimize_spends_the_slack_and_fits_equal_clips_alike() {
    let script =
        run(&format!("{CHAIN} scene:add_clip('D', {{ base = clip }}) scene:bake_options({{ optimize = true }})"));
    let baked = script.bake();
    assert!(baked.report.clips[0].keys < run(CHAIN).bake().report.clips[0].keys);
    assert!(baked.report.error > 0.95 * baked.report.tolerance);
    // The two clips are the same motion, fitted side by side.
    assert_eq!(baked.scene.clips[0].channels, baked.scene.clips[1].channels);
}

#[test]
fn optimize_drops_what_rests_in_every_clip_and_nothing_else() {
    let source = format!(
        "{BOX} scene:bake_options({{ tolerance = 1e-6 }})
        scene:add_clip('A', {{ duration = 1 }}):drive(box.position.x, function(t) return t end):drive(box.scale.x, 1.00001)
        scene:add_clip('B', {{ duration = 2 }}):drive(box.euler.y, 0.0001)"
    );
    assert_eq!(targets(&on_output_of(&source, "").bake(), 0).len(), 3);
    let baked = on_output_of(&source, "scene:bake_options({ optimize = true })").bake();
    for (clip, duration) in [(0, 1.0), (1, 2.0)] {
        assert_eq!(targets(&baked, clip), [Target::Translation(0)]);
        assert_eq!(baked.scene.clips[clip].duration(), duration);
    }
}

#[test]
fn a_clip_that_only_rests_keeps_a_channel_and_its_length() {
    let baked = run(&format!(
        "{BOX} scene:bake_options({{ optimize = true }}) scene:add_clip('A', {{ duration = 2 }}):drive(box.scale.x, 1.00001)"
    ))
    .bake();
    assert_eq!((targets(&baked, 0), baked.scene.clips[0].duration()), (vec![Target::Translation(0)], 2.0));
}

#[test]
fn optimize_gives_nearly_equal_constants_the_same_bits() {
    let source = format!(
        "{BOX} for i, angle in ipairs({{ 30, 30.0001, 31 }}) do
          scene:add_clip('C' .. i, {{ duration = 1 }}):drive(box.euler.y, angle):drive(box.position.x, function(t) return t end)
        end"
    );
    let baked = on_output_of(&source, "scene:bake_options({ optimize = true })").bake();
    let [first, second, third] = [0, 1, 2].map(|clip| &channel(&baked, clip, Target::Rotation(0)).values);
    assert!(first == second && first != third);
}

#[test]
fn cubic_keys_go_only_to_engines_that_play_them_and_only_when_smaller() {
    let bake = |engine: &str| {
        run(&format!(
            "{BOX} scene:bake_options({{ engine = '{engine}' }})
            scene:add_clip('C', {{ duration = 2 }})
              :drive(box.position.x, function(t) return t * t * t end):drive(box.scale.x, function(t) return 1 + t end)"
        ))
        .bake()
    };
    for engine in ["portable", "godot", "unreal"] {
        assert_eq!(channel(&bake(engine), 0, Target::Translation(0)).interpolation, Interpolation::Linear);
    }
    let baked = bake("three");
    let position = channel(&baked, 0, Target::Translation(0));
    assert_eq!((position.interpolation, &*position.times), (Interpolation::CubicSpline, &[0.0, 2.0][..]));
    assert_near(played(position, 1.01), [1.01_f64.powi(3), 0.0, 0.0], 1e-4);
    assert_eq!(channel(&baked, 0, Target::Scale(0)).interpolation, Interpolation::Linear);
    assert!(baked.report.warnings.is_empty());
}

#[test]
fn cubic_rotations_are_unit_close_and_in_one_hemisphere() {
    let baked = run(&format!(
        "{BOX} scene:bake_options({{ engine = 'bevy' }})
        scene:add_clip('C', {{ duration = 3, fps = 60 }}):drive(box.euler.y, function(t) return 80 * t * t end)"
    ))
    .bake();
    let rotation = channel(&baked, 0, Target::Rotation(0));
    let keys: Vec<_> = rotation.values.chunks(12).map(|key| Vec4::from_slice(&key[4..])).collect();
    assert_eq!(rotation.interpolation, Interpolation::CubicSpline);
    assert!(keys.iter().all(|key| key.is_normalized()));
    assert!(keys.windows(2).all(|pair| pair[0].dot(pair[1]) >= 0.5_f32.sqrt()));
}

#[test]
fn weights_stay_within_0_and_1_between_frames_too() {
    let source =
        "scene:add_mesh('Tube', rig.shapes.cylinder({ radius = 0.5, height = 2 })):deform('taper', { factor = 0.5 })";
    for (engine, interpolation) in [("three", Interpolation::CubicSpline), ("unity", Interpolation::Linear)] {
        let body = format!(
            "scene:bake_options({{ engine = '{engine}' }})
            scene:add_clip('W', {{ duration = 4, fps = 60 }})
              :drive(scene:node('Tube'):morph(0), function(t) return math.sin(2 * t) ^ 2 end)"
        );
        let baked = on_output_of(source, &body).bake();
        let weights = channel(&baked, 1, Target::Weights(0));
        assert_eq!(weights.interpolation, interpolation);
        assert!((0..4000).all(|step| (-1e-7..=1.0 + 1e-7).contains(&played::<1>(weights, f64::from(step) / 1e3)[0])));
    }
}

#[test]
fn imported_keys_between_frames_stay_within_the_tolerance() {
    // When only frames are measured, the second rate adds too many times to each, so its channel is kept.
    for (fps, moments) in [(37, "frames"), (230, "frames"), (37, "always"), (230, "always")] {
        let source = format!(
            "{BOX} scene:bake_options({{ tolerance = 1e-5, tolerance_at = 'frames' }})
            scene:add_clip('C', {{ duration = 1, fps = {fps} }}):drive(box.position.x, function(t) return math.sin(40 * t) end)"
        );
        let script = on_output_of(
            &source,
            &format!(
                "scene:bake_options({{ optimize = true, fps = 10, tolerance = 0.05, tolerance_at = '{moments}' }})"
            ),
        );
        let (baked, original) = (script.bake(), &script.0.rig.scene().clips[0].channels[0]);
        let position = channel(&baked, 0, Target::Translation(0));
        assert_eq!(position == original, (fps, moments) == (230, "frames"));
        for time in original.times.iter().copied().map(f64::from) {
            assert_near(played(position, time), DVec3::from(played(original, time)), 0.05);
        }
    }
}
