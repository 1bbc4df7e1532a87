//! Lattices, tested by where they put a mesh's vertices.

use glam::{DQuat, DVec3, Vec3};

use crate::support::{Script, assert_fails, assert_near, run};

const BASES: [&str; 3] = ["bezier", "bspline", "linear"];

/// One line. `add` makes a lattice round the unit ball, `map` drives its points, and `scatter` moves them at random.
const HELPERS: &str = "local function add(name, o) o.min = o.min or { -1, -1, -1 } \
    if not o.edges then o.max = o.max or { 1, 1, 1 } end return scene:add_lattice(name, o) end \
    local function map(l, f) for i = 1, l.size[1] do for j = 1, l.size[2] do for k = 1, l.size[3] do \
    scene:drive(l:point(i, j, k), f(l:rest(i, j, k), i, j, k)) end end end end \
    local function scatter(l) map(l, function(p) \
    return p + vec3(math.random(), math.random(), math.random()) * 0.3 end) end \
    local function affine(p) return vec3(2 * p.x + p.y, p.y - p.z + 1, 0.5 * p.z + p.x) end \
    local clip = scene:add_clip('Clip', { duration = 1 })";

fn affine(p: DVec3) -> DVec3 {
    DVec3::new(2.0 * p.x + p.y, p.y - p.z + 1.0, 0.5 * p.z + p.x)
}

fn ball(body: &str) -> Script {
    run(&format!(
        "{HELPERS} local shape = rig.shapes.sphere({{ radius = 0.9, around = 9, along = 7 }}) \
         scene:add_mesh('Rest', shape) local mesh = scene:add_mesh('Mesh', shape) {body}"
    ))
}

#[track_caller]
fn assert_maps(script: &Script, time: f64, wanted: impl Fn(DVec3) -> DVec3) {
    for (rest, found) in script.vertices("Rest", 0.0).positions.iter().zip(script.vertices("Mesh", time).positions) {
        assert_near(found, wanted(rest.as_dvec3()), 1e-5);
    }
}

/// Where the lattice `cage` puts three points.
fn probe(body: &str, options: &str, points: [Vec3; 3]) -> [Vec3; 3] {
    let positions = points.map(|p| format!("{{ {}, {}, {} }}", p.x, p.y, p.z)).join(", ");
    let script = run(&format!(
        "{HELPERS} {body} scene:add_mesh('Mesh', rig.shape({{ positions = {{ {positions} }}, triangles = {{ 1, 2, 3 }} }})) \
         :deform('lattice', {{ lattice = cage, {options} }})"
    ));
    script.vertices("Mesh", 0.0).positions.try_into().unwrap()
}

/// How much the slope changes at a point, along a direction.
fn crease(body: &str, at: Vec3, along: Vec3) -> f32 {
    let [before, middle, after] = probe(body, "", [-2e-3, 0.0, 2e-3].map(|step| at + along * step));
    (before + after - 2.0 * middle).length() / 2e-3
}

#[test]
fn every_form_rests_exactly_and_reproduces_an_affine_map() {
    let skewed = "min = { -3, -2, -2 }, edges = { { 5, 0, 0 }, { 1, 4, 0 }, { 0, 0.5, 4 } }";
    for basis in BASES {
        for form in ["size = 2", "size = { 3, 6, 4 }", "shape = 'cylinder', size = { 3, 4, 5 }", skewed] {
            let made = format!(
                "local l = add('L', {{ basis = '{basis}', {form} }}) mesh:deform('lattice', {{ lattice = l }})"
            );
            let still = ball(&format!(
                "{made} map(l, function(p) return p end) \
                 l:attach(scene:add_joint('J', {{ position = {{ 0.1, 2, 3 }}, rotation = rig.euler(10, 20, 30) }}))"
            ));
            let bits = |name| {
                still.vertices(name, 0.5).positions.iter().map(|p| p.to_array().map(f32::to_bits)).collect::<Vec<_>>()
            };
            assert_eq!(bits("Mesh"), bits("Rest"));
            assert_maps(&ball(&format!("{made} map(l, affine)")), 0.0, affine);
        }
    }
}

#[test]
fn a_keyed_component_pulls_by_its_bernstein_weight() {
    let script = ball(
        "local l = add('L', { size = { 2, 4, 3 } }) mesh:deform('lattice', { lattice = l }) assert(l.name == 'L') \
         clip:key(l:point(2, 2, 2).x, { { 0, 1 }, { 1, 3 } })",
    );
    assert_maps(&script, 1.0, |p| {
        let [s, t, u] = ((p + 1.0) / 2.0).to_array();
        p + DVec3::X * 2.0 * s * (3.0 * t * (1.0 - t).powi(2)) * (2.0 * u * (1.0 - u))
    });
}

