use std::collections::HashMap;

use rigbake_bake::Baked;
use rigbake_scene::{Hierarchy, Interpolation, Posture, Scene, Target, Vertices};

use crate::support::{Script, assert_fails, channel, run};

const TUBE: &str = "local tube = scene:add_mesh('Tube', rig.shapes.cylinder({ radius = 0.2, height = 2, around = 8, along = 20 })) \
    local amount = scene:add_avar('amount') local clip = scene:add_clip('C', { duration = 1 })\n";
const BEND: &str = "tube:deform('bend', { toward = '+z', angle = amount }) \
    clip:drive(amount, function(t) return 80 * math.sin(6 * t) end)";

fn at_rest(scene: &Scene, node: usize) -> Vertices {
    let mut vertices = Vertices::default();
    Posture::at_rest(scene, &Hierarchy::new(&scene.nodes)).vertices(scene, node, &mut vertices);
    vertices
}

/// Bakes, and checks what holds for every fitted skin on "Tube".
#[track_caller]
fn bake(script: &Script) -> Baked {
    let (baked, node, source) = (script.bake(), script.node("Tube"), script.0.rig.scene());
    let scene = &baked.scene;
    assert!(baked.report.warnings.is_empty(), "{:?}", baked.report.warnings);
    for (before, after) in at_rest(source, node).positions.iter().zip(at_rest(scene, node).positions) {
        assert!(before.distance(after) < 1e-5, "{before} rests at {after}");
    }
    let skin = &scene.skins[scene.nodes[node].skin.unwrap()];
    let mut seen = HashMap::new();
    for primitive in &scene.meshes[scene.nodes[node].mesh.unwrap()].primitives {
        assert!(!primitive.attributes.contains_key("WEIGHTS_1"));
        for (vertex, position) in primitive.positions().iter().enumerate() {
            let [joints, weights] = ["JOINTS_0", "WEIGHTS_0"].map(|name| primitive.attributes[name].row(vertex));
            assert!(weights.iter().all(|weight| *weight >= 0.0) && (weights.iter().sum::<f32>() - 1.0).abs() < 3e-7);
            assert!(joints.iter().all(|joint| (*joint as usize) < skin.joints.len()));
            let first = seen.entry(position.to_array().map(f32::to_bits)).or_insert((joints, weights));
            assert_eq!(*first, (joints, weights));
        }
    }
    assert_eq!(scene.nodes.len() - source.nodes.len(), baked.report.meshes[0].joints);
    for (clip, joint) in
        (0..scene.clips.len()).flat_map(|clip| (source.nodes.len()..scene.nodes.len()).map(move |it| (clip, it)))
    {
        for target in [Target::Translation(joint), Target::Rotation(joint)] {
            assert_eq!(channel(&baked, clip, target).times[0], 0.0);
        }
    }
    baked
}

