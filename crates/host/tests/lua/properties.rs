use rigbake_bake::Baked;
use rigbake_scene::{Interpolation, LightKind, Projection, Target};

use crate::support::{self, Script, assert_fails, assert_fault, assert_near, channel, run, try_run};

const FOV: &str = "/cameras/0/perspective/yfov";
const LIGHTS: &str = "/extensions/KHR_lights_punctual/lights";
const ZOOM: &str =
    "local camera = scene:add_camera('c') scene:add_clip('Zoom'):key(camera.fov, { { 0, 60 }, { 1, 30 } })";

/// Two nodes share a camera, and a material has a texture.
const SHARED: &str = r#"{ "asset": { "version": "2.0" }, "scenes": [{ "nodes": [0, 1] }],
    "nodes": [{ "name": "a", "camera": 0 }, { "name": "b", "camera": 0 }],
    "cameras": [{ "type": "perspective", "perspective": { "yfov": 1, "znear": 0.1 } }],
    "materials": [{ "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 } } }], "textures": [{}] }"#;

#[track_caller]
fn assert_plays(baked: &Baked, clip: usize, pointer: &str, time: f64, wanted: &[f64]) {
    let (channel, mut played) = (channel(baked, clip, Target::Pointer(pointer.into())), wanted.to_vec());
    assert_eq!(channel.width(), wanted.len());
    channel.sample(time, &mut played);
    assert!(played.iter().zip(wanted).all(|(a, b)| (a - b).abs() < 1e-3), "{pointer} plays {played:?}, not {wanted:?}");
}

fn on(name: &str, model: &[u8], body: &str) -> Result<Script, rigbake_rig::Fault> {
    try_run(&format!("scene = rig.load('{name}') {body}"), &[(name, model)], &support::options())
}

fn glb(script: &Script) -> Vec<u8> {
    rigbake_gltf::encode(&script.0.document, &script.bake().scene, "out.glb".as_ref()).unwrap()
}

#[test]
fn cameras_and_lights_take_their_options() {
    let scene = run("scene:add_mesh('m', rig.shapes.box { size = { 200, 300, 600 } }) scene:add_camera('plain')
        scene:add_camera('wide', { fov = 90, aspect = 2, near = 1, far = 9 }) scene:add_camera('flat', { size = 4, aspect = 1.5 })
        scene:add_light('bulb') scene:add_light('sun', { type = 'directional', color = { 1, 0.5, 0 }, intensity = 3 })
        scene:add_light('spot', { type = 'spot', range = 7, inner_angle = 10, outer_angle = 90 })")
    .bake()
    .scene;
    let planes: Vec<_> = scene.cameras.iter().map(|camera| (camera.near, camera.far.unwrap())).collect();
    assert_eq!(planes, [(7.0, 7e5), (1.0, 9.0), (7.0, 7e5)]);
    let right = 90_f64.to_radians();
    assert_eq!(
        scene.cameras[1].projection,
        Projection::Perspective { vertical_fov_radians: right, aspect_ratio: Some(2.0) }
    );
    assert_eq!(scene.cameras[2].projection, Projection::Orthographic { half_width: 3.0, half_height: 2.0 });
    let spot = LightKind::Spot { inner_radians: 10_f64.to_radians(), outer_radians: right };
    assert_eq!(
        Vec::from_iter(scene.lights.iter().map(|light| light.kind)),
        [LightKind::Point, LightKind::Directional, spot]
    );
    assert_eq!((scene.lights[1].color.y, scene.lights[1].intensity, scene.lights[2].range), (0.5, 3.0, Some(7.0)));
}

#[test]
fn each_property_reaches_its_pointer_within_its_legal_range() {
    let right = std::f64::consts::FRAC_PI_2;
    let light = |path| format!("{LIGHTS}/0/{path}");
    let cases: [(&str, &str, String, &[f64]); 17] = [
        ("lens.fov", "500", FOV.into(), &[2.0 * right]),
        ("lens.near", "-1", "/cameras/0/perspective/znear".into(), &[0.0]),
        ("lens.far", "20", "/cameras/0/perspective/zfar".into(), &[20.0]),
        ("lens.aspect", "2", "/cameras/0/perspective/aspectRatio".into(), &[2.0]),
        ("flat.near", "3", "/cameras/1/orthographic/znear".into(), &[3.0]),
        ("flat.half_width", "3", "/cameras/1/orthographic/xmag".into(), &[3.0]),
        ("flat.half_height", "4", "/cameras/1/orthographic/ymag".into(), &[4.0]),
        ("lamp.color", "{ 2, 0.5, -1 }", light("color"), &[1.0, 0.5, 0.0]),
        ("lamp.intensity", "-5", light("intensity"), &[0.0]),
        ("lamp.range", "8", light("range"), &[8.0]),
        ("lamp.inner_angle", "30", light("spot/innerConeAngle"), &[right / 3.0]),
        ("lamp.outer_angle", "120", light("spot/outerConeAngle"), &[right]),
        (
            "paint.base_color.g",
            "0.25",
            "/materials/0/pbrMetallicRoughness/baseColorFactor".into(),
            &[1.0, 0.25, 1.0, 1.0],
        ),
        ("paint.emissive", "{ 3, 0, 0.5 }", "/materials/0/emissiveFactor".into(), &[1.0, 0.0, 0.5]),
        (
            "paint.emissive_strength",
            "9",
            "/materials/0/extensions/KHR_materials_emissive_strength/emissiveStrength".into(),
            &[9.0],
        ),
        ("paint.metallic", "2", "/materials/0/pbrMetallicRoughness/metallicFactor".into(), &[1.0]),
        ("paint.roughness", "-2", "/materials/0/pbrMetallicRoughness/roughnessFactor".into(), &[0.0]),
    ];
    let drives = cases.each_ref().map(|(property, value, ..)| format!("clip:drive({property}, {value})")).join(" ");
    let baked = run(&format!(
        "local lens, flat = scene:add_camera('lens', {{ aspect = 1 }}), scene:add_camera('flat', {{ size = 1 }})
        local lamp, paint = scene:add_light('lamp', {{ type = 'spot', range = 1 }}), scene:add_material('paint')
        local clip = scene:add_clip('All', {{ duration = 1 }}) {drives}"
    ))
    .bake();
    cases.iter().for_each(|(_, _, pointer, wanted)| assert_plays(&baked, 0, pointer, 0.5, wanted));
    assert!(baked.report.warnings.is_empty());
}

#[test]
fn an_angle_is_read_in_degrees_and_every_clip_has_a_key() {
    let script =
        run(&format!("{ZOOM} scene:drive(camera.position.x, camera.fov) scene:add_clip('Still', {{ duration = 1 }})"));
    assert_near(script.position("c", 0.0), [50.0, 0.0, 0.0], 1e-9);
    let baked = script.bake();
    assert_plays(&baked, 0, FOV, 0.5, &[45_f64.to_radians()]);
    assert_plays(&baked, 1, FOV, 0.5, &[50_f64.to_radians()]);
    assert!(baked.report.notes.iter().any(|note| note.contains(FOV)) && baked.report.warnings.is_empty());
}

#[test]
fn engines_that_cannot_play_pointers_get_none() {
    for engine in ["unity", "unreal", "bevy"] {
        let baked = run(&format!("{ZOOM} scene:bake_options {{ engine = '{engine}' }}")).bake();
        assert!(baked.scene.clips[0].channels.iter().all(|channel| channel.target.node().is_some()));
        assert_fault(&baked.report.warnings[0], 1, &[FOV, "left out", engine]);
    }
}

#[test]
fn a_new_clip_inherits_an_imported_pointer_or_holds_it_at_rest() {
    let model = glb(&run(ZOOM));
    let baked = on("m.glb", &model, "scene:add_clip('Twice', { base = 'Zoom', duration = 2 })").unwrap().bake();
    assert_plays(&baked, 1, FOV, 1.5, &[45_f64.to_radians()]);
    let baked = on("m.glb", &model, "scene:add_clip('Still', { duration = 1 })").unwrap().bake();
    assert_plays(&baked, 1, FOV, 0.5, &[50_f64.to_radians()]);
}

#[test]
fn a_shared_camera_is_copied_unless_it_is_animated() {
    let body = "scene:add_clip('Zoom', { duration = 1 }):drive(scene:camera('b').fov, 20)";
    let model = glb(&on("m.gltf", SHARED.as_bytes(), body).unwrap());
    let baked = on("m.glb", &model, "").unwrap().bake();
    assert_eq!([0, 1].map(|node| baked.scene.nodes[node].camera), [Some(0), Some(1)]);
    assert_plays(&baked, 0, "/cameras/1/perspective/yfov", 0.0, &[20_f64.to_radians()]);
    let fault =
        on("m.gltf", SHARED.as_bytes(), &format!("scene:drive(scene:pointer('{FOV}'), 2) {body}")).err().unwrap();
    assert_fault(&fault, 1, &["shares its camera", FOV]);
}

#[test]
fn a_texture_moves() {
    let body = "local paint, clip = scene:material(0), scene:add_clip('Flow')
        clip:key(paint.uv_offset, { { 0, { 0, 0, 0 } }, { 1, { -2, 4 } } }) clip:drive(paint.uv_scale, { 1, 3 }) clip:drive(paint.uv_rotation, -90)";
    let baked = on("m.gltf", SHARED.as_bytes(), body).unwrap().bake();
    let pointer =
        |part| format!("/materials/0/pbrMetallicRoughness/baseColorTexture/extensions/KHR_texture_transform/{part}");
    assert_plays(&baked, 0, &pointer("offset"), 0.5, &[-1.0, 2.0]);
    assert_plays(&baked, 0, &pointer("scale"), 0.5, &[1.0, 3.0]);
    assert_plays(&baked, 0, &pointer("rotation"), 0.5, &[-90_f64.to_radians()]);
}

#[test]
fn pointers_to_a_node_give_its_own_properties_and_flags_step() {
    let visible = "/nodes/0/extensions/KHR_node_visibility/visible";
    let script = run(&format!(
        "scene:add_node('top') scene:add_node('tip', {{ parent = scene:node(0), position = {{ 1, 0, 0 }} }})
        scene:drive(scene:pointer('/nodes/0/translation').z, 5) scene:drive(scene:pointer('/nodes/0/scale'), {{ 2, 2, 2 }})
        scene:drive(scene:pointer('/nodes/0/rotation'), rig.euler(0, 0, 90))
        scene:add_clip('Hide'):key(scene:pointer('{visible}'), {{ {{ 0, 1 }}, {{ 1, 0 }} }})"
    ));
    assert_near(script.position("tip", 0.0), [0.0, 2.0, 5.0], 1e-9);
    let baked = script.bake();
    assert_eq!(channel(&baked, 0, Target::Pointer(visible.into())).interpolation, Interpolation::Step);
    assert_plays(&baked, 0, visible, 0.45, &[1.0]);
    assert_plays(&baked, 0, visible, 0.55, &[0.0]);
}

#[test]
fn a_cone_turned_inside_out_is_a_warning() {
    let baked =
        run("scene:add_clip('Open'):key(scene:add_light('l', { type = 'spot' }).inner_angle, { { 0, 0 }, { 1, 60 } })")
            .bake();
    assert_fault(&baked.report.warnings[0], 1, &["innerConeAngle is not below outerConeAngle", "Open"]);
}

#[test]
fn bad_input_is_explained() {
    for (body, words) in [
        ("scene:add_camera('c', { fov = 180 })", "179.99"),
        ("scene:add_camera('c', { fov = 40, size = 2 })", "both"),
        ("scene:add_camera('c', { near = 2, far = 1 })", "not less than"),
        ("scene:add_light('l', { type = 'spot', inner_angle = 50 })", "not less than"),
        ("scene:add_light('l', { outer_angle = 50 })", "only a spot"),
        ("scene:add_light('l', { type = 'directional', range = 5 })", "no `range`"),
        ("print(scene:add_node('n').fov)", "has no camera"),
        ("print(scene:add_camera('c').color)", "has no light"),
        ("print(scene:add_camera('c', { size = 1 }).fov)", "orthographic"),
        ("print(scene:add_light('l').range)", "given a `range`"),
        ("print(scene:add_light('l').outer_angle)", "\"spot\""),
        ("print(scene:add_material('m').uv_offset)", "no base colour texture"),
        ("scene:pointer('/nodes/3/translation')", "names nothing"),
        ("scene:pointer('')", "names nothing"),
    ] {
        assert_fails(body, 1, &[words]);
    }
}

#[test]
fn a_camera_faces_its_target_and_its_path_and_stays_level() {
    for constraint in [
        "'aim', { target = { 0, 0, 0 } }",
        "'follow_path', { path = rig.path('linear', { { 4, 3, -4 }, { 0, 0, 0 } }), progress = 0 }",
    ] {
        let script = run(&format!("scene:add_camera('C', {{ position = {{ 4, 3, -4 }} }}):constrain({constraint})"));
        let turn = script.rotation("C", 0.0);
        assert!((turn * glam::DVec3::Z).abs_diff_eq(glam::DVec3::new(4.0, 3.0, -4.0).normalize(), 1e-9));
        assert!((turn * glam::DVec3::X).y.abs() < 1e-9 && (turn * glam::DVec3::Y).y > 0.0);
    }
}
