//! The deformers that work along a mesh's edges, or from other meshes.

use glam::{DVec3, Vec3};

use crate::support::{Script, assert_fails, assert_near, run};

const SHEET: &str = "local m = scene:add_mesh('M', rig.shapes.grid{ size = 10, cells = 10 }) ";
const BALL: &str = "local m = scene:add_mesh('M', rig.shapes.sphere{ radius = 3, around = 12, along = 8 }) ";
const OCTAHEDRON: &str = "local m = scene:add_mesh('M', rig.shapes.sphere{ radius = 1, around = 4, along = 2 }) ";
const SIZED: &str = "local function box(size) return rig.shapes.box{ size = size } end \
                     local m = scene:add_mesh('M', box(1)) ";

fn play(mesh: &str, body: &str) -> Script {
    run(&format!("{mesh} local clip = scene:add_clip('C', {{ duration = 4 }}) {body}"))
}

fn points(script: &Script, time: f64) -> Vec<DVec3> {
    script.vertices("M", time).positions.iter().map(|point| point.as_dvec3()).collect()
}

/// Each vertex of "M" without `body`, and with it.
fn moves(mesh: &str, body: &str, time: f64) -> Vec<(DVec3, DVec3)> {
    points(&play(mesh, ""), time).into_iter().zip(points(&play(mesh, body), time)).collect()
}

#[track_caller]
fn assert_maps(mesh: &str, body: &str, time: f64, wanted: impl Fn(DVec3) -> DVec3) {
    for (before, after) in moves(mesh, body, time) {
        assert_near(after, wanted(before), 2e-5);
    }
}

#[test]
fn warp_falls_off_by_edges() {
    for (k, shares) in [(-1, [16, 9, 4, 1, 0, 0]), (0, [16, 12, 8, 4, 0, 0]), (1, [16, 15, 12, 7, 0, 0])] {
        let body = format!("m:deform('warp', {{ near = {{ 0.1, 1, 0 }}, n = 3, k = {k}, offset = {{ 0, 16, 0 }} }})");
        let row: Vec<_> = moves(SHEET, &body, 0.0).into_iter().filter(|(rest, _)| rest.z.abs() < 0.1).collect();
        assert_eq!(row.len(), 11);
        for (rest, moved) in row {
            assert_near(moved, rest.with_y(shares[rest.x.abs().round() as usize].into()), 1e-5);
        }
    }
}

#[test]
fn warp_keeps_a_corner_together() {
    let corner = points(&play(SIZED, ""), 0.0)[1];
    let body = "m:deform('warp', { vertex = 2, n = 0, offset = function(t) return vec3(t, 0, 0) end })";
    assert_maps(SIZED, body, 2.0, |rest| if rest == corner { rest + 2.0 * DVec3::X } else { rest });
}

#[test]
fn blend_adds_weighted_differences() {
    let body = "local tall = scene:add_mesh('T', box{ 1, 3, 1 }, { position = { 9, 0, 0 } })
        m:deform('blend', { shapes = { { box{ 2, 1, 1 }, -0.5 }, { tall, function(t) return t end } } })";
    assert_maps(SIZED, body, 2.0, |rest| rest * DVec3::new(0.5, 5.0, 1.0));
}

#[test]
fn a_sequence_follows_the_curve_of_its_sizes() {
    for (kind, time) in ["step", "linear", "catmull_rom"].into_iter().flat_map(|kind| [(kind, 0.3), (kind, 2.2)]) {
        let body = format!(
            "m:deform('blend', {{ curve = '{kind}', curve_params = {{}}, loop = false,
               time = function(t) return t + 0.1 end,
               keys = {{ {{ 0, box(2), ease = 'sine' }}, {{ 1, box(5) }}, {{ 3, m }} }} }})
             local size = rig.curve('{kind}', {{ {{ 0, 2, ease = 'sine' }}, {{ 1, 5 }}, {{ 3, 1 }} }})
             scene:add_locator('Size', {{ position = {{ size:at({time} + 0.1), 0, 0 }} }})"
        );
        let size = play(SIZED, &body).position("Size", 0.0).x;
        assert_maps(SIZED, &body, time, |rest| rest * size);
    }
}

#[test]
fn smoothing_shrinks_an_octahedron_unless_it_keeps_volume() {
    // The middle of every vertex's neighbours is the centre.
    let smooth = |more| format!("m:deform('smooth', {{ iterations = 3, strength = 0.2, {more} }})");
    assert_maps(OCTAHEDRON, &smooth(""), 0.0, |rest| rest * 0.512);
    assert_maps(OCTAHEDRON, &smooth("keep_volume = true"), 0.0, |rest| rest);
}

