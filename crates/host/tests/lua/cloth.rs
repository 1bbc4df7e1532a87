//! Cloth, measured on the vertices that an engine would show.

use glam::{DVec3, Vec3};

use crate::support::{Script, assert_fault, options, run, try_run};

/// `sheet(across, down, place)` is a mesh called "Cloth", whose point at `u` and `v`, each from 0 to 1, is `place(u, v)`.
const SHEET: &str = "local function sheet(across, down, place, options)
    local positions, triangles = {}, {}
    for row = 0, down do for column = 0, across do
        table.insert(positions, place(column / across, row / down))
        local n = #positions
        if row > 0 and column > 0 then table.insert(triangles, { n, n - 1, n - across - 2 }) table.insert(triangles, { n, n - across - 2, n - across - 1 }) end
    end end
    return scene:add_mesh('Cloth', rig.shape({ positions = positions, triangles = triangles }), options)
end local top = { min = { -9, -0.001, -9 }, max = { 9, 9, 9 } } local function curtain(u, v) return { u - 0.5, -v, 0 } end ";

/// The largest factor by which an edge is longer than at rest.
fn stretch(script: &Script, time: f64) -> f32 {
    let scene = script.0.rig.scene();
    let primitive = &scene.meshes[scene.nodes[script.node("Cloth")].mesh.unwrap()].primitives[0];
    let (rest, now) = (primitive.positions(), script.vertices("Cloth", time).positions);
    let edges = primitive
        .triangles()
        .into_iter()
        .flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]])
        .map(|ends| ends.map(|end| end as usize));
    edges.map(|[a, b]| now[a].distance(now[b]) / rest[a].distance(rest[b])).fold(0.0, f32::max)
}

fn warnings(script: &Script) -> Vec<rigbake_rig::Fault> {
    script.0.bake(&[], &options()).unwrap().report.warnings
}

#[test]
fn a_hanging_strip_matches_the_catenary() {
    // With its ends at x = ±0.8, y = a cosh(x / a) has a length of 2 a sinh(0.8 / a).
    let a = 0.6_f64;
    let (half, sag) = (a * (0.8 / a).sinh(), a * ((0.8 / a).cosh() - 1.0));
    let straight = format!(
        "local ends = {{ scene:add_joint('L', {{ position = {{ -{half}, 0, 0 }} }}), scene:add_joint('R', {{ position = {{ {half}, 0, 0 }} }}) }}
        local strip = sheet(2, 48, function(u, v) return {{ (2 * v - 1) * {half}, 0, 0.2 * u }} end):bind(ends, {{ method = 'nearest' }})
        local function pin(point) return math.abs(point.x) > {half} - 1e-4 end
        for i, joint in ends do scene:drive(joint.position.x, 1.6 * i - 2.4) end"
    );
    let folded = format!(
        "local strip = sheet(2, 48, function(u, v) return {{ 1.6 * v - 0.8, (math.abs(2 * v - 1) - 1) * math.sqrt({half} ^ 2 - 0.64), 0.2 * u }} end)
        local function pin(point) return math.abs(point.x) > 0.7999 end"
    );
    for (strip, options, error) in [
        (&straight, "stiffness = 0.1", 0.03),
        (&straight, "joints = 48, stiffness = 0", 0.004),
        (&folded, "joints = 48, stiffness = 0", 0.004),
    ] {
        let script = run(&format!(
            "{SHEET} {strip} strip:add_cloth({{ pin = pin, {options} }}) scene:add_clip('Hang', {{ duration = 2 }})"
        ));
        for point in script.vertices("Cloth", 2.0).positions.iter().map(|point| point.as_dvec3()) {
            let across = (point.y - (a * ((point.x / a).cosh() - 1.0) - sag)) / (point.x / a).cosh();
            assert!(across.abs() < error, "{point} is {across} off, with {options:?}");
        }
    }
}

#[test]
fn a_thin_capsule_between_the_particles_pushes_the_faces_and_nothing_stretches() {
    // Four joints round off a bend by up to 4% of the cloth, which `thickness` is to make up for.
    pushed_by_a_ball("", 1.05);
    pushed_by_a_ball("joints = { 2, 2 }, thickness = 0.04,", 1.1);
}

fn pushed_by_a_ball(options: &str, most_stretch: f32) {
    let script = run(&format!(
        "{SHEET} local ball = scene:add_locator('Ball')
        sheet(12, 12, curtain):add_cloth({{ pin = top, {options} friction = 0, colliders = {{ {{ sphere = ball, radius = 0.08 }} }} }})
        scene:add_clip('Push'):key(ball.position, {{ {{ 0, {{ 0.2, -0.7, -0.3 }} }}, {{ 1, {{ 0.2, -0.7, 0.3 }} }} }})"
    ));
    for time in (0..=20).map(|step| f64::from(step) / 20.0) {
        let ball = script.position("Ball", time).as_vec3();
        let nearest =
            script.vertices("Cloth", time).positions.iter().map(|point| point.distance(ball)).fold(9.0, f32::min);
        assert!(
            nearest > 0.07 && stretch(&script, time) < most_stretch,
            "{nearest} and {} at {time} s",
            stretch(&script, time)
        );
    }
    assert!(script.vertices("Cloth", 1.0).positions.iter().any(|point| point.z > 0.38));
    script.bake();
}

