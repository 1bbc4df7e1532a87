//! Every kind commutes with a move, turn, even scale or mirror of the root, at rest or animated.

use std::collections::BTreeSet;

use rigbake_math::SplitMix64;
use rigbake_rig::Family;

use crate::support::{Script, run};

/// A skinned tube on the chain `a`, `b`, `c`, with things to read. Parameters in world space go through `point`,
/// `direction` and `size`, which follow the root. `turn` is an angle about a world direction, which a mirror reverses.
const RIG: &str = "
    local function point(p) return scene:add_locator('p', { parent = root, position = p }) end
    local function direction(d) return spin * (vec3(d) * scale) / size end
    local function turn(degrees) return scale.x < 0 and -degrees or degrees end
    local a = scene:add_joint('a', { parent = root })
    local b = scene:add_joint('b', { parent = a, position = { 0, 1, 0.05 } })
    local c = scene:add_joint('c', { parent = b, position = { 0, 1, 0 } })
    local tube = scene:add_mesh('Tube', rig.shapes.cylinder({ radius = 0.2, height = 2, along = 8, around = 8 }), { parent = root })
    tube:bind({ a, b, c }, { radius = 0.3 * root.rest.scale.y, falloff = 0.6 * root.rest.scale.y })
    scene:add_mesh('Hand', rig.shapes.box({ size = 0.3 }), { parent = c, position = { 0.1, 0.2, 0.3 } })
    local goal = scene:add_locator('goal', { parent = root, position = { 0.7, 1.2, 0.5 }, rotation = rig.euler(20, 30, 40), scale = 1.2 })
    local ball = scene:add_mesh('Ball', rig.shapes.sphere({ radius = 1.5 }), { parent = root, position = { 0.13, -0.7, 0.21 } })
    local path = rig.path('catmull_rom', { point({ 0, 0, 0 }), goal, point({ 0.2, 2.5, -0.4 }) })
    local cage = scene:add_lattice('Cage', { min = { -0.5, 0, -0.5 }, max = { 0.5, 2, 0.5 } })
    local clip = scene:add_clip('A', { duration = 1 })
    clip:key(b.euler, { { 0, { 10, 0, 0 } }, { 1, { 40, 50, 10 } } })
    clip:key(c.euler, { { 0, { 0, 0, 0 } }, { 1, { 10, 60, -20 } } })
    clip:key(goal.position, { { 0, { 0.7, 1.2, 0.5 } }, { 1, { 0.5, 1.4, 0.9 } } })
    clip:key(goal.euler, { { 0, { 20, 30, 40 } }, { 1, { -10, 50, 10 } } })
    clip:key(goal.scale, { { 0, { 1.2, 1.2, 1.2 } }, { 1, { 1.5, 1.5, 1.5 } } })
    clip:key(cage:point(2, 2, 2), { { 0, { 0.5, 1, 0.5 } } })";

const CONSTRAINTS: [(&str, &str); 29] = [
    ("look_at", "target = goal, root = a, axis = '+z', world_up = direction({ 0, 1, 0 })"),
    ("aim", "target = goal, up = '+y', world_up = direction({ 0, 1, 0 })"),
    ("aim", "target = goal, keep_offset = true"),
    ("copy_position", "target = goal, keep_offset = true"),
    ("copy_rotation", "target = goal"),
    ("copy_rotation", "target = goal, keep_offset = true"),
    ("copy_scale", "target = goal, keep_offset = true"),
    ("parent", "target = goal, keep_offset = true"),
    ("parent", "targets = { { goal, function(t) return 1 - t end } }"),
    ("limit_position", "space = 'local', y = { 0.2, 0.6 }"),
    ("limit_rotation", "swing = 5, twist = { -10, 10 }"),
    ("limit_scale", "y = { max = 0.6 * size }"),
    ("limit_distance", "target = goal, max = 0.2 * size"),
    ("in_plane", "target = goal"),
    ("twist", "root = a"),
    ("stretch_to", "target = goal"),
    ("two_bone_ik", "target = goal, pole = point({ 0, 1, 3 }), soft = 0.3"),
    ("two_bone_ik", "target = goal"),
    ("chain_ik", "root = a, target = goal, solver = 'ccd'"),
    ("spline_ik", "root = a, path = path, twist = turn(40)"),
    ("follow_path", "path = path, progress = 0.4, world_up = direction({ 0, 0, 1 }), roll = turn(20), bank = size"),
    ("clamp_to_path", "path = path"),
    ("on_top", "plane = goal, up = direction({ 0, 1, 0 }), normal = direction({ 0.2, 1, 0 }), align = true"),
    ("on_surface", "mesh = ball, align = true, offset = 0.1 * size"),
    ("collide", "colliders = { { sphere = goal, radius = 1.5 * size } }"),
    ("spring", "gravity = direction({ 0, -9, 0 }) * size"),
    ("spring_chain", "root = a, colliders = { { sphere = goal, radius = 0.3 * size } }"),
    ("spring_chain", "root = a, gravity = direction({ 3, -9, 0 }) * size"),
    ("particle", "velocity = direction({ 1, 1, 0 }) * size, gravity = direction({ 0, -2, 0 }) * size"),
];

