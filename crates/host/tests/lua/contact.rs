use glam::{DQuat, DVec3};
use rigbake_rig::Value;

use crate::support::{assert_fails, assert_near, run};

/// The plane y = 1 + x / 2, out to 4 on x and z.
const RAMP: &str = "local ramp = scene:add_mesh('Ramp', rig.shape { triangles = { { 1, 2, 3 }, { 1, 3, 4 } },
    positions = { { -4, -1, -4 }, { -4, -1, 4 }, { 4, 3, 4 }, { 4, 3, -4 } } })
    local function box(at, size) return rig.shapes.box():transformed { position = at, scale = size } end ";

fn ramp_normal() -> DVec3 {
    DVec3::new(-1.0, 2.0, 0.0).normalize()
}

/// A node that starts at a world position ends at another, with its y along `upright`, under any parent.
#[track_caller]
fn assert_moves(from: [f64; 3], constraint: &str, to: impl Into<DVec3> + Copy, upright: Option<DVec3>) {
    for scale in
        [DVec3::ONE, DVec3::splat(0.01), DVec3::splat(100.0), DVec3::new(-1.0, 1.0, 1.0), DVec3::new(1.0, 3.0, 0.5)]
    {
        let local = DQuat::from_rotation_y(-30f64.to_radians()) * DVec3::from(from) / scale;
        let script = run(&format!(
            "{RAMP} local parent = scene:add_node('P', {{ rotation = rig.euler(0, 30, 0), scale = {{ {}, {}, {} }} }})
            scene:add_node('N', {{ parent = parent, position = {{ {}, {}, {} }} }}):constrain({constraint})
            scene:add_clip('C', {{ duration = 1 }})",
            scale.x, scale.y, scale.z, local.x, local.y, local.z
        ));
        let world = script.pose(0.0).world(script.node("N"));
        assert_near(world.translation, to, 1e-6);
        assert_near(world.matrix3.y_axis.normalize(), upright.unwrap_or(DVec3::Y), 1e-6);
    }
}

#[test]
fn on_top_rests_on_a_plane_or_a_mesh_from_either_side() {
    for ground in ["mesh = ramp", "plane = { 0, 1, 0 }, normal = { -1, 2, 0 }"] {
        let on_top = |more| format!("'on_top', {{ {ground}, {more} }}");
        assert_moves([2.0, 9.0, 2.0], &on_top("offset = 0.25"), [2.0, 2.25, 2.0], None);
        assert_moves([2.0, -9.0, 1.0], &on_top("align = true"), [2.0, 2.0, 1.0], Some(ramp_normal()));
        assert_moves([2.0, 9.0, 1.0], &on_top("align = true, axis = '-y'"), [2.0, 2.0, 1.0], Some(-ramp_normal()));
        assert_moves([2.0, 9.0, 1.0], &on_top("mode = 'above', align = true"), [2.0, 9.0, 1.0], None);
        assert_moves([2.0, 0.0, 1.0], &on_top("mode = 'above'"), [2.0, 2.0, 1.0], None);
        assert_moves([2.0, 0.75, 1.0], &on_top("keep_offset = true, level = 0.5"), [2.0, 2.25, 1.0], None);
        assert_moves([3.0, 1.0, 1.0], &on_top("up = '-x'"), [0.0, 1.0, 1.0], None);
    }
    assert_moves([2.0, 9.0, 1.0], "'on_top'", [2.0, 0.0, 1.0], None);
    assert_moves([5.0, 9.0, 1.0], "'on_top', { mesh = ramp, align = true }", [5.0, 9.0, 1.0], None);
}

#[test]
fn on_top_climbs_out_of_a_step_but_not_onto_a_roof() {
    let house = "'on_top', { mesh = scene:add_mesh('House', rig.shapes.merge {
        box({ 0, -0.5, 0 }, { 8, 1, 8 }), box({ 2, 0.5, 0 }, 1), box({ 0, 4.5, 0 }, { 8, 1, 8 }) }) }";
    for (x, from, to) in [(0.0, 3.0, 0.0), (0.0, -5.0, 0.0), (2.0, 0.1, 1.0), (2.0, -0.5, 1.0), (2.0, 7.0, 5.0)] {
        assert_moves([x, from, 0.0], house, [x, to, 0.0], None);
    }
}

