//! Plugins that remember, that see a whole mesh, and that are curves.

use crate::support::{assert_fails, assert_near, options, run, try_run};

/// The damped oscillator by velocity Verlet, in small steps, with its goal moving evenly through each.
const SPRING: &str = "rig.define_constraint('bounce', {
    params = { stiffness = { type = 'number' }, damping = { type = 'number' } },
    start = function(pose) return { at = pose.position, goal = pose.position, velocity = vec3(0, 0, 0) } end,
    step = function(state, pose, params, dt)
        local h = dt / 8
        for i = 1, 8 do
            state.at += state.velocity * (h / 2)
            local pull = (state.goal:lerp(pose.position, (i - 0.5) / 8) - state.at) * params.stiffness
            state.velocity = (state.velocity * (1 - params.damping * h / 2) + pull * h) / (1 + params.damping * h / 2)
            state.at += state.velocity * (h / 2)
        end
        state.goal, pose.position = pose.position, state.at
        return pose
    end }) local ball = scene:add_mesh('Ball', rig.shapes.box()) ";

#[test]
fn a_spring_written_in_lua_agrees_with_the_built_in_kind_and_closes_a_loop_that_travels() {
    for (is_loop, travel) in [(false, 0), (true, 0), (true, 2)] {
        let [own, built_in] = ["bounce", "spring"].map(|kind| {
            run(&format!(
                "{SPRING} ball:constrain('{kind}', {{ stiffness = 90, damping = 7 }})
                scene:add_clip('A', {{ duration = 1, loop = {is_loop} }}):drive(ball.position, function(t)
                    return {{ {travel} * t, 1 - math.cos(2 * math.pi * t), 0 }} end)"
            ))
        });
        for time in (0..=20).map(|step| f64::from(step) / 20.0) {
            assert_near(own.position("Ball", time), built_in.position("Ball", time), 2e-4);
        }
        let seam = own.position("Ball", 1.0) - own.position("Ball", 0.0);
        assert!(!is_loop || seam.distance([f64::from(travel), 0.0, 0.0].into()) < 1e-9, "{seam}");
        own.bake();
    }
}

#[test]
fn a_stepped_plugin_is_the_same_at_any_rate_and_on_any_threads() {
    let body = format!(
        "{SPRING} ball:constrain('bounce', {{ stiffness = 90, damping = 7 }})
        for i = 1, 4 do scene:add_clip('C' .. i):key(ball.position, {{ {{ 0, {{ 0, 0, 0 }} }}, {{ 0.5, {{ i, 0, 0 }} }} }}) end"
    );
    let at_rate = |fps| {
        let mut options = options();
        options.settings.fps = Some(fps);
        try_run(&body, &[], &options).unwrap().position("Ball", 0.3)
    };
    assert_eq!(at_rate(24.0), at_rate(61.0));
    let on_threads = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| run(&body).try_bake().unwrap().scene.clips)
    };
    assert!(on_threads(1) == on_threads(4));
}

#[test]
fn smooth_written_in_lua_agrees_with_the_built_in_kind() {
    let plugin = "rig.define_deformer('relax', {
        params = { iterations = { type = 'integer' }, strength = { type = 'number' } },
        points = function(points, params, mesh)
            assert(#mesh.rest == #points and #mesh.normals == #points and #mesh.triangles == 2 * #points - 4)
            for _ = 1, params.iterations do
                local before = table.clone(points)
                for i, around in mesh.neighbours do
                    local sum = vec3(0, 0, 0)
                    for _, other in around do sum += before[other] end
                    points[i] = before[i]:lerp(sum / #around, params.strength)
                end
            end
            return points
        end })";
    let [own, built_in] = ["relax", "smooth"].map(|kind| {
        run(&format!(
            "{plugin} scene:add_mesh('Ball', rig.shapes.sphere()):deform('noise', {{ amplitude = 0.2, size = 0.2 }})
                :deform('{kind}', {{ iterations = 4, strength = function(t) return t end, mask = {{ radius = 0.5, center = {{ 0, 0.5, 0 }}, falloff = 1 }} }})
            scene:add_clip('A', {{ duration = 0.5 }})"
        ))
    });
    for (own, built_in) in own.vertices("Ball", 0.4).positions.iter().zip(built_in.vertices("Ball", 0.4).positions) {
        assert_near(*own, built_in, 1e-5);
    }
    own.bake();
}

#[test]
fn a_deformer_is_given_its_recorded_state_and_the_world() {
    let script = run("rig.define_deformer('drift', {
        params = { anchor = { type = 'node' } },
        start = function() return { age = 0, turn = { rig.euler(0, 0, 0) }, is_late = false } end,
        step = function(state, pose, params, dt)
            state.age += dt
            state.turn[1], state.is_late = rig.euler(0, 400 * state.age, 0), state.age > 0.5
        end,
        points = function(points, params, mesh, state)
            local shift = state.turn[1] * vec3(state.age, state.is_late and 1 or 0, 0)
            for i = 1, #points do points[i] = mesh.from_world(params.anchor.position + shift) + mesh.rest[i] end
            return points
        end })
        scene:add_mesh('Box', rig.shapes.box(), { position = { 5, 0, 0 } }):deform('drift', { anchor = scene:add_node('A', { position = { 0, 0, 3 } }) })
        scene:add_clip('A', { duration = 1 })");
    for (time, height) in [(0.225, 0.0), (0.6771, 1.0)] {
        let positions = script.vertices("Box", time).positions;
        let middle = positions.iter().sum::<glam::Vec3>() / positions.len() as f32;
        let (sine, cosine) = (400.0 * time).to_radians().sin_cos();
        assert_near(middle, [time * cosine, height, 3.0 - time * sine], 1e-4);
    }
}

