//! Skeletons of awkward builds.

use glam::{DQuat, DVec3};
use rigbake_math::Trs;
use rigbake_scene::{Channel, Clip, Hierarchy, Interpolation, Node, Posture, Scene, Target};

use super::{Performer, Retargeter};
use crate::Humanoid;

/// Name, parent and world position. A name with `*` is made for both sides. The collarbones start on the midline and are
/// longer than the forearms, and the neck has two joints, as in CMU's captures.
const PERSON: [(&str, &str, [f64; 3]); 15] = [
    ("Pelvis", "", [0.0, 0.95, 0.0]),
    ("Spine", "Pelvis", [0.0, 1.05, 0.0]),
    ("Chest", "Spine", [0.0, 1.35, 0.0]),
    ("Neck", "Chest", [0.0, 1.45, 0.0]),
    ("Neck1", "Neck", [0.0, 1.53, 0.0]),
    ("Head", "Neck1", [0.0, 1.61, 0.0]),
    ("Head_end", "Head", [0.0, 1.7, 0.0]),
    ("*Collar", "Chest", [0.0, 1.35, 0.0]),
    ("*UpperArm", "*Collar", [0.21, 1.42, 0.0]),
    ("*Forearm", "*UpperArm", [0.49, 1.42, 0.0]),
    ("*Hand", "*Forearm", [0.68, 1.42, 0.0]),
    ("*Thigh", "Pelvis", [0.1, 0.95, 0.0]),
    ("*Shin", "*Thigh", [0.1, 0.5, 0.01]),
    ("*Foot", "*Shin", [0.1, 0.08, 0.0]),
    ("*Toe", "*Foot", [0.1, 0.0, 0.14]),
];

fn node(scene: &Scene, name: &str) -> Option<usize> {
    scene.nodes.iter().position(|node| node.name.as_deref() == Some(name))
}

/// `parents` hangs joints from others than usual.
fn person(size: f64, parents: &[(&str, &str)]) -> Scene {
    let mut scene = Scene::default();
    for (name, parent, [x, y, z]) in PERSON {
        let parent = parents.iter().find(|(child, _)| *child == name).map_or(parent, |(_, parent)| parent);
        for (side, sign) in [("Right", -1.0), ("Left", 1.0)].into_iter().take(1 + usize::from(name.contains('*'))) {
            let parent = node(&scene, &parent.replace('*', side));
            let origin = parent.map_or(DVec3::ZERO, |parent| scene.rest_world(parent).translation);
            let rest = Trs { translation: DVec3::new(sign * x, y, z) * size - origin, ..Trs::IDENTITY };
            scene.nodes.push(Node { name: Some(name.replace('*', side)), parent, rest, ..Node::default() });
        }
    }
    scene
}

/// Where a joint of `target` is, at the end of a second in which a person turns some joints about x.
fn after_turning(target: &Scene, turns: &[(&str, f64)]) -> impl Fn(&str) -> DVec3 {
    let mut source = person(1.0, &[]);
    let channels = turns.iter().map(|&(name, radians)| Channel {
        target: Target::Rotation(node(&source, name).unwrap()),
        interpolation: Interpolation::Linear,
        times: [0.0, 1.0].into(),
        values: [0.0, radians].into_iter().flat_map(|it| DQuat::from_rotation_x(it).as_quat().to_array()).collect(),
        source: None,
    });
    source.clips = vec![Clip { channels: channels.collect(), ..Clip::default() }];
    let retargeter = Retargeter::new(Performer::new(&source), Performer::new(target), &[]).unwrap();
    let (clip, hierarchy) = (retargeter.clip(&source.clips[0], 30.0, true).clip, Hierarchy::new(&target.nodes));
    let mut posture = Posture::at_rest(target, &hierarchy);
    posture.play(target, &hierarchy, &clip.channels, 1.0);
    let worlds = posture.worlds.clone();
    move |name| worlds[node(target, name).unwrap()].translation
}

#[test]
fn shape_finds_what_names_do() {
    for parents in [&[][..], &[("*Thigh", "Spine")]] {
        for yaw in [0.0, 1.6, 3.1] {
            let mut scene = person(1.0, parents);
            scene.nodes[0].rest.rotation = DQuat::from_rotation_y(yaw);
            let roles = |scene: &Scene| Humanoid::find(scene, &[]).unwrap().joints().collect::<Vec<_>>();
            let named = roles(&scene);
            scene.nodes.iter_mut().for_each(|node| node.name = None);
            assert_eq!(roles(&scene), named);
        }
    }
}

#[test]
fn a_bipeds_thighs_and_collarbones_stay_in_their_sockets() {
    let turns = [("Spine", 0.8), ("Neck", -0.6)];
    let (usual, biped) = (person(2.0, &[]), person(2.0, &[("*Thigh", "Spine"), ("*Collar", "Neck")]));
    let (usual, biped) = (after_turning(&usual, &turns), after_turning(&biped, &turns));
    for joint in ["Pelvis", "LeftThigh", "RightToe", "Head", "LeftHand"] {
        assert!(usual(joint).distance(biped(joint)) < 1e-4, "{joint}: {} and {}", usual(joint), biped(joint));
    }
}

#[test]
fn a_foot_that_hangs_from_the_root_follows_its_shin() {
    let mut loose = person(2.0, &[("*Foot", "")]);
    let joints = (0..loose.nodes.len()).collect();
    loose.skins.push(rigbake_scene::Skin { name: None, joints, inverse_binds: None });
    let position = after_turning(&loose, &[("LeftThigh", -std::f64::consts::FRAC_PI_2)]);
    assert!((position("LeftFoot") - position("LeftThigh")).distance(DVec3::Z * 1.74) < 1e-2);
    assert!(position("RightToe").y.abs() < 1e-4);
}

#[test]
fn a_character_that_rests_with_one_heel_up_stands_on_both_feet() {
    let mut striding = person(2.0, &[]);
    let thigh = node(&striding, "RightThigh").unwrap();
    striding.nodes[thigh].rest.translation.y += 0.05;
    let position = after_turning(&striding, &[("Neck", 0.1)]);
    assert!(position("LeftToe").y.abs() < 1e-4 && position("RightToe").y.abs() < 1e-4, "{}", position("RightToe"));
}
