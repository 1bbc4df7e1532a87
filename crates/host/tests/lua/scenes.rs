use rigbake_scene::Bounds;

use crate::support::{assert_fails, assert_near, run};

const TWO_HANDS: &str = "local left, right = scene:add_joint('Left'), scene:add_joint('Right') \
    local hand = scene:add_joint('Hand', { parent = left }) \
    local glove = scene:add_mesh('Hand', rig.shapes.box(), { parent = right })\n";

#[test]
fn finds_nodes_by_name_path_index_and_sort() {
    run(&format!(
        "{TWO_HANDS} assert(scene:node('Left') == left and scene:node(1) == right and scene:node('/Left/Hand') == hand)
        assert(scene:node('Right/Hand') == glove and scene:joint('Hand') == hand and scene:mesh('Hand') == glove)
        assert(#scene:nodes() == 4 and #scene:joints('^[LR]') == 2 and scene:meshes()[1] == glove)
        assert(hand.parent == left and left.parent == nil and right.children[1] == glove and hand.name == 'Hand')"
    ));
}

#[test]
fn a_wrong_name_lists_the_matches_or_suggests_the_nearest() {
    assert_fails(
        &format!("{TWO_HANDS} scene:node('Hand')"),
        2,
        &["ambiguous", "2: Left/Hand (joint)", "3: Right/Hand (mesh)"],
    );
    assert_fails(&format!("{TWO_HANDS} scene:node('Rihgt')"), 2, &["no node \"Rihgt\"", "Did you mean \"Right\"?"]);
    assert_fails(&format!("{TWO_HANDS} scene:mesh('Left')"), 2, &["no mesh", "scene:node"]);
    assert_fails(&format!("{TWO_HANDS} scene:node(9)"), 2, &["no node", "inspect"]);
}

#[test]
fn rest_values_follow_the_parents() {
    let script =
        run("local a = scene:add_node('A', { position = { 1, 0, 0 }, rotation = rig.euler(0, 0, 90), scale = 2 })
        local b = scene:add_locator('B', { parent = a, position = vec3(1, 0, 0) })
        assert(b.rest.world_position:distance({ 1, 2, 0 }) < 1e-6 and b.rest.position == vec3(1, 0, 0))
        assert(b.rest.world_rotation:angle_to(a.rest.rotation) < 1e-9 and a.rest.scale.y == 2)");
    assert_near(script.position("B", 0.0), [1.0, 2.0, 0.0], 1e-12);
    assert_eq!(script.0.rig.scene().export_indices(), [Some(0), None]);
}

#[test]
fn shapes_have_the_size_that_was_asked_for() {
    for (shape, min, max) in [
        ("shapes.box({ size = { 1, 2, 4 } })", [-0.5, -1.0, -2.0], [0.5, 1.0, 2.0]),
        ("shapes.sphere({ radius = 2 })", [-2.0; 3], [2.0; 3]),
        ("shapes.cylinder({ radius = 1, height = 3 })", [-1.0, 0.0, -1.0], [1.0, 3.0, 1.0]),
        ("shapes.grid({ size = { 4, 2 }, cells = 3 })", [-2.0, 0.0, -1.0], [2.0, 0.0, 1.0]),
        ("shapes.torus({ radius = 2, tube_radius = 1 })", [-3.0, -1.0, -3.0], [3.0, 1.0, 3.0]),
        (
            "shape({ positions = { { 0, 0, 0 }, { 1, 0, 0 }, { 0, 2, 0 } }, triangles = { { 1, 2, 3 } } })",
            [0.0; 3],
            [1.0, 2.0, 0.0],
        ),
    ] {
        let vertices = run(&format!("scene:add_mesh('M', rig.{shape})")).vertices("M", 0.0);
        let bounds = Bounds::of(vertices.positions.iter().map(|position| position.as_dvec3())).unwrap();
        assert_near(bounds.min, min, 1e-6);
        assert_near(bounds.max, max, 1e-6);
    }
    assert_fails("rig.shapes.grid({ cells = 1e6 })", 1, &["vertices", "limit"]);
    assert_fails("rig.shape({ positions = { { 0, 0, 0 } }, triangles = { 0, 1, 1 } })", 1, &["count from 1"]);
}

#[test]
fn scenes_do_not_mix() {
    assert_fails(
        "local stranger = rig.scene():add_node('A')\n scene:add_node('B', { parent = stranger })",
        2,
        &["another scene"],
    );
}