#[test]
fn a_smoothed_box_keeps_its_volume() {
    let mesh = "local m = scene:add_mesh('M', rig.shapes.box{ size = { 1, 2, 3 }, cells = 4 })";
    let script = play(mesh, "m:deform('smooth', { keep_volume = true })");
    let (points, triangles) = (points(&script, 0.0), script.0.rig.scene().meshes[0].triangles());
    let corners = triangles.iter().map(|corners| corners.map(|vertex| points[vertex as usize]));
    assert!((corners.map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum::<f64>() - 6.0).abs() < 1e-5);
    assert!(points.iter().all(|point| point.abs().distance(DVec3::new(0.5, 1.0, 1.5)) > 0.1));
}

#[test]
fn rims_are_pinned_by_default() {
    assert_maps(SHEET, "m:deform('smooth', { keep_volume = true })", 0.0, |rest| rest);
    let free = moves(SHEET, "m:deform('smooth', { pin_boundary = false })", 0.0);
    assert!(free.iter().all(|(_, moved)| moved.abs().max_element() < 4.9));
}

#[test]
fn delta_mush_ignores_moving_turning_and_scaling() {
    // Seen from a space that moves, the whole mesh does.
    let body = "local s = scene:add_locator('S')
        clip:key(s.position, { { 0, { 0, 0, 0 } }, { 1, { 1, 2, 3 } } })
        clip:key(s.rotation, { { 0, rig.euler(0, 0, 0) }, { 1, rig.euler(20, 70, 130) } })
        clip:key(s.scale, { { 0, { 1, 1, 1 } }, { 1, { 2, 2, 2 } } })
        m:deform('delta_mush', { space = s, stage = 'after_skin', iterations = 8, strength = 0.6 })";
    for (mesh, time) in [(BALL, 0.0), (BALL, 0.4), (BALL, 1.0), (SIZED, 1.0)] {
        assert_maps(mesh, body, time, |rest| rest);
    }
}

#[test]
fn delta_mush_of_a_flat_sheet_is_smoothing() {
    let spike = "m:deform('warp', { near = { 0, 0, 0 }, n = 0, offset = { 0, 1, 0 } }) ";
    let [mushed, smoothed] = ["delta_mush", "smooth"]
        .map(|kind| points(&play(SHEET, &format!("{spike} m:deform('{kind}', {{ iterations = 4 }})")), 0.0));
    assert!(mushed.iter().all(|point| point.y < 0.3));
    mushed.into_iter().zip(smoothed).for_each(|(mushed, smoothed)| assert_near(mushed, smoothed, 2e-5));
}

#[test]
fn shrinkwrap_finds_the_nearest_point_of_a_moving_scaled_or_mirrored_box() {
    for (mirror, time) in [(1, 0.0), (1, 0.5), (-1, 0.5)] {
        let body = format!(
            "local t = scene:add_mesh('T', rig.shapes.box(), {{ scale = {{ {mirror}, 2, 3 }} }})
             clip:key(t.position, {{ {{ 0, {{ 0, 0, 0 }} }}, {{ 1, {{ 1, 0, 0 }} }} }})
             m:deform('shrinkwrap', {{ target = t, offset = 0.1 }})"
        );
        let (half, centre) = (DVec3::new(0.5, 1.0, 1.5), DVec3::X * time);
        assert_maps(BALL, &body, time, |rest| {
            let nearest = rest.clamp(centre - half, centre + half);
            nearest + 0.1 * (rest - nearest).normalize()
        });
    }
}

#[test]
fn shrinkwrap_along_normals_goes_either_way_and_leaves_misses() {
    let mesh = "local m = scene:add_mesh('M', rig.shapes.grid{ size = 10 }, { scale = { -1, 3, 2 } })";
    for (height, reach, wanted) in [(2, 9, 2.25), (-2, 9, -1.75), (2, 1, 0.0)] {
        let body = format!(
            "local t = scene:add_mesh('T', rig.shapes.grid{{ size = 4, cells = 4 }}, {{ position = {{ 0, {height}, 0 }} }})
             m:deform('shrinkwrap', {{ target = t, method = 'normal', offset = 0.25, max_distance = {reach} }})"
        );
        assert_maps(mesh, &body, 0.0, |rest| if rest.abs().max_element() < 2.1 { rest.with_y(wanted) } else { rest });
    }
}