#[test]
fn a_curve_written_in_lua_serves_keys_paths_and_shapes() {
    let script = run("rig.define_curve('power', {
        params = { exponent = { type = 'number', default = 2 } },
        at = function(keys, time, params)
            local i = 1
            while i < #keys - 1 and time > keys[i + 1].time do i += 1 end
            local t = (time - keys[i][1]) / (keys[i + 1].time - keys[i].time)
            return keys[i].value + (keys[i + 1][2] - keys[i].value) * t ^ params.exponent
        end })
        local a, clip = scene:add_node('A'), scene:add_clip('C', { duration = 4 })
        clip:key(a.position, { { 0, { 0, 0, 0 } }, { 1, { 8, 0, 0 } }, { 3, { 8, 8, 0 } } }, { curve = 'power', exponent = 3, after = 'cycle' })
        local path = rig.path('power', { { 0, 0, 0 }, { 3, 4, 0 } }, { exponent = 1 })
        scene:add_node('B'):constrain('follow_path', { path = path, distance = 2.5 })
        scene:add_mesh('Box', rig.shapes.box()):deform('blend', { curve = 'power', keys = { { 0, rig.shapes.box() }, { 4, rig.shapes.box({ size = 5 }) } } })");
    for (time, position) in [(0.5, [1.0, 0.0, 0.0]), (2.0, [8.0, 1.0, 0.0]), (3.5, [1.0, 0.0, 0.0])] {
        assert_near(script.position("A", time), position, 1e-5);
    }
    assert_near(script.position("B", 0.0), [1.5, 2.0, 0.0], 1e-5);
    assert_near(script.vertices("Box", 2.0).positions[0].abs(), [1.0; 3], 1e-5);
}

#[test]
fn bad_results_are_errors_with_the_line_clip_and_frame() {
    let clip = "scene:add_clip('C', { duration = 1 })";
    let deformer = |fields: &str| {
        format!(
            "rig.define_deformer('k', {{ params = {{ t = {{ type = 'number' }} }},\n{fields} }})
            scene:add_mesh('M', rig.shapes.box()):deform('k', {{ t = function(t) return t end }}) {clip}"
        )
    };
    for (body, words) in [
        ("return nil", "returned nil"),
        ("table.remove(points)", "7 points for a mesh of 8"),
        ("table.insert(points, points[1])", "9 points"),
        ("points[3] = nil", "nil for point 3"),
        ("points[2] = points[2] * (0 / 0)", "nan for point 2"),
        ("mesh.rest[1] = points[2]", "readonly"),
    ] {
        let fields = format!(
            "points = function(points, params, mesh) if math.abs(params.t - 0.5) < 1e-6 then {body} end return points end"
        );
        assert_fails(&deformer(&fields), 2, &[words, "clip \"C\", frame 15"]);
    }
    let stepped = |start: &str, step: &str| {
        deformer(&format!(
            "start = function() return {start} end, step = function(s) {step} end, points = function(p) return p end"
        ))
    };
    assert_fails(&stepped("table.create(5000, 0)", ""), 2, &["5000 values", "limit is 4096"]);
    assert_fails(&stepped("{ a = { 1 } }", "s.a[1] = 0 / 0"), 2, &["state.a[1] has become NaN", "frame 0"]);
    assert_fails(&stepped("{}", "s.b = 1"), 2, &["state.b is new"]);

    let constraint = |before: &str, fields: &str| {
        format!("{before} rig.define_constraint('k', {{\n{fields} }}) scene:add_node('A'):constrain('k') {clip}")
    };
    assert_fails(&constraint("", "step = function() end"), 2, &["`step` returned nil", "frame 0"]);
    assert_fails(
        &constraint("", "start = function() end, step = function(_, pose) return pose end"),
        2,
        &["`start` returned nil"],
    );
    assert_fails(
        &constraint("local n = 0", "step = function(_, pose) n += 1 return pose end"),
        2,
        &["outside its state"],
    );
    assert_fails(&constraint("", "solve = print, step = print"), 1, &["both"]);
    assert_fails(
        &format!(
            "rig.define_curve('k', {{\nat = function(_, t) return t < 0.49 and t or nil end }})
            {clip}:key(scene:add_node('A').position.x, {{ {{ 0, 0 }}, {{ 1, 1 }} }}, {{ curve = 'k' }})"
        ),
        2,
        &["the curve \"k\"", "nil", "frame 15"],
    );
}
