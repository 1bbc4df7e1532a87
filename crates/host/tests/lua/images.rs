use glam::{DVec2, Vec3};
use image::RgbaImage;
use rigbake_scene::{AlphaMode, Interpolation};

use crate::support::{self, Script, assert_fails, assert_fault, run, try_run};

/// On one line, so that what follows is on line 1 too.
const IMAGES: &str = "local function flat(color) return rig.image.new(8, 8, function() return color end) end \
    local black, white = flat('#000000'), flat({ 1, 1, 1 }) \
    local dot = rig.image.new(8, 8, function(x, y) return x == 1.5 / 8 and y == 2.5 / 8 and '#ffffff' or '#000000' end) \
    local top = { { 0, 0 }, { 1, 0 } } local square = { top, { { 0, 1 }, { 1, 1 } } } ";

fn returning(result: &str) -> Script {
    run(&format!("{IMAGES} do return {result} end"))
}

/// The pixel that the first material shows at a place on an 8 × 8 image, when the bake's last clip is played.
fn shown(script: &Script, time: f64, [x, y]: [u8; 2]) -> [u8; 4] {
    let scene = script.bake().scene;
    let texture = scene.materials[0].base_color_texture.unwrap();
    let mut offset = texture.offset.to_array();
    let channels = scene.clips.last().into_iter().flat_map(|clip| &clip.channels);
    for channel in channels.filter(|channel| channel.target.node().is_none()) {
        assert_eq!(channel.interpolation, Interpolation::Step);
        channel.sample(time, &mut offset);
    }
    let sheet = image::load_from_memory(scene.images[texture.image].bytes.as_ref().unwrap()).unwrap().into_rgba8();
    let place = DVec2::from(offset) + (DVec2::new(x.into(), y.into()) + 0.5) / 8.0 * texture.scale;
    sheet[((place.x * f64::from(sheet.width())) as u32, (place.y * f64::from(sheet.height())) as u32)].0
}

fn png(image: &RgbaImage) -> Vec<u8> {
    let mut bytes = std::io::Cursor::new(Vec::new());
    image.write_to(&mut bytes, image::ImageFormat::Png).unwrap();
    bytes.into_inner()
}

#[test]
fn a_returned_morph_plays_once_on_a_quad() {
    let script = returning("rig.image.morph(black, white, { frames = 3, duration = 1.5 })");
    assert_eq!([0.0, 0.49, 0.5, 1.2, 1.5].map(|time| shown(&script, time, [0, 7])[0]), [0, 0, 188, 255, 255]);
    let top_left = script.vertices("Image", 0.0).positions[2];
    assert!(top_left.abs_diff_eq(Vec3::new(-0.5, 0.5, 0.0), 1e-6), "{top_left}");
}

#[test]
fn shape_and_colour_have_their_own_eases() {
    for (method, from, to) in [
        ("lines", "{ top }", "{ { { 0.5, 0 }, { 1.5, 0 } } }"),
        ("mesh", "nil", "{ { { 0.5, 0 }, { 1.5, 0 } }, { { 0.5, 1 }, { 1.5, 1 } } }"),
        ("lattice", "square", "{ { { 0.5, 0 }, { 1.5, 0 } }, { { 0.5, 1 }, { 1.5, 1 } } }"),
    ] {
        let script = returning(&format!(
            "rig.image.morph(dot, black, {{ method = '{method}', from = {from}, to = {to}, frames = 3, fps = 1,
                ease = function(t) return t * t end, color_ease = 'linear', size = {{ 8, 8 }} }})"
        ));
        assert_eq!([1, 2, 3].map(|x| shown(&script, 1.0, [x, 2])[0]), [0, 188, 0], "{method}");
    }
}

#[test]
fn a_warp_follows_keyed_points() {
    let script = returning(
        "rig.image.warp(dot, { duration = 2, fps = 2, from = { top }, to = { {
            rig.curve('linear', { { 0, { 0, 0.125, 0 } }, { 2, { 0, 0.625, 0 } } }),
            { 1, function(time) return 0.125 + time / 4 end } } } })",
    );
    for frame in 0..4 {
        assert_eq!(shown(&script, f64::from(frame) / 2.0, [1, 3 + frame]), [255; 4]);
    }
}