#[test]
fn past_a_rim_the_offset_is_still_out_of_the_front() {
    let body = "local t = scene:add_mesh('T', rig.shapes.grid{ size = 2 })
        m:deform('shrinkwrap', { target = t, offset = 0.5 })";
    assert_maps(BALL, body, 0.0, |rest| rest.clamp(-DVec3::ONE, DVec3::ONE).with_y(0.5));
}

#[test]
fn degenerate_triangles_and_zero_scales_stay_finite() {
    let sliver =
        "rig.shape{ positions = { {0,0,0}, {1,0,0}, {2,0,0}, {0,1,0}, {5,5,5} }, triangles = { 1,2,3, 1,1,4 } }";
    for shape in [sliver, "rig.shapes.box()"] {
        for (own, targets) in [("1, 1, 1", "0, 0, 0"), ("0, 0, 0", "1, 1, 1"), ("1, 0, 1", "1, 0, 1")] {
            let body = format!(
                "local m = scene:add_mesh('M', {shape}, {{ scale = {{ {own} }} }})
                 local t = scene:add_mesh('T', {shape}, {{ scale = {{ {targets} }} }})
                 m:deform('warp', {{ vertex = 1, n = 1000000, k = -1000, offset = {{ 0, 1, 0 }} }})
                 m:deform('delta_mush', {{ iterations = 300, pin_boundary = false }})
                 m:deform('smooth', {{ iterations = 300, strength = 1, keep_volume = true, pin_boundary = false }})
                 m:deform('shrinkwrap', {{ target = t, method = 'normal', offset = 1 }})
                 m:deform('shrinkwrap', {{ target = t, offset = 1 }})"
            );
            let vertices = play("", &body).vertices("M", 0.0);
            assert!(vertices.positions.iter().chain(&vertices.normals).copied().all(Vec3::is_finite));
        }
    }
}

#[test]
fn mistakes_say_what_to_do() {
    let others = "local empty = scene:add_locator('Empty') \
        local dots = scene:add_mesh('Dots', rig.shape{ positions = { {0,0,0}, {1,0,0} }, triangles = { 1, 1, 2 } })";
    let cases: [(&str, &[&str]); 14] = [
        ("m:deform('warp', { offset = '+y' })", &["`vertex` or `near`"]),
        ("m:deform('warp', { offset = '+y', vertex = 25 })", &["25", "24 vertices"]),
        ("m:deform('blend', {})", &["no shapes"]),
        ("m:deform('blend', { shapes = { { rig.shapes.grid() } } })", &["shapes[1]", "121", "24"]),
        ("m:deform('blend', { keys = { { 0, empty } } })", &["Empty", "no mesh"]),
        ("m:deform('blend', { keys = { { 1, m }, { 0, m } } })", &["out of order"]),
        ("m:deform('blend', { keys = { { 0, m } }, curve = 'liner' })", &["linear"]),
        ("m:deform('smooth', { iterations = 1e9 })", &["1000"]),
        ("dots:deform('smooth', {})", &["no triangles"]),
        ("dots:deform('delta_mush', {})", &["no triangles"]),
        ("dots:deform('shrinkwrap', { target = m, method = 'normal' })", &["no triangles"]),
        ("m:deform('shrinkwrap', { target = dots })", &["Dots", "no triangles"]),
        ("m:deform('shrinkwrap', { target = empty })", &["Empty", "no mesh"]),
        ("m:deform('shrinkwrap', { target = m })", &["itself"]),
    ];
    for (body, words) in cases {
        assert_fails(&format!("{SIZED} {others}\n{body}"), 2, words);
    }
}

#[test]
fn a_fold_inside_an_elbow_turns_no_normal_inside_out() {
    let elbow = "local a = scene:add_joint('a') local b = scene:add_joint('b', { parent = a, position = { 0, 1, 0 } })
        local tube = scene:add_mesh('Tube', rig.shapes.cylinder({ radius = 0.3, height = 2, along = 24, around = 16, caps = false }))
        tube:bind({ a, b }, { radius = 0.3, falloff = 0.1 }) scene:drive(b.euler.z, 110) scene:add_clip('A', { duration = 0 })";
    let [plain, mushed] = ["", "tube:deform('delta_mush', { stage = 'after_skin', iterations = 40 })"]
        .map(|deformer| run(&format!("{elbow} {deformer}")).vertices("Tube", 0.0).normals);
    let worst =
        plain.iter().zip(mushed).map(|(plain, mushed)| plain.angle_between(mushed).to_degrees()).fold(0.0, f32::max);
    assert!(worst > 5.0 && worst < 90.0, "{worst}");
}