#[test]
fn a_flag_flies_downwind_and_a_skirt_flares_evenly_as_it_spins() {
    let flag = run(&format!(
        "{SHEET} sheet(6, 6, curtain):add_cloth({{ pin = top, wind = {{ 0, 0, 20 }} }}) scene:add_clip('A', {{ duration = 1 }})"
    ));
    assert!(flag.vertices("Cloth", 1.0).positions.last().unwrap().z > 0.8);

    let skirt = run(&format!(
        "{SHEET} local cloth = sheet(24, 6, function(u, v) return rig.euler(0, 360 * (u % 1), 0) * vec3(0.2 + 0.3 * v, -0.4 * v, 0) end)
        cloth:add_cloth({{ pin = top, stiffness = 0.1 }})
        scene:add_clip('A'):key(cloth.euler.y, {{ {{ 0, 0, ease = 'sine' }}, {{ 2, 1500 }} }})"
    ));
    let hem = |time| {
        skirt.vertices("Cloth", time).positions[150..]
            .iter()
            .map(|point| point.with_y(0.0).length())
            .collect::<Vec<_>>()
    };
    let mean = |radii: &[f32]| radii.iter().sum::<f32>() / radii.len() as f32;
    assert!(
        mean(&hem(1.0)) > mean(&hem(0.0)) + 0.03
            && hem(1.0).iter().all(|radius| (radius - mean(&hem(1.0))).abs() < 0.02),
        "{:?} {:?}",
        hem(0.0),
        hem(1.0)
    );
    assert!(stretch(&skirt, 1.0) < 1.1);
    skirt.bake();
}

#[test]
fn a_loop_that_travels_closes_and_is_the_same_at_any_rate_under_any_root() {
    let body = |root: &str, size: f64| {
        format!(
            "{SHEET} local hook = scene:add_node('Hook', {{ parent = scene:add_node('Root', {{ {root} }}) }})
            sheet(4, 4, curtain, {{ parent = hook }}):add_cloth({{ pin = top, gravity = {{ 0, -9.81 * {size}, 0 }} }})
            scene:add_clip('A', {{ duration = 1, loop = true }}):drive(hook.position, function(t) return {{ 0.1 * math.sin(2 * math.pi * t), 0, t }} end)"
        )
    };
    let script = run(&body("", 1.0));
    let [start, end] = [0.0, 1.0].map(|time| script.vertices("Cloth", time).positions);
    assert!(
        start.iter().zip(&end).all(|(start, end)| (*start + Vec3::Z).distance(*end) < 1e-5) && start[24].z < -0.1,
        "{start:?}"
    );
    let mut faster = options();
    faster.settings.fps = Some(61.0);
    assert!(
        try_run(&body("", 1.0), &[], &faster).unwrap().vertices("Cloth", 0.3).positions
            == script.vertices("Cloth", 0.3).positions
    );
    let moved = run(&body("position = { 5, 6, 7 }, rotation = rig.euler(0, 40, 0), scale = { -100, 100, 100 }", 100.0));
    let to_root = moved.pose(0.3).world(moved.node("Root")).inverse();
    for (plain, moved) in script.vertices("Cloth", 0.3).positions.iter().zip(moved.vertices("Cloth", 0.3).positions) {
        assert!(to_root.transform_point3(moved.as_dvec3()).distance(plain.as_dvec3()) < 1e-4);
    }
}

#[test]
fn no_pins_a_start_inside_a_collider_and_a_teleport_stay_finite_and_are_told() {
    let lines = SHEET.lines().count();
    for (options, keys, words, reach) in [
        ("", "", "no pins", 6.0),
        ("pin = top, colliders = { { sphere = { 0, -0.6, 0.1 }, radius = 0.55 } }", "", "inside collider 1", 1.2),
        ("pin = top", ":key(cloth.position.x, { { 0, 0 }, { 0.5, 900 } }, { curve = 'step' })", "jumps at 0.5 s", 1.2),
    ] {
        let script = run(&format!(
            "{SHEET} local cloth = sheet(4, 4, curtain):add_cloth({{ {options} }}) scene:add_clip('A', {{ duration = 1 }}){keys}"
        ));
        assert_fault(&warnings(&script)[0], lines, &[words]);
        for time in [0.0, 0.51, 1.0] {
            let center: DVec3 = script.position("Cloth", time);
            assert!(
                script.vertices("Cloth", time).positions.iter().all(|point| point.as_dvec3().distance(center) < reach),
                "{words}"
            );
        }
    }
    let refusal = |body: &str| try_run(&format!("{SHEET} {body}"), &[], &options()).err().unwrap();
    assert_fault(
        &refusal("sheet(1, 1, curtain):add_cloth({ pin = { radius = 9 } })"),
        lines,
        &["all of \"Cloth\" is pinned"],
    );
    assert_fault(&refusal("sheet(1, 1, curtain):add_cloth({ pin = top }):add_cloth()"), lines, &["cloth already"]);
}
