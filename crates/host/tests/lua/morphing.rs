use glam::DVec3;

use crate::support::{self, assert_fails, assert_near, run};

const BOX: &str = "local box = scene:add_mesh('Box', rig.shapes.box())";
const RISE: &str = "{ { 0, 0, ease = 'linear' }, { 1, 1 } }";

#[test]
fn a_box_becomes_a_sphere_and_bakes() {
    for options in [
        "",
        "method = 'radial', center = { 0.1, 0, 0 }, target_center = { 0, 0.1, 0 }",
        "method = 'axial', axis = '+z'",
        "method = 'sphere'",
        "method = 'sheets'",
        "method = 'split'",
    ] {
        let script = run(&format!(
            "{BOX} local ball = scene:add_mesh('Ball', rig.shapes.sphere {{ radius = 1 }}, {{ position = {{ 5, 0, 0 }} }})
            scene:add_clip('C', {{ fps = 4 }}):key(box:morph_to(ball, {{ {options} }}), {RISE})"
        ));
        assert!(script.vertices("Box", 0.0).positions.iter().all(|it| (it.abs().max_element() - 0.5).abs() < 1e-5));
        assert!(script.vertices("Box", 1.0).positions.iter().all(|it| (0.99..1.00001).contains(&it.length())));
        script.bake();
    }
}

#[test]
fn a_second_morph_widens_imported_clips() {
    let first = "box:morph_to(rig.shapes.box { size = 3 }, { name = 'big' })";
    let script = run(&format!("{BOX} scene:add_clip('C'):key({first}, {RISE})"));
    let glb = rigbake_gltf::encode(&script.0.document, &script.bake().scene, "box.glb".as_ref()).unwrap();
    let body = "scene = rig.load('box.glb') local box = scene:mesh('Box')
        scene:drive(box:morph_to(rig.shapes.sphere { around = 8, along = 4 }), 0) box:morph('morph_1') box:morph('big')";
    let script = support::try_run(body, &[("box.glb", &glb)], &support::options()).unwrap();
    assert!(script.vertices("Box", 0.5).positions.iter().all(|it| (it.abs().max_element() - 1.0).abs() < 1e-4));
    assert_eq!(script.bake().scene.clips[0].channels[0].width(), 2);
}

#[test]
fn faults_name_the_mesh_the_flaw_and_a_way_out() {
    let cases: [(&str, &[&str]); 8] = [
        ("rig.shapes.box { cells = 2 }, { method = 'match' }", &["target shape", "54", "24", "\"radial\""]),
        ("rig.shapes.torus()", &["target shape", "handle", "only \"match\""]),
        ("scene:add_mesh('Sheet', rig.shapes.grid()), { method = 'axial' }", &["\"Sheet\"", "open", "only \"match\""]),
        ("box, { method = 'radial', center = { 2, 0, 0 } }", &["\"Box\"", "Leave `center` out"]),
        ("box, { axis = '+x' }", &["`axis`", "\"axial\""]),
        ("scene:add_node('N')", &["no mesh"]),
        ("box, { name = 'a' }) box:morph_to(box, { name = 'a' }", &["already"]),
        ("box, { method = 'radiall' }", &["radial"]),
    ];
    for (args, words) in cases {
        assert_fails(&format!("{BOX} box:morph_to({args})"), 1, words);
    }
}

fn rider(a: &str, b: &str, pairs: &str, progress: f64) -> crate::support::Script {
    run(&format!(
        "local weight = scene:add_avar('w') scene:add_clip('C'):key(weight, {RISE})
        local path = rig.path_between({a}, {b}, {{ weight = weight, pairs = {pairs} }})
        scene:add_node('N'):constrain('follow_path', {{ path = path, progress = {progress} }})"
    ))
}

const LINE: &str = "rig.path('linear', { { 0, 0, 0 }, { 4, 0, 0 } })";
const PEAK: &str = "rig.path('linear', { { 0, 0, 0 }, { 0.5, 1, 0 }, { 2, 4, 0 }, { 4, 0, 0 } })";

#[test]
fn a_line_rises_into_a_peak() {
    let script = rider(LINE, PEAK, "nil", 0.25);
    for weight in [0.0, 0.3, 1.0] {
        assert_near(script.position("N", weight), DVec3::new(1.0, 2.0 * weight, 0.0), 1e-6);
    }
    // The peak comes from (1, 0), so half-way it is at (1.5, 2).
    let (up, down) = (2.5, 2.5f64.hypot(2.0));
    assert_near(rider(LINE, PEAK, "{ { 0.25, 0.5 } }", up / (up + down)).position("N", 0.5), [1.5, 2.0, 0.0], 1e-6);
}

#[test]
fn a_pair_turns_one_closed_path_against_the_other() {
    let square = "rig.path('linear', { { 1, 0, 0 }, { 0, 1, 0 }, { -1, 0, 0 }, { 0, -1, 0 } }, { closed = true })";
    for pairs in ["{ { 0, 0.25 } }", "{ { 0.5, 0.75 }, { 0.875, 0.125 } }"] {
        assert_near(rider(square, square, pairs, 0.25).position("N", 0.5), [-0.5, 0.5, 0.0], 1e-6);
    }
}

#[test]
fn a_curve_is_kept_at_its_end_and_bad_pairs_are_refused() {
    run(&format!(
        "local curve = rig.path('catmull_rom', {{ {{ 0, 0, 0 }}, {{ 1, 2, 0 }}, {{ 3, 0, 1 }}, {{ 4, 1, 0 }} }})
        local blend = rig.path_between({LINE}, curve, {{ weight = 1 }})
        for d = 0, 6, 0.37 do assert((blend:at_distance(d) - curve:at_distance(d)):length() < 1e-4) end"
    ));
    let with = |options| format!("rig.path_between({LINE}, {PEAK}, {{ {options} }})");
    assert_fails(&with("pairs = { { 0.2, 0.8 }, { 0.6, 0.3 } }"), 1, &["order"]);
    assert_fails(&with("pairs = { { 0.2, 1.5 } }"), 1, &["pairs"]);
    assert_fails(&with("weight = 1e300"), 1, &["weight"]);
}
