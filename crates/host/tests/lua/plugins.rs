use glam::Vec3;

use crate::support::{assert_fails, run};

fn with_point(point: &str) -> String {
    format!(
        "local box = scene:add_mesh('M', rig.shapes.sphere({{ radius = 1 }})) scene:add_clip('C', {{ duration = 1 }})
        rig.define_deformer('puff', {{ params = {{ by = {{ type = 'number', default = 1, min = 0 }} }},
          point = function(position, params, normal) {point} end }})\n"
    )
}

#[test]
fn a_lua_deformer_gets_evaluated_parameters_and_normals_and_the_shared_ones() {
    let script = run(&(with_point("return position + normal * params.by")
        + "box:deform('puff', { by = function(t) return 4 * t end, weight = 0.5 })"));
    let (rest, puffed) = (script.vertices("M", 0.0), script.vertices("M", 0.5));
    assert!(
        rest.positions
            .iter()
            .zip(&puffed.positions)
            .all(|(rest, puffed): (&Vec3, _)| puffed.abs_diff_eq(rest * 2.0, 1e-4))
    );
    assert_eq!(script.bake().report.meshes[0].targets, 1);
}

#[test]
fn a_plugin_is_checked_like_a_built_in() {
    let defined = with_point("return position");
    assert_fails(&format!("{defined} box:deform('puff', {{ bye = 1 }})"), 4, &["Did you mean \"by\"?"]);
    assert_fails(&format!("{defined} box:deform('puff', {{ by = -1 }})"), 4, &["at least 0"]);
    assert_fails(&format!("{defined} box:deform('puf')"), 4, &["Did you mean \"puff\"?"]);
    assert_fails("rig.define_deformer('twist', { point = print })", 1, &["already"]);
    assert_fails(
        "rig.define_deformer('a', { point = print, params = { weight = { type = 'number' } } })",
        1,
        &["\"weight\" already"],
    );
    assert_fails(
        "rig.define_deformer('a', { point = print, params = { b = { type = 'numbre' } } })",
        1,
        &["Did you mean \"number\"?"],
    );
    assert_fails(
        "rig.define_deformer('a', { point = print, params = { b = { type = 'vector', default = 1 } } })",
        1,
        &["a vector"],
    );
}

#[test]
fn a_bad_result_names_the_deformer_the_line_and_the_frame() {
    for (point, word) in
        [("", "nil"), ("return position / 0 * 0", "nan"), ("return 1", "returned 1"), ("return position.q", "no q")]
    {
        assert_fails(&(with_point(point) + "box:deform('puff')"), 3, &["\"puff\" on \"M\"", word, "frame 0"]);
    }
}