#[test]
fn on_surface_finds_the_nearest_point() {
    let from = (DVec3::new(2.0, 2.0, 1.0) + ramp_normal() * 3.0).to_array();
    let to = DVec3::new(2.0, 2.0, 1.0) + ramp_normal() * 0.5;
    assert_moves(from, "'on_surface', { mesh = ramp, offset = 0.5, align = true }", to, Some(ramp_normal()));
    assert_moves([0.0, 1.0, 9.0], "'on_surface', { mesh = ramp, axis = '+x' }", [0.0, 1.0, 4.0], None);
}

#[test]
fn collide_takes_the_shortest_way_out_of_all_its_solids() {
    let collide = |solids: &str, radius: f64| format!("'collide', {{ colliders = {{ {solids} }}, radius = {radius} }}");
    assert_moves([0.3, 0.4, 0.0], &collide("{ sphere = { 0, 0, 0 }, radius = 1 }", 1.0), [1.2, 1.6, 0.0], None);
    let capsule = "{ capsule = { { -1, 0, 0 }, { 1, 0, 0 } }, radius = 1 }";
    assert_moves([0.5, 0.0, 0.1], &collide(capsule, 0.0), [0.5, 0.0, 1.0], None);
    assert_moves([0.5, 0.0, 3.0], &collide(capsule, 0.0), [0.5, 0.0, 3.0], None);
    let under = (DVec3::Y - ramp_normal()).to_array();
    assert_moves(under, &collide("ramp", 0.5), DVec3::Y + ramp_normal() * 0.5, None);
    assert_moves([0.0, -3.0, 9.0], &collide("{ mesh = ramp }", 0.5), [0.0, -3.0, 9.0], None);
    let wedge = "{ plane = { 0, 0, 0 } }, { plane = { 0, 0, 0 }, normal = { 0.01, -1, 0 } }";
    assert_moves([-5.0, -0.01, 2.0], &collide(wedge, 0.0), [0.0, 0.0, 2.0], None);
    let pair = "{ sphere = { -3, 0, 0 }, radius = 5 }, { sphere = { 3, 0, 0 }, radius = 5 }";
    assert_moves([0.2, 0.1, 0.0], &collide(pair, 0.0), [0.0, 4.0, 0.0], None);
    let stuck = |solids| {
        run(&format!("scene:add_node('N'):constrain({}) scene:add_clip('C', {{ duration = 1 }})", collide(solids, 1.0)))
    };
    assert!((stuck(pair).position("N", 0.0).length() - 27f64.sqrt()).abs() < 1e-6);
    let jammed = stuck("{ plane = { 0, 0, 0 } }, { plane = { 0, 1, 0 }, normal = '-y' }").pose(0.0);
    assert!((jammed.misses()[0].distance - 1.0).abs() < 1e-9);
}