#[test]
fn two_rigid_parts_take_two_joints_and_no_targets() {
    let baked = bake(&run("local box = rig.shapes.box()
        local tube = scene:add_mesh('Tube', rig.shapes.merge { box, box:transformed { position = { 0, 3, 0 } } })
        rig.define_deformer('hinge', { params = { angle = { type = 'number', default = 0 } }, point = function(p, params)
            local angle = p.y > 1.5 and params.angle or -0.3 * params.angle
            return vec3(p.x * math.cos(angle) - p.y * math.sin(angle), p.x * math.sin(angle) + p.y * math.cos(angle), p.z)
        end })
        tube:deform('hinge', { angle = function(t) return 4 * t end }):bake_as('skin')
        scene:add_clip('C', { duration = 1 })"));
    let mesh = &baked.report.meshes[0];
    assert!((mesh.joints, mesh.targets) == (2, 0) && mesh.skin_error.unwrap() < 1e-4, "{mesh:?}");
}

#[test]
fn more_joints_leave_less_of_a_bend() {
    let [few, many] = [2, 8].map(|joints| {
        let script = run(&format!("{TUBE} {BEND} tube:bake_as('skin', {{ joints = {joints} }})"));
        let mesh = bake(&script).report.meshes.remove(0);
        assert!(mesh.joints <= joints && mesh.skin_rms <= mesh.skin_error && mesh.normal_degrees <= 3.0, "{mesh:?}");
        mesh.skin_rms.unwrap()
    });
    assert!(many < few / 3.0, "{few} and {many}");
}

#[test]
fn the_mesh_follows_its_node_and_a_clip_at_rest_holds_one_key() {
    let script = run(&format!(
        "{TUBE} {BEND} tube:bake_as('skin', {{ joints = 6 }}) scene:add_clip('Rest', {{ duration = 1 }})
        scene:bake_options({{ engine = 'babylon' }})
        clip:key(tube.position, {{ {{ 0, vec3(0, 0, 0) }}, {{ 1, vec3(3, 1, 0) }} }}):key(tube.euler.z, {{ {{ 0, 0 }}, {{ 1, 120 }} }})
        clip:key(tube.scale, {{ {{ 0, vec3(1, 1, 1) }}, {{ 1, vec3(2, 1, 1.5) }} }})"
    ));
    let baked = bake(&script);
    assert_eq!(*channel(&baked, 1, Target::Rotation(baked.scene.nodes.len() - 1)).values, [0.0, 0.0, 0.0, 1.0]);
}

#[test]
fn held_shapes_are_steps() {
    let baked = bake(&run(&format!(
        "{TUBE} tube:deform('bend', {{ toward = '+z', angle = amount }}):bake_as('skin', {{ joints = 3 }})
        clip:key(amount, {{ {{ 0, 10 }}, {{ 0.5, 50 }} }}, {{ curve = 'step' }})"
    )));
    assert_eq!(channel(&baked, 0, Target::Rotation(baked.scene.nodes.len() - 1)).interpolation, Interpolation::Step);
}

#[test]
fn a_skinned_mesh_keeps_its_joints_and_gains_helpers() {
    let script = run(&format!(
        "{TUBE} local root = scene:add_joint('root') local tip = scene:add_joint('tip', {{ parent = root, position = {{ 0, 1, 0 }} }})
        tube:bind({{ root, tip }}, {{ radius = 0.3 }}) clip:key(tip.euler.x, {{ {{ 0, 0 }}, {{ 1, 20 }} }})
        {BEND} tube:bake_as('skin', {{ joints = 24 }})"
    ));
    let (baked, own) = (bake(&script), ["root", "tip"].map(|name| script.node(name)));
    let joints = &baked.scene.skins[0].joints;
    assert!(joints[..2] == own && joints.len() > 2, "{:?}", baked.report.meshes);
    assert!(joints[2..].iter().all(|&helper| own.contains(&baked.scene.nodes[helper].parent.unwrap())));
}

#[test]
fn any_number_of_threads_gives_the_same_skin() {
    let script = run(&format!("{TUBE} {BEND} tube:bake_as('skin', {{ joints = 4 }})"));
    let (rig, settings) = (&script.0.rig, &script.0.settings);
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| rigbake_bake::bake(rig, settings, &rigbake_bake::Control::default()).unwrap().scene)
    });
    assert!(one == three);
}

#[test]
fn morph_and_a_mesh_that_stays_at_rest_gain_no_joints() {
    for body in [
        &format!("{BEND} tube:bake_as('morph', {{ joints = 4 }})"),
        "tube:deform('twist', { angle = amount }):bake_as('skin')",
    ] {
        let baked = run(&format!("{TUBE} {body}")).bake();
        assert!(baked.scene.skins.is_empty() && baked.report.meshes[0].skin_error.is_none());
    }
}

#[test]
fn bad_input_says_what_to_do() {
    for (call, words) in [
        ("tube:bake_as('skin', { joints = 0 })", &["joints"][..]),
        ("tube:bake_as('skin', { joints = 2.5 })", &["joints"]),
        ("tube:bake_as('skin', { joints = 1e9 })", &["joints"]),
        ("tube:bake_as('skins')", &["skin"]),
        ("tube:bake_as('skin', { joints = 1, max_targets = 0 })", &["cannot be baked", "`max_targets`", "`joints`"]),
    ] {
        assert_fails(&format!("{TUBE} {BEND} {call}"), 2, words);
    }
}
