//! Clips from other files, on the example character.

use glam::DVec3;
use rigbake_host::Contents;

use crate::support::{Script, assert_fault, assert_near, on_character, options, try_on_character, try_run};

const STROLL: &str = include_str!("../../../../assets/stroll.bvh");

fn with_motion(motion: &str, body: &str) -> Script {
    try_on_character(body, &[("mocap/stroll.bvh", motion.as_bytes())]).unwrap()
}

/// The stroll with every joint called by its number.
fn with_no_names() -> String {
    let lines = STROLL.lines().enumerate().map(|(number, line)| match line.split_whitespace().next() {
        Some(word @ ("ROOT" | "JOINT")) => format!("{word} n{number}\n"),
        _ => format!("{line}\n"),
    });
    lines.collect()
}

#[test]
fn limbs_keep_their_directions_and_feet_stay_planted_with_or_without_names() {
    let source = try_run("scene = rig.load('stroll.bvh')", &[("stroll.bvh", STROLL.as_bytes())], &options()).unwrap();
    let y_up = |vector: DVec3| DVec3::new(vector.x, vector.z, -vector.y);
    let bone = |script: &Script, [from, to]: [&str; 2], time| script.position(to, time) - script.position(from, time);
    for motion in [STROLL.to_owned(), with_no_names()] {
        let script = with_motion(&motion, "assert(scene:import_clips('mocap/*.BVH')[1].name == 'stroll')");
        for time in (0..=60).map(|frame| f64::from(frame) / 30.0) {
            for (theirs, ours, most_degrees) in [
                (["LeftArm", "LeftForeArm"], ["upper_arm_left", "forearm_left"], 0.5),
                (["RightForeArm", "RightHand"], ["forearm_right", "hand_right"], 0.5),
                (["LeftUpLeg", "LeftLeg"], ["thigh_left", "shin_left"], 8.0),
            ] {
                let degrees = y_up(bone(&source, theirs, time)).angle_between(bone(&script, ours, time)).to_degrees();
                assert!(degrees < most_degrees, "{ours:?} is {degrees}° off at {time} s");
            }
        }
        // The left foot is planted from 1 s to 1.6 s, and the cub's toe rests 0.05 above the floor.
        let planted = script.position("toe_left", 1.1);
        assert!((planted.y - 0.05).abs() < 0.005, "{planted}");
        [1.2, 1.3, 1.4, 1.5].into_iter().for_each(|time| assert_near(script.position("toe_left", time), planted, 1e-4));
        // The person goes 200 with legs of 86, and the cub's legs are 0.467 long.
        assert_near(
            script.position("hips", 2.0) - script.position("hips", 0.0),
            [0.0, 0.0, 200.0 * 0.467 / 86.0],
            0.06,
        );
        script.bake();
    }
}

#[test]
fn the_same_skeleton_is_copied_with_its_events() {
    let (clips, _) = on_character("scene:clip('Walk'):add_event(0.5, 'step')").written(Contents::ClipsOnly);
    let body = "local clips = scene:import_clips({ 'clips.gltf' }, { clips = '^W' }) assert(#clips == 1 and clips[1].name == 'Walk_2')";
    let script = try_on_character(body, &[("clips.gltf", clips.to_string().as_bytes())]).unwrap();
    let keys = |clip: usize| {
        script.0.rig.scene().clips[clip]
            .channels
            .iter()
            .map(|it| (&it.target, &it.times, &it.values))
            .collect::<Vec<_>>()
    };
    assert!(keys(1) == keys(2));
    assert_eq!(script.written(Contents::Model).0["animations"][2]["extras"]["events"][0]["name"], "step");
}

#[test]
fn a_map_goes_over_the_pairs_that_are_found_and_a_name_replaces_a_clip() {
    let script = with_motion(
        STROLL,
        "scene:import_clips('mocap/stroll.bvh', { name = 'Walk', fps = 10, map = { LeftForeArm = false } })",
    );
    let (clips, forearm) = (script.0.rig.clips(), script.node("forearm_left"));
    assert_eq!((clips.len(), &*clips[1].label, clips[1].frame_count()), (2, "Walk", 21));
    assert!(script.pose(0.0).local(forearm).rotation.abs_diff_eq(script.pose(0.5).local(forearm).rotation, 1e-6));
}

