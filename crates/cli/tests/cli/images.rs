use image::codecs::gif::GifDecoder;
use image::{AnimationDecoder, RgbImage, RgbaImage};

use crate::support::Folder;

#[test]
fn the_name_of_the_output_chooses_the_image_format() {
    let folder = Folder::new();
    let first = RgbaImage::from_fn(6, 4, |x, y| [40 * x as u8, 60 * y as u8, 0, 255].into());
    first.save(folder.path("in_2.png")).unwrap();
    RgbImage::from_pixel(12, 8, [255; 3].into()).save(folder.path("white.jpg")).unwrap();
    folder.write("fade.lua", "return require('rigbake').image.morph('in_2.png', 'white.jpg', { frames = 3 })");
    let open = |name: &str| image::open(folder.path(name)).unwrap().into_rgba8();

    folder.ok(&["bake", "fade.lua", "-o", "f/a###.png", "--depfile", "deps"]);
    folder.ok(&["bake", "fade.lua", "-o", "f/b%02d.png"]);
    let frames = [1, 2, 3].map(|frame| open(&format!("f/a00{frame}.png")));
    assert!(frames[0] == first && frames[1] == open("f/b02.png") && frames[2].iter().all(|level| *level == 255));
    assert_eq!(frames[1][(0, 0)].0, [188, 188, 188, 255]);
    assert!(String::from_utf8(folder.read("deps")).unwrap().contains("white.jpg"));

    assert!(folder.ok(&["bake", "fade.lua", "-o", "sheet.png"]).contains("2 columns and 2 rows"));
    assert!(image::imageops::crop_imm(&open("sheet.png"), 6, 0, 6, 4).to_image() == frames[1]);

    folder.ok(&["bake", "fade.lua", "-o", "fade.gif"]);
    let gif = GifDecoder::new(std::io::Cursor::new(folder.read("fade.gif"))).unwrap();
    let gif = gif.into_frames().collect_frames().unwrap();
    assert!(gif.iter().map(image::Frame::buffer).eq(&frames));
    assert_eq!(gif.iter().map(|frame| frame.delay().numer_denom_ms().0).sum::<u32>(), 100);

    folder.ok(&["bake", "fade.lua"]);
    let glb = String::from_utf8_lossy(&folder.read("out/fade.glb")).into_owned();
    assert!(glb.contains("KHR_texture_transform/offset") && glb.contains("STEP"));

    folder.fails(&["bake", "fade.lua", "-o", "in_#.png"], 1, &["in_2.png", "also an input"]);
    assert!(open("in_2.png") == first && !folder.path("in_1.png").exists());
    folder.fails(&["bake", "fade.lua", "-o", "fade.mp4"], 2, &[".gif"]);
}