#[test]
fn outside_follows_the_boundary_or_fades() {
    let body = "local cage = add('L', {}) map(cage, function(p) return p * 2 end)";
    let points = [1.0, 1.5, 3.0].map(|y| Vec3::new(0.5, y, 0.0));
    for (options, shares) in [("", [1.0; 3]), ("falloff = 1", [1.0, 0.5, 0.0])] {
        for ((found, rest), share) in probe(body, options, points).into_iter().zip(points).zip(shares) {
            assert_near(found, rest + Vec3::new(0.5, 1.0, 0.0) * share, 1e-5);
        }
    }
}

#[test]
fn a_cylinder_is_smooth_at_its_seam_and_whole_at_its_axis() {
    let body = "local cage = add('L', { shape = 'cylinder', size = { 3, 3, 6 } }) scatter(cage)";
    assert!(crease(body, Vec3::new(0.7, 0.2, 0.0), Vec3::Z) < 0.02);
    assert!(crease(body, Vec3::new(0.0, 0.2, 0.0), Vec3::X) < 2.0);
}

#[test]
fn joins_are_whole_and_smooth_where_asked() {
    for basis in BASES {
        let corner = |smooth| {
            format!(
                "local cage = add('A', {{ basis = '{basis}' }}) local function beside(name, size, min, max) scatter(add(name, \
                 {{ basis = '{basis}', size = size, min = min, max = max, join = cage, smooth = {smooth} }})) end scatter(cage) \
                 beside('B', {{ 4, 5, 4 }}, {{ -1, 1, -1 }}, {{ 1, 2.5, 1 }}) beside('C', 4, {{ -4, -1, -1 }}, {{ -1, 1, 1 }})"
            )
        };
        for (at, along) in [(Vec3::new(-0.6, 1.0, 0.2), Vec3::Y), (Vec3::new(-1.0, 0.7, 0.2), Vec3::X)] {
            // A crack as thin as 0.004 would measure above 2.
            assert!((0.03..2.0).contains(&crease(&corner(false), at, along)), "{basis}");
            assert!(crease(&corner(true), at, along) < 0.01, "{basis}");
        }
        assert!(crease(&corner(false), Vec3::new(-1.5, 1.5, 0.0), Vec3::X) < 0.01, "{basis}");
    }
}

#[test]
fn four_joined_blocks_act_as_one() {
    let script = ball(
        "local function block(name, x, y, join) local l = add(name, { min = { x, y, -1 }, max = { x + 1, y + 1, 1 }, \
         join = join, smooth = true }) map(l, affine) return l end local a = block('A', -1, -1) \
         mesh:deform('lattice', { lattice = a }) block('D', 0, 0, { block('B', 0, -1, a), block('C', -1, 0, a) })",
    );
    assert_maps(&script, 0.0, affine);
}

#[test]
fn nesting_in_an_affine_lattice_is_composition() {
    let inner = "map(l, function(p, i, j, k) return p + vec3(math.sin(j * k), math.sin(i + k), 0) * 0.3 end)";
    let alone = ball(&format!("local l = add('L', {{}}) {inner} mesh:deform('lattice', {{ lattice = l }})"));
    let nested = ball(&format!(
        "local o = add('O', {{ min = {{ -2, -2, -2 }}, max = {{ 2, 2, 2 }} }}) map(o, affine) \
         local l = add('L', {{ inside = o }}) {inner} mesh:deform('lattice', {{ lattice = l }})"
    ));
    for (alone, nested) in alone.vertices("Mesh", 0.0).positions.iter().zip(nested.vertices("Mesh", 0.0).positions) {
        assert_near(nested, affine(alone.as_dvec3()), 1e-5);
    }
    assert_eq!(nested.0.rig.lattice_lines(&nested.pose(0.0)).iter().map(Vec::len).collect::<Vec<_>>(), [144, 144]);
}

