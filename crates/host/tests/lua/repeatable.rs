//! A bake is the same on every run, or is refused.

use std::sync::{Arc, Mutex};

use crate::support::{self, assert_fails, assert_fault, assert_near, run, try_run};

/// Ways to remember: what comes before the function, and a body that gives a number for a number `x`.
const MEMORIES: [(&str, &str); 13] = [
    ("local last", "last = last and last + 0.1 * (x - last) or x return last"),
    ("local first", "first = first or x return x - first"),
    ("local best = -9", "best = math.max(best, x) return best + (x > 0.1 and 0 or best)"),
    ("local seen", "seen = seen or x > 0.3 return seen and 1 or 0"),
    ("local n = 0", "n += 1 return n > 20 and 1 or 0"),
    ("local n = 0", "n += 1 return n == 17 and 1 or 0"),
    ("calls = 0", "calls += 1 return math.min(calls // 10, 3)"),
    ("local deep = { a = { {} } }", "table.insert(deep.a[1], x) return #deep.a[1] > 9 and 1 or 0"),
    ("local drawn = {}", "drawn[1] = drawn[1] or math.random() + x return drawn[1]"),
    ("local bytes = buffer.create(8)", "local was = buffer.readf64(bytes, 0) buffer.writef64(bytes, 0, x) return was"),
    ("local n = 0 local function tick() n += 1 return n end", "return tick() > 12 and 1 or 0"),
    ("local more = coroutine.wrap(function() for i = 1, 1e9 do coroutine.yield(i) end end)", "return more() / 1e6"),
    ("", "rig.args.start = rig.args.start or x return x - rig.args.start"),
];

/// Each place where a function runs after the script's body, calling `f` on line 2.
const USES: [&str; 6] = [
    "clip:drive(box.position.y, function(t) return f(t) end)",
    "scene:drive(box.euler.y, rig.driver({ box.position.x }, function(x) return f(x) end))",
    "rig.define_constraint('c', { solve = function(p) p.position = vec3(0, f(p.time), 0) return p end }) box:constrain('c')",
    "rig.define_ease('e', { ease = function(t) return f(t) end }) clip:key(box.position.y, { { 0, 0, ease = 'e' }, { 1, 1 } })",
    "rig.define_deformer('d', { params = { x = { type = 'number' } }, point = function(p, given) return p + vec3(0, f(given.x), 0) end }) box:deform('d', { x = box.position.x })",
    "box:deform('taper', { factor = 2, mask = function(p) return 0.5 + 0.1 * f(p.x) end })",
];

fn script(before: &str, body: &str, usage: &str) -> String {
    format!(
        "local box, clip = scene:add_mesh('B', rig.shapes.sphere({{ radius = 1 }})), scene:add_clip('C') \
         clip:key(box.position.x, {{ {{ 0, 0 }}, {{ 1, 1 }} }}) {before} local function f(x) {body} end\n{usage}"
    )
}

#[test]
fn remembered_state_is_an_error_in_every_kind_of_function() {
    for usage in USES {
        for (before, body) in MEMORIES {
            assert_fails(&script(before, body, usage), 2, &["two results", "cannot remember"]);
        }
    }
}

#[test]
fn a_plugin_that_lags_is_refused_though_its_first_frames_stand_still() {
    let body = "local last
        rig.define_constraint('lag', { solve = function(pose)
          last = last and last:lerp(pose.position, 0.1) or pose.position
          pose.position = last return pose end })
        local box = scene:add_mesh('Box', rig.shapes.box()):constrain('lag')
        for i = 1, 8 do scene:add_clip('Go' .. i):key(box.position.x, { { 0, 0 }, { 1, 0 }, { 3, i } }) end";
    assert_fails(body, 2, &["two results", "\"spring\""]);
}

#[test]
fn one_function_cannot_leave_a_value_for_another() {
    let body = "local n, clip, left = scene:add_node('N'), scene:add_clip('C', { duration = 1 }), 0
        clip:drive(n.position.x, function(t) left = t return t end)
        clip:drive(n.position.y, function() return left end)";
    assert_fails(body, 3, &["two results"]);
}