#[test]
fn a_humanoid_is_found_and_can_be_corrected() {
    on_character(
        "local body = scene:humanoid()
        assert(body.hips.name == 'hips' and body.left_upper_leg.name == 'thigh_left' and body.right_toes.name == 'toe_right')
        assert(scene:humanoid({ neck = false, left_hand = 'tail_4' }).neck == nil and scene:humanoid().left_hand.name == 'tail_4')",
    );
    assert_fault(&try_on_character("scene:humanoid({ left_fot = false })", &[]).err().unwrap(), 1, &["left_foot"]);
    assert_fault(&try_on_character("rig.scene():humanoid()", &[]).err().unwrap(), 1, &["no humanoid"]);
}

#[test]
fn bad_motion_is_an_error_with_the_file_and_the_place() {
    let stick =
        "HIERARCHY ROOT stem { OFFSET 0 0 0 CHANNELS 1 Xrotation JOINT leaf { OFFSET 0 1 0 CHANNELS 1 Xrotation } }
        MOTION Frames: 2 Frame Time: 0.1\n0 0\n9 9\n";
    let short_row = STROLL.replacen(" 0 0 0\n", " 0\n", 200).replace("OFFSET 0\n", "OFFSET 0 0 0\n");
    for (file, options, words) in [
        (&STROLL[..STROLL.len() - 900], "", &["m.bvh, at line"][..]),
        (&short_row, "", &["m.bvh, at line"]),
        ("{ \"asset\": { \"version\": \"2.0\" } }", "", &["m.bvh has no motion"]),
        ("Kaydara FBX Binary  \0\x1a\0", "", &["m.bvh", "FBX"]),
        (stick, "", &["cannot be matched", "thigh_left", "map = {", "[\"leaf\"] = false"]),
        (STROLL, "map = { LeftFot = 'foot_left' }", &["\"LeftFot\"", "LeftFoot"]),
        (STROLL, "clips = 'Run'", &["no take matches"]),
    ] {
        let result =
            try_on_character(&format!("\nscene:import_clips('m.bvh', {{ {options} }})"), &[("m.bvh", file.as_bytes())]);
        assert_fault(&result.err().unwrap_or_else(|| panic!("{words:?}")), 2, words);
    }
    assert_fault(&try_on_character("scene:import_clips('none/*.fbx')", &[]).err().unwrap(), 1, &["no file matches"]);
}

#[test]
fn an_fbx_arrives_in_metres_with_y_up_and_says_which_texture_is_missing() {
    // A triangle, in centimetres with z up, that rises by 200 in a second.
    let fbx = r#"; FBX 7.4.0 project file
        FBXHeaderExtension: { FBXVersion: 7400 }
        GlobalSettings: { Properties70: {
            P: "UpAxis", "int", "Integer", "", 2
            P: "UpAxisSign", "int", "Integer", "", 1
            P: "FrontAxis", "int", "Integer", "", 1
            P: "FrontAxisSign", "int", "Integer", "", -1
            P: "CoordAxis", "int", "Integer", "", 0
            P: "CoordAxisSign", "int", "Integer", "", 1
            P: "UnitScaleFactor", "double", "Number", "", 1 } }
        Objects: {
            Geometry: 1, "Geometry::Sail", "Mesh" { Vertices: *9 { a: 0,0,0,100,0,0,0,0,300 } PolygonVertexIndex: *3 { a: 0,1,-3 } }
            Model: 2, "Model::Sail", "Mesh" { }
            Material: 3, "Material::Canvas", "" { ShadingModel: "phong" }
            Texture: 4, "Texture::Canvas", "" { RelativeFilename: "maps\canvas.png" }
            AnimationStack: 5, "AnimStack::Take 001", "" { }
            AnimationLayer: 6, "AnimLayer::Base", "" { }
            AnimationCurveNode: 7, "AnimCurveNode::T", "" { }
            AnimationCurve: 8, "AnimCurve::", "" { KeyTime: *2 { a: 0,46186158000 } KeyValueFloat: *2 { a: 0,200 }
                KeyAttrFlags: *1 { a: 4 } KeyAttrDataFloat: *4 { a: 0,0,0,0 } KeyAttrRefCount: *1 { a: 2 } } }
        Connections: {
            C: "OO", 2, 0
            C: "OO", 1, 2
            C: "OO", 3, 2
            C: "OP", 4, 3, "DiffuseColor"
            C: "OO", 6, 5
            C: "OO", 7, 6
            C: "OP", 7, 2, "Lcl Translation"
            C: "OP", 8, 7, "d|Z" }"#;
    let mut png = std::io::Cursor::new(Vec::new());
    image::RgbImage::new(1, 1).write_to(&mut png, image::ImageFormat::Png).unwrap();
    for (image, is_found) in [(&png.get_ref()[..], true), (b"a secret", false)] {
        let script =
            try_run("scene = rig.load('sail')", &[("sail", fbx.as_bytes()), ("maps/canvas.png", image)], &options())
                .unwrap();
        let top = script.vertices("Sail", 0.5).positions.into_iter().reduce(glam::Vec3::max).unwrap();
        assert_near(top, [1.0, 4.0, 0.0], 1e-5);
        assert_eq!(script.0.rig.scene().images.len(), usize::from(is_found));
        assert_eq!(script.0.document.warnings().iter().any(|warning| warning.contains("canvas.png")), !is_found);
        script.bake();
    }
}