#[test]
fn animated_transforms_ignore_constraints_and_make_no_cycle() {
    let script = run("local seen = scene:add_node('Seen')
        local hips = scene:add_node('Hips', { position = { 0, 2, 0 }, scale = 2 })
        local foot = scene:add_node('Foot', { parent = hips, position = { 1, -0.75, 0 } })
        scene:drive(seen.position, foot.animated_position) scene:drive(seen.rotation, foot.animated_rotation)
        scene:drive(scene:add_avar('lift'), foot.animated_position.y)
        hips:constrain('on_top', { plane = seen, keep_offset = true })
        foot:constrain('on_top', { plane = { 0, 7, 0 }, keep_offset = true })
        foot:constrain('aim', { target = foot.animated_position })
        scene:add_clip('C'):key(hips.euler.y, { { 0, 0 }, { 1, 90 } })");
    assert_near(script.position("Seen", 1.0), [0.0, 0.5, -2.0], 1e-9);
    assert_near(script.rotation("Seen", 1.0) * DVec3::Z, DVec3::X, 1e-9);
    assert_near(script.position("Hips", 1.0), [0.0, 2.5, 0.0], 1e-9);
    assert_near(script.position("Foot", 1.0), [0.0, 7.5, -2.0], 1e-9);
    assert_eq!(script.avar("lift", 0.0), Value::Number(0.5));
    script.bake();
}

#[test]
fn bad_contacts_say_what_to_do() {
    for (line, word) in [
        ("n:constrain('on_top', { mesh = scene:add_node('E') })", "has no mesh"),
        ("n:constrain('on_top', { mesh = ramp, plane = { 0, 0, 0 } })", "both"),
        ("n:constrain('on_top', { normal = '+x' })", "no top"),
        ("n:constrain('on_surface')", "mesh"),
        ("ramp:constrain('on_surface', { mesh = ramp })", "cycle"),
        ("n:constrain('collide')", "colliders"),
        ("n:constrain('collide', { colliders = { { sphere = n.position } } })", "collider 1"),
        ("n:constrain('collide', { colliders = { ramp, {} } })", "collider 2"),
        ("scene:drive(n.animated_position, { 0, 0, 0 })", "read only"),
        ("scene:drive(n.position, n.animated_position)", "cycle"),
    ] {
        assert_fails(
            &format!("{RAMP} local n = scene:add_node('N') scene:add_clip('C', {{ duration = 1 }}) {line}"),
            3,
            &[word],
        );
    }
}

/// A level sheet whose deformer lifts it by the avar `rise`, which is the time.
const TIDE: &str = "local rise = scene:add_avar('rise')
    local clip = scene:add_clip('C', { duration = 1 }):drive(rise, function(t) return t end)
    local flat = rig.shapes.grid { size = 8 }
    local tide = scene:add_mesh('Tide', flat):deform('blend', { shapes = { { flat:transformed { position = { 0, 1, 0 } }, rise } } }) ";

#[test]
fn contact_sees_a_mesh_as_its_deformers_leave_it() {
    for constraint in [
        "'on_top', { mesh = tide, %s }",
        "'on_surface', { mesh = tide, %s }",
        "'collide', { colliders = { { mesh = tide, %s } } }",
    ] {
        for (option, share) in [("", 1.0), ("deformed = false", 0.0)] {
            let constraint = constraint.replace("%s", option);
            let script =
                run(&format!("{TIDE} scene:add_node('N', {{ position = {{ 1, -1, 2 }} }}):constrain({constraint})"));
            for time in [0.75, 0.25, 0.25, 1.0] {
                assert_near(script.position("N", time), [1.0, time * share, 2.0], 1e-6);
            }
            script.bake();
        }
    }
}

#[test]
fn shrinkwrap_lies_on_a_deformed_mesh_whichever_comes_first() {
    let script = run(&format!(
        "local top, middle = scene:add_mesh('Top', rig.shapes.grid()), scene:add_mesh('Middle', rig.shapes.grid {{ size = 2 }})
        {TIDE} top:deform('shrinkwrap', {{ target = middle, offset = 0.5 }}) middle:deform('shrinkwrap', {{ target = tide }})"
    ));
    for time in [0.25, 0.75] {
        assert!(script.vertices("Top", time).positions.iter().all(|at| (f64::from(at.y) - time - 0.5).abs() < 1e-6));
    }
    script.bake();
}

#[test]
fn a_mesh_that_waits_for_what_touches_it_is_an_error() {
    let pair = "local a, b = scene:add_mesh('A', rig.shapes.grid()), scene:add_mesh('B', rig.shapes.grid())\n";
    let wrapped = |more| {
        format!("{pair}a:deform('shrinkwrap', {{ target = b }})\nb:deform('shrinkwrap', {{ target = a, {more} }})")
    };
    assert_fails(&wrapped(""), 3, &["\"A\"", "deformed = false"]);
    run(&wrapped("deformed = false")).bake();
    let dented = |more| {
        format!(
            "{pair}a:deform('twist', {{ axis = '+x', angle = 9, space = b }})\nb:constrain('on_top', {{ mesh = a, {more} }})"
        )
    };
    assert_fails(&dented(""), 3, &["cycle", "deformed = false"]);
    run(&dented("deformed = false")).bake();
    for step in [1, -1] {
        let pile = format!(
            "local pile = {{}} for i = 1, 500 do pile[i] = scene:add_mesh('M' .. i, rig.shapes.box()) end
            for i = 2, 499 do pile[i]:deform('shrinkwrap', {{ target = pile[i + {step}] }}) end"
        );
        assert_fails(&pile, 2, &["more than 32 meshes"]);
    }
}