#[test]
fn caches_and_scratch_tables_bake_as_if_they_were_not_there() {
    for usage in USES {
        let plain = run(&script("", "return x * x", usage));
        for (before, body) in [
            ("local memo = {}", "memo[x] = memo[x] or x * x return memo[x]"),
            ("local at, value", "if at ~= x then at, value = x, x * x end return value"),
            ("local scratch, calls = { 0 / 0 }, 0", "calls += 1 scratch[1] = x return scratch[1] * x"),
            ("", "powers = powers or { 1, 2 } return x ^ powers[2]"),
        ] {
            let cached = run(&script(before, body, usage));
            cached.bake();
            assert_eq!(cached.vertices("B", 0.4).positions, plain.vertices("B", 0.4).positions, "{body}");
        }
    }
}

#[test]
fn a_check_prints_nothing() {
    let (mut options, lines) = (support::options(), Arc::new(Mutex::new(Vec::new())));
    let sink = lines.clone();
    options.print = Arc::new(move |line| sink.lock().unwrap().push(line.to_owned()));
    let body = script("local said", "if not said then said = true print('once') end return x", USES[0]);
    try_run(&body, &[], &options).unwrap().bake();
    assert_eq!(*lines.lock().unwrap(), ["once"]);
}

#[test]
fn pairs_order_over_nodes_gives_one_pose() {
    let script = run("local box, pull = scene:add_node('Box'), {}
        for i = 1, 6 do pull[scene:add_node('T' .. i, { position = { i, 0, 0 } })] = 0.5 end
        for target, weight in pairs(pull) do box:constrain('copy_position', { target = target, weight = weight }) end");
    let halfway_to_each = (1..=6).fold(0.0, |x, target| (x + f64::from(target)) / 2.0);
    assert_near(script.position("Box", 0.0), [halfway_to_each, 0.0, 0.0], 1e-12);
}

#[test]
fn every_loop_gives_references_in_the_order_of_their_first_use_as_keys() {
    let loops = [
        "for _, v in pairs(t) do see(v) end",
        "for _, v in t do see(v) end",
        "for _, v in next, t do see(v) end",
        "for _, v in table.clone(t) do see(v) end",
        "for _, v in setmetatable({}, { __iter = function() return pairs(t) end }) do see(v) end",
        "table.foreach(t, function(_, v) see(v) end)",
        "local k, v = next(t) while k ~= nil do see(v) for _ in next, t, k do end k, v = next(t, k) end",
        "for k, v in pairs(t) do t[k] = nil see(v) end",
        "local k, v = next(t) while k ~= nil do t[k] = nil see(v) k, v = next(t, k) end",
        "while next(t) ~= nil do local k, v = next(t) t[k] = nil see(v) end",
    ];
    for key in
        ["scene:add_node('N')", "scene:add_avar('a' .. i)", "{}", "function() return i end", "rig.euler(i, 0, 0)"]
    {
        for each in loops {
            run(&format!(
                "local t, count = {{ 1, 2, b = 4, a = 3, [false] = 5 }}, 0
                for i = 6, 40 do if i % 2 == 0 then t[{key}] = i else rawset(t, {key}, i) end end
                local function see(v) count += 1 assert(v == count, v) end
                {each} assert(count == 40)"
            ));
        }
    }
}

#[test]
fn the_order_in_one_frame_does_not_depend_on_other_frames() {
    let script = run("local a, b = {}, {}
        scene:add_clip('C', { duration = 1 }):drive(scene:add_avar('first'), function(t)
          return select(2, next(t > 0.5 and { [a] = 1, [b] = 2 } or { [b] = 2, [a] = 1 })) end)");
    assert_eq!([1.0, 0.0, 1.0].map(|time| script.avar("first", time).lanes().x), [1.0, 2.0, 1.0]);
}

#[test]
fn state_is_found_beside_a_large_table() {
    for (before, body) in MEMORIES.iter().filter(|(_, body)| !body.contains("== 17")) {
        let large = format!("large = table.create(300000, 1) {before}");
        let script = run(&script(&large, body, USES[0]));
        let (rig, mut pose) = (&script.0.rig, script.0.rig.pose());
        let played = (0..=40).try_for_each(|frame| rig.evaluate(&rig.clips()[0], f64::from(frame) / 40.0, &mut pose));
        assert_fault(&played.expect_err(body), 2, &["two results"]);
    }
}