#[test]
fn an_fbx_keeps_dots_in_shape_names_and_loses_its_viewports() {
    let fbx = r#"; FBX 7.4.0 project file
        FBXHeaderExtension: { FBXVersion: 7400 }
        Objects: {
            Model: 10, "Model::Producer Top", "Camera" { }
            NodeAttribute: 11, "NodeAttribute::", "Camera" { }
            Geometry: 1, "Geometry::Face", "Mesh" { Vertices: *9 { a: 0,0,0,1,0,0,0,1,0 } PolygonVertexIndex: *3 { a: 0,1,-3 } }
            Model: 2, "Model::Face", "Mesh" { }
            Deformer: 3, "Deformer::shapes", "BlendShape" { }
            Deformer: 4, "SubDeformer::shapes.Smile.L", "BlendShapeChannel" { FullWeights: *1 { a: 100 } }
            Geometry: 5, "Geometry::Smile", "Shape" { Indexes: *1 { a: 0 } Vertices: *3 { a: 0,0,1 } } }
        Connections: {
            C: "OO", 10, 0
            C: "OO", 11, 10
            C: "OO", 2, 0
            C: "OO", 1, 2
            C: "OO", 3, 1
            C: "OO", 4, 3
            C: "OO", 5, 4 }"#;
    let load = |text: &str| try_run("scene = rig.load('face.fbx')", &[("face.fbx", text.as_bytes())], &options());
    let script = load(fbx).unwrap();
    let scene = script.0.rig.scene();
    assert_eq!((scene.nodes.len(), scene.nodes[0].mesh), (1, Some(0)));
    assert_eq!(scene.meshes[0].target_names, ["Smile.L"]);
    let Err(fault) = load(&fbx[..fbx.len() - 2]) else { panic!("a file that is cut short was read") };
    assert!(fault.to_string().contains("line 18"), "{fault}");
}

#[test]
fn legs_with_no_knees_stand_on_the_floor() {
    let body = "local roles = {}
        for _, role in { 'lower_leg', 'foot', 'toes' } do roles['left_' .. role], roles['right_' .. role] = false, false end
        scene:humanoid(roles)
        scene:import_clips('mocap/stroll.bvh')";
    let script = with_motion(STROLL, body);
    let scene = script.0.rig.scene();
    let skinned = scene.node_label(scene.nodes.iter().position(|node| node.skin.is_some()).unwrap());
    let floor = scene.rest_bounds().unwrap().min.y;
    for time in (0..=60).map(|frame| f64::from(frame) / 30.0) {
        let lowest = script.vertices(&skinned, time).positions.into_iter().reduce(glam::Vec3::min).unwrap();
        assert!((f64::from(lowest.y) - floor).abs() < 0.01, "{lowest} at {time} s");
    }
}