#[test]
fn a_flipbook_steps_in_every_clip_at_any_rate() {
    // With frames alone, each frame's cell is held until the next. Otherwise every cell shows in its own time.
    for (moments, looping, wanted) in [
        ("frames", true, [0, 188, 255, 0]),
        ("frames", false, [0, 255, 255, 255]),
        ("always", true, [255, 0, 188, 255]),
        ("always", false, [255; 4]),
    ] {
        let script = run(&format!(
            "{IMAGES} local fade = rig.image.morph(black, white, {{ frames = 3, fps = 40, loop = {looping} }})
            scene:add_mesh('Box', rig.shapes.box(), {{ material = scene:add_material('Fade', {{ texture = fade }}) }})
            scene:bake_options({{ tolerance_at = '{moments}' }})
            scene:add_clip('A', {{ duration = fade.duration }}) scene:add_clip('B', {{ duration = 1, fps = 10 }})"
        ));
        assert_eq!([0.05, 0.15, 0.25, 0.35].map(|time| shown(&script, time, [4, 4])[0]), wanted);
        assert!(script.bake().scene.clips.iter().all(|clip| clip.channels.len() == 1 && clip.key_count() > 1));
    }
}

#[test]
fn a_file_or_a_drawn_image_is_a_plain_texture() {
    let file = png(&RgbaImage::from_pixel(8, 8, [10, 20, 30, 40].into()));
    let body = "for name in ('AB'):gmatch('.') do scene:add_mesh(name, rig.shapes.box(), { material = { texture = 'a.png' } }) end";
    let scene = try_run(body, &[("a.png", &file)], &support::options()).unwrap().bake().scene;
    assert!(scene.clips.is_empty() && scene.images.len() == 1 && scene.images[0].bytes.as_deref() == Some(&file));
    assert_eq!(scene.materials[1].alpha_mode, AlphaMode::Blend);
    assert_eq!(shown(&returning("flat('#12345678')"), 0.0, [3, 3]), [0x12, 0x34, 0x56, 0x78]);
}

#[test]
fn bad_options_name_their_line() {
    for (options, words) in [
        ("from = { top }, to = { top, top }", "`from` has 1 lines, but `to` has 2"),
        ("from = { top }, to = { { { 0, 0 }, { 0, 0 } } }", "`to[1]` has no length"),
        ("from = { top }, to = { { { 0, 0 }, function(t) return { 0.5 - t, 0 } end } }", "no length at 0.500 s"),
        ("to = { top }", "`from` is missing"),
        ("from = {}, to = {}", "from 1 to 1000 lines"),
        ("from = top, to = top", "`from[1][1]` must be a point"),
        ("from = { top }, to = { { { 0, 0 }, { 120, 0 } } }", "Divide pixels"),
        ("from = { top }, to = { { { 0, 0 }, { 0 / 0, 0 } } }", "near the image"),
        ("method = 'lattice', from = square, to = { top, top, top }", "2 rows of 2 points, but `to` has 3 rows"),
        ("method = 'mesh', to = { top, {} }", "`to[2]` has 0 points"),
        ("method = 'mesh', to = { top, top }", "folds over at `to[2][1]`"),
        ("frames = 10, fps = 10, duration = 2", "only two"),
        ("duration = 1000", "2000 frames"),
        ("size = { 4000, 4000 }", "100000000 pixels"),
    ] {
        assert_fails(&format!("{IMAGES}\nrig.image.morph(black, white, {{ {options} }})"), 2, &[words]);
    }
    assert_fails("\nrig.image.new(2, 2, function() return 1 end)", 2, &["a pixel must be a colo"]);
    let bare = "rig.shape({ positions = { { 0, 0, 0 }, { 1, 0, 0 }, { 0, 1, 0 } }, triangles = { 1, 2, 3 } })";
    let body = format!("{IMAGES}\nscene:add_mesh('A', {bare}, {{ material = {{ texture = dot }} }})");
    assert_fails(&body, 2, &["no texture coordinates"]);
    assert_fails("\nrig.image.new(16000, 16000, print)", 2, &["limit"]);
}

#[test]
fn bad_files_name_their_line() {
    // With its end cut off, only a check of the header can find it too wide.
    let (wide, small) = (png(&RgbaImage::new(16385, 1)), png(&RgbaImage::new(9, 9)));
    for (name, bytes, words) in [
        ("a.png", &wide[..wide.len() - 30], "16385 × 1"),
        ("a.png", &small[..45], "cannot read"),
        ("a.png", b"text", "neither a PNG nor a JPEG"),
        ("other.png", b"", "a.png"),
    ] {
        let fault = try_run("\nrig.image.morph('a.png', 'a.png')", &[(name, bytes)], &support::options()).err();
        assert_fault(&fault.unwrap(), 2, &["a.png", words]);
    }
}
