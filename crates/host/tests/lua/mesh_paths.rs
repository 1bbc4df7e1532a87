use crate::support::{assert_fails, run};

/// `land(height)` is a sheet from -4 to 4 with cells of 1.
const HELPERS: &str = "local function near(a, b) assert(math.abs(a - b) < 1e-4, a .. ' is not ' .. b) end \
    local function at(a, x, y, z) assert(a:distance(vec3(x, y, z)) < 1e-4, tostring(a)) end \
    local function land(height) local positions, triangles = {}, {} \
      for z = -4, 4 do for x = -4, 4 do table.insert(positions, { x, height(x, z), z }) local n = #positions \
        if x > -4 and z > -4 then table.insert(triangles, { n, n - 9, n - 10 }) table.insert(triangles, { n, n - 10, n - 1 }) end \
      end end return scene:add_mesh('land', rig.shape { positions = positions, triangles = triangles }) end ";

fn check(body: &str) {
    run(&format!("{HELPERS}{body}"));
}

#[test]
fn a_cut_across_a_sphere_is_a_great_circles_chords() {
    check(
        "local ball = scene:add_mesh('ball', rig.shapes.sphere { radius = 1, around = 32, along = 16 }, { position = { 5, 0, 0 }, scale = { -2, 2, 2 } })
        local chord = 4 * math.sin(math.pi / 32)
        near(ball:path_across({ 9, 0, 0 }, { 5, 0, 9 }):length(), 8 * chord)
        near(ball:path_across({ 9, 0, 0 }, { 5, 0, -9 }, { offset = 1 }):length(), 12 * chord)
        for _, y in ipairs({ 1, -1 }) do
          local over = ball:path_across({ 7, 0, 0 }, { 3, 0, 0 }, { up = { 0, y, 0 } })
          near(over:length(), 16 * chord) at(over:at_distance(8 * chord), 5, 2 * y, 0)
        end
        local a, b = vec3(1, 2, 3):normalize(), vec3(-2, -1, 1):normalize()
        local slant = ball:path_across(vec3(5, 0, 0) + a * 2, vec3(5, 0, 0) + b * 2)
        assert(math.abs(slant:length() / (2 * math.acos(a:dot(b))) - 1) < 0.01)",
    );
}

#[test]
fn ways_on_a_grid() {
    check(
        "local flat = land(function() return 0 end)
        near(flat:path_along_edges({ -4, 0, -4 }, { 3.1, 2, 0.2 }):length(), 4 * math.sqrt(2) + 3)
        local against = flat:path_along_edges({ -4, 0, 4 }, { 3, 0, 0 }, { offset = 0.5 })
        near(against:length(), 11) at(against:at(1), 3, 0.5, 0)
        near(flat:path_across({ -2.7, 1, -1.9 }, { 0.3, -1, 2.1 }):length(), 5)
        near(flat:path_across({ -4, 0, 0 }, { 4, 0, 0 }, { up = '+x' }):length(), 8)
        near(flat:path_across({ 0.5, 0, 0.1 }, { 0.7, 0, 0.1 }):length(), 0.2)
        near(flat:path_across({ 1, 0, 1 }, { 1, 0, 1 }):length(), 0)
        near(flat:path_along_edges({ 1, 0, 1 }, { 1, 0, 1 }):length(), 0)
        near(flat:path_downhill({ 0.3, 0, 0.1 }):length(), 0)
        at(flat:path_downhill({ 0.3, 0, 0.1 }, { down = { 0, -1, 1 }, offset = 2 }):at(1), 0.3, 2, 4)",
    );
}

#[test]
fn downhill_on_a_plane_ends_at_the_rim() {
    check(
        "local slope = land(function(x, z) return -x / 2 + z / 4 end)
        local way = slope:path_downhill({ 0.5, -0.25, 0 })
        at(way:at(1), 4, -2.4375, -1.75) near(way:length(), way:at(0):distance(way:at(1)))
        at(slope:path_downhill({ 0, 0, 0 }):at(1), 4, -2.5, -2)
        at(slope:path_downhill({ -4, 3, 4 }):at(1), 4, -2, 0)
        at(slope:path_downhill({ 0, -0.75, -3 }):at(1), 2, -2, -4)",
    );
}

#[test]
fn downhill_follows_a_valley_and_ends_in_a_cones_tip() {
    check(
        "local way = land(function(x, z) return math.abs(x) - z / 4 end):path_downhill({ 2, 2.6, -2.4 })
        at(way:at(1), 0, -1, 4) near(way:length(), vec3(2, 2.125, 0.5):length() + vec3(0, 1.475, 5.9):length())
        local positions, triangles = { { 0, 0, 0 } }, {}
        for side = 1, 12 do
          table.insert(positions, { math.cos(side * math.pi / 6), 1, math.sin(side * math.pi / 6) })
          table.insert(triangles, { 1, side % 12 + 2, side + 1 })
        end
        local cone = scene:add_mesh('cone', rig.shape { positions = positions, triangles = triangles })
        local down = cone:path_downhill({ 0.5, 0.5, 0 })
        at(down:at(1), 0, 0, 0) near(down:length(), math.sqrt(0.5))
        at(cone:path_downhill({ 0.4, 0.6, 0.33 }):at(1), 0, 0, 0)
        near(cone:path_downhill({ 0, 0, 0 }, { down = '+y' }):length(), math.sqrt(1 + math.cos(math.pi / 12) ^ 2))",
    );
}

#[test]
fn on_rough_ground_descents_never_climb_and_cuts_keep_to_their_plane() {
    check(
        "math.randomseed(7)
        local rough = land(function() return math.random() end)
        local function place() return vec3(8 * math.random() - 4, 1, 8 * math.random() - 4) end
        for _ = 1, 40 do
          local way, cut = rough:path_downhill(place()), rough:path_across(place(), place(), { up = '+y' })
          local side, last = (cut:at(1) - cut:at(0)):cross(vec3(0, 1, 0)), way:at(1)
          for step = 1, 20 do
            assert(way:at(step / 20).y <= way:at((step - 1) / 20).y + 1e-6)
            near((cut:at(step / 20) - cut:at(0)):dot(side), 0)
          end
          if math.max(math.abs(last.x), math.abs(last.z)) < 3.9999 then near(last.x, math.round(last.x)) near(last.z, math.round(last.z)) end
        end",
    );
}

#[test]
fn no_way_is_an_error() {
    let islands = "scene:add_mesh('m', rig.shape { triangles = { 1, 2, 3, 4, 5, 6 }, positions = \
        { { 0, 0, 0 }, { 0, 0, 1 }, { 1, 0, 0 }, { 5, 0, 0 }, { 5, 0, 1 }, { 6, 0, 0 } } })";
    assert_fails(&format!("{islands}:path_across({{ 0, 0, 0 }}, {{ 6, 0, 0 }})"), 1, &["does not join", "`up`"]);
    assert_fails(&format!("{islands}:path_along_edges({{ 0, 0, 0 }}, {{ 6, 0, 0 }})"), 1, &["separate pieces"]);
    assert_fails("scene:add_node('n'):path_downhill({ 0, 0, 0 })", 1, &["no mesh"]);
    assert_fails(
        "scene:add_mesh('m', rig.shapes.box {}, { scale = 0 }):path_downhill({ 0, 0, 0 })",
        1,
        &["no surface"],
    );
}