#[test]
fn nodes_carry_points_from_their_rest_offset() {
    let turned = |p: DVec3| DQuat::from_rotation_z(90f64.to_radians()) * (p - DVec3::Y) + DVec3::Y;
    let carried = |attach: &str| {
        ball(&format!(
            "local l, j = add('L', {{ size = 2 }}), scene:add_joint('J', {{ position = {{ 0, 1, 0 }} }}) {attach} \
             clip:key(j.euler.z, {{ {{ 0, 0 }}, {{ 1, 90 }} }}) mesh:deform('lattice', {{ lattice = l }})"
        ))
    };
    assert_maps(&carried("l:attach(j)"), 1.0, turned);
    assert_maps(&carried("l:attach(j, { j = 2, weight = 0.5 })"), 1.0, |p| {
        p + (turned(p.with_y(1.0)) - p.with_y(1.0)) * (p.y + 1.0) / 4.0
    });
    assert_maps(&carried("l:attach(j):attach(mesh)"), 1.0, |p| p.lerp(turned(p), 0.5));
    let corner = |p: DVec3| ((p + 1.0) / 2.0).element_product();
    let pull = turned(DVec3::ONE) - DVec3::ONE;
    assert_maps(&carried("l:attach(j, { i = 2, j = 2, k = 2 })"), 1.0, |p| p + pull * corner(p));
}

#[test]
fn a_mesh_travels_through_a_fixed_lattice() {
    for (on_lattice, on_deformer) in [("parent = gate", ""), ("", "space = gate")] {
        let script = ball(&format!(
            "local gate = scene:add_locator('Gate', {{ position = {{ 5, 0, 0 }}, scale = 2 }}) \
             local l = add('L', {{ size = 3, {on_lattice} }}) mesh:deform('lattice', {{ lattice = l, {on_deformer} }}) \
             map(l, function(p, i) return p + vec3(0, i == 2 and 1 or 0, 0) end) \
             clip:key(mesh.position.x, {{ {{ 0, 0 }}, {{ 1, 5 }} }})"
        ));
        assert_maps(&script, 0.0, |p| p);
        assert_maps(&script, 1.0, |p| p + DVec3::new(5.0, 1.0 - p.x * p.x / 4.0, 0.0));
        let lines = script.0.rig.lattice_lines(&script.pose(1.0));
        assert_eq!((lines[0].len(), lines[0][0]), (54, [Vec3::new(3.0, -2.0, -2.0), Vec3::new(5.0, 0.0, -2.0)]));
    }
}

#[test]
fn bad_input_says_the_way_out() {
    let above = "min = { -1, 1, -1 }, max = { 1, 2, 1 }";
    for (body, words) in [
        ("add('L', { size = { 4, 1, 4 } })", ["size", "from 2 to 64"]),
        ("add('L', { size = 1e9 })", ["size", "from 2 to 64"]),
        ("add('L', { size = 64 })", ["262144", "smaller"]),
        ("add('L', { max = { -1, -1, -1 } })", ["flat", "thickness"]),
        ("add('L', { max = { 1, -1, 1 } })", ["flat", "thickness"]),
        ("add('L', { edges = { { 1, 0, 0 }, { 0, 1, 0 }, { 1, 1, 0 } } })", ["flat", "one plane"]),
        ("add('L', { max = { 1, -2, 1 } })", ["above `max` in y", "Swap"]),
        ("scene:add_lattice('L', { min = { 0, 0, 0 } })", ["max", "edges"]),
        ("add('L', { shape = 'cylinder', size = 2 })", ["3 points", "size"]),
        ("add('A', {})", ["already", "another name"]),
        ("a:point(0, 1, 1)", ["i = 0", "from 1 to 4"]),
        ("a:rest(1, 1, 5)", ["k = 5", "from 1 to 4"]),
        ("a:attach(scene:add_node('N'), { j = -1 })", ["j = -1", "from 1 to 4"]),
        ("a:attach(scene:add_node('N', { scale = 0 }))", ["flat", "rest scale"]),
        ("add('L', { join = a })", ["no face", "side by side"]),
        (&format!("add('L', {{ join = a, basis = 'linear', {above} }})"), ["no face", "basis"]),
        (&format!("add('L', {{ join = a, smooth = true, size = {{ 4, 3, 4 }}, {above} }})"), ["smooth", "at least 4"]),
        (&format!("add('L', {{ join = a, inside = a, {above} }})"), ["joined", "`inside`"]),
        ("add('L', { inside = a, parent = scene:add_node('N') })", ["parents", "first"]),
        ("for n = 1, 20 do a = add('L' .. n, { inside = a }) end", ["nested", "fewer"]),
        ("scene:drive(a:point(1, 2, 3), a:point(1, 2, 3))", ["cycle", "point (1, 2, 3) of the lattice \"A\""]),
    ] {
        assert_fails(&format!("\n{HELPERS} local a = add('A', {{}}) {body}"), 2, &words);
    }
}