const DEFORMERS: [(&str, &str); 17] = [
    ("twist", "angle = 50"),
    ("taper", "factor = 0.5"),
    ("bend", "angle = 50"),
    ("path", "path = path, roll = turn(20)"),
    ("squash", "factor = 0.7"),
    ("wave", "amplitude = 0.1"),
    ("rings", "amplitude = 0.05"),
    ("noise", "amplitude = 0.1"),
    ("grid", "points = { { { -1, 0, 0 }, goal }, { { -1, 2, 0 }, { 1, 2, 0 } } }"),
    ("polyline", "rest = { { 0, 0, 0 }, { 0, 2, 0 } }, points = { { 0, 0, 0 }, goal }"),
    ("warp", "vertex = 20, offset = { 0.2, 0, 0.1 }"),
    ("blend", "shapes = { { rig.shapes.cylinder({ radius = 0.3, height = 2, along = 8, around = 8 }), 0.5 } }"),
    ("smooth", "keep_volume = true"),
    ("delta_mush", ""),
    ("shrinkwrap", "target = ball, offset = 0.1 * size"),
    ("lattice", "lattice = cage"),
    ("jiggle", "gravity = direction({ 0, -9, 0 }) * size"),
];

/// Runs `call` on the rig under a root with this transform, which is its rest pose or else is keyed.
fn under_root(transform: &str, is_animated: bool, call: &str) -> Script {
    let (rest, keys) = match is_animated {
        // A root that moved during the clip would swing the dynamics, as it should.
        true => ("", "clip:drive(root.position, shift) clip:drive(root.rotation, spin) clip:drive(root.scale, scale)"),
        false => ("position = shift, rotation = spin, scale = scale", ""),
    };
    run(&format!(
        "local shift, spin, scale = {transform} local size = scale.y
        local root = scene:add_node('Root', {{ {rest} }}) {RIG} {keys} {call}"
    ))
}

#[test]
fn every_kind_commutes_with_its_root() {
    let registry = rigbake_host::load_plugins(&crate::support::options()).unwrap();
    for (family, uses) in [(Family::Constraint, &CONSTRAINTS[..]), (Family::Deformer, &DEFORMERS[..])] {
        let kinds: BTreeSet<_> = registry.kinds(family).map(|kind| &*kind.name).collect();
        assert_eq!(kinds, uses.iter().map(|(kind, _)| *kind).collect());
    }
    let constraints = CONSTRAINTS.map(|(kind, params)| format!("c:constrain('{kind}', {{ {params} }})"));
    let deformers = DEFORMERS.iter().flat_map(|(kind, params)| {
        let ways = ["", "stage = 'after_skin',", "space = goal,"];
        ways.map(|way| format!("tube:deform('{kind}', {{ {way} {params} }})"))
    });
    let calls = constraints.into_iter().chain(deformers).chain(["tube:skinning('dual_quaternion')".into()]);
    let (mut random, mut failures) = (SplitMix64::new(2), Vec::new());
    for call in calls {
        let plain = under_root("vec3(0, 0, 0), rig.euler(0, 0, 0), vec3(1, 1, 1)", false, &call);
        for (is_animated, mirror) in [(false, 1.0), (false, -1.0), (true, 1.0), (true, -1.0)] {
            let [x, y, z, size] = [(); 4].map(|()| 0.2 + 2.0 * random.next_f64());
            let transform = format!(
                "vec3({x}, -{y}, {z}), rig.euler(160 * {y}, 160 * {z}, 160 * {x}), vec3({}, {size}, {size})",
                mirror * size
            );
            let moved = under_root(&transform, is_animated, &call);
            let to_root = moved.pose(1.0).world(moved.node("Root")).inverse();
            let gaps = ["Tube", "Hand"].into_iter().flat_map(|mesh| {
                let pairs = plain.vertices(mesh, 1.0).positions.into_iter().zip(moved.vertices(mesh, 1.0).positions);
                pairs.map(|(plain, moved)| plain.as_dvec3().distance(to_root.transform_point3(moved.as_dvec3())))
            });
            let gap = gaps.fold(0.0, f64::max);
            if gap > 2e-4 {
                failures.push(format!("{call} is {gap} out, with mirror {mirror} and animated {is_animated}"));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
