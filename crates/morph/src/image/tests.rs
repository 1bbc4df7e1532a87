//! Tests of image morphing.

use std::sync::Arc;

use glam::{DVec2, UVec2, dvec2, uvec2};
use proptest::prelude::*;

use super::picture::to_premultiplied;
use super::*;

const SIZE: UVec2 = uvec2(64, 48);
const BLACK: [u8; 4] = [0, 0, 0, 255];
const WHITE: [u8; 4] = [255; 4];
const MOVING: [Method; 3] = [Method::Lattice, Method::Mesh, Method::Lines];
type Rows = Vec<Vec<DVec2>>;

fn picture(size: UVec2, pixel: impl Fn(UVec2) -> [u8; 4] + Sync) -> Arc<Picture> {
    Arc::new(Picture::from_fn(size, pixel))
}

fn noise(size: UVec2, seed: u32) -> Arc<Picture> {
    picture(size, |at| ((at.x * 97 + at.y * 7919 + seed).wrapping_mul(2_654_435_761) | 1 << 24).to_le_bytes())
}

fn moment(method: Method, from: &Rows, to: &Rows, blend: f64) -> Moment {
    Moment { guides: Guides::new(method, from, to).unwrap(), shape: blend, color: blend }
}

fn dissolve(blend: f64) -> Moment {
    moment(Method::Dissolve, &vec![], &vec![], blend)
}

/// Guides that take the middle of the image to `middle`.
fn guides(method: Method, middle: DVec2) -> Rows {
    if method == Method::Lines {
        return vec![vec![middle - dvec2(0.1, 0.0), middle + dvec2(0.1, 0.0)], vec![DVec2::ZERO, DVec2::X]];
    }
    let mut rows: Rows = [0.0, 0.5, 1.0].map(|y| [0.0, 0.5, 1.0].map(|x| dvec2(x, y)).into()).into();
    // The middle control point of a quadratic patch has a weight of a quarter there.
    rows[1][1] += (middle - 0.5) * if method == Method::Lattice { 4.0 } else { 1.0 };
    rows
}

#[test]
fn the_ends_are_the_inputs() {
    let (a, b) = (noise(SIZE, 1), noise(SIZE, 2));
    let morph = Morph::new(&a, Some(&b), SIZE);
    for method in MOVING.into_iter().chain([Method::Dissolve]) {
        let (from, to) = (guides(method, dvec2(0.45, 0.5)), guides(method, dvec2(0.57, 0.43)));
        assert!(morph.frame(&moment(method, &from, &to, 0.0)) == *a);
        assert!(morph.frame(&moment(method, &from, &to, 1.0)) == *b);
    }
}

#[test]
fn identical_guides_change_nothing() {
    let a = noise(SIZE, 3);
    // The tiny shift makes each method work its field out.
    for (method, shift) in MOVING.into_iter().flat_map(|method| [(method, 0.0), (method, 1e-12)]) {
        let [from, to] = [0.0, shift].map(|shift| guides(method, dvec2(0.5 + shift, 0.5)));
        assert!(Morph::new(&a, None, SIZE).frame(&moment(method, &from, &to, 0.4)) == *a, "{method:?}");
    }
}

#[test]
fn one_line_turns_the_image_rigidly() {
    let (size, a) = (uvec2(32, 32), noise(uvec2(32, 32), 4));
    let (top, right) = (vec![vec![DVec2::ZERO, DVec2::X]], vec![vec![DVec2::X, DVec2::ONE]]);
    let turned = Morph::new(&a, None, size).frame(&moment(Method::Lines, &top, &right, 1.0));
    assert!(turned == *picture(size, |at| a.pixel(uvec2(at.y, 31 - at.x))));
}

#[test]
fn a_feature_is_halfway_at_half_time() {
    let (start, end) = (dvec2(28.0, 22.0), dvec2(36.0, 26.0));
    let dot =
        |centre: DVec2| picture(SIZE, |at| if centre.distance(at.as_dvec2() + 0.5) < 2.0 { WHITE } else { BLACK });
    let morph = Morph::new(&dot(start), Some(&dot(end)), SIZE);
    for method in MOVING {
        let [from, to] = [start, end].map(|centre| guides(method, centre / SIZE.as_dvec2()));
        let frame = morph.frame(&moment(method, &from, &to, 0.5));
        let lights = (0..SIZE.y).flat_map(|y| (0..SIZE.x).map(move |x| uvec2(x, y)));
        let lights =
            lights.map(|at| (at.as_dvec2() + 0.5).extend(1.0) * f64::from(to_premultiplied(frame.pixel(at)).x));
        let sum: glam::DVec3 = lights.sum();
        assert!((sum.truncate() / sum.z).distance(start.midpoint(end)) < 0.25, "{method:?}: {}", sum / sum.z);
        assert_eq!(frame.pixel(uvec2(32, 24)), WHITE, "{method:?} shows two faint dots");
    }
}

#[test]
fn light_is_blended_not_levels() {
    let morph = Morph::new(&picture(SIZE, |_| BLACK), Some(&picture(SIZE, |_| WHITE)), SIZE);
    assert!(morph.frame(&dissolve(0.5)) == *picture(SIZE, |_| [188, 188, 188, 255]));
}

#[test]
fn transparent_pixels_do_not_darken_edges() {
    let a = picture(SIZE, |at| if at.x < 30 { [255, 128, 0, 255] } else { [0; 4] });
    assert_eq!(a.with_edges_spread().pixel(uvec2(30, 0)), [255, 128, 0, 0]);
    let morph = Morph::new(&a, Some(&picture(SIZE, |_| [0; 4])), SIZE / 3);
    for method in MOVING {
        let frame =
            morph.frame(&moment(method, &guides(method, dvec2(0.5, 0.5)), &guides(method, dvec2(0.6, 0.5)), 0.3));
        assert!(frame.pixels().iter().all(|pixel| pixel[3] == 0 || pixel[..3] == [255, 128, 0]));
        assert!(frame.pixels().iter().any(|pixel| (1..170).contains(&pixel[3])));
    }
}

#[test]
fn shrunken_stripes_turn_grey() {
    let stripes = picture(uvec2(200, 200), |at| if at.x % 2 == 0 { WHITE } else { BLACK });
    let is_grey = |frame: Picture, at| frame.pixel(at)[0].abs_diff(188) <= 6;
    for side in [7, 23, 61] {
        let morph = Morph::new(&stripes, None, uvec2(side, side));
        assert!((1..side - 1).all(|x| is_grey(morph.frame(&dissolve(0.0)), uvec2(x, 3))), "{side}");
    }
    let [from, to] = [1.0, 0.3].map(|width| vec![vec![DVec2::ZERO, dvec2(width, 0.0)]]);
    let squeezed = Morph::new(&stripes, None, stripes.size()).frame(&moment(Method::Lines, &from, &to, 1.0));
    assert!((1..59).all(|x| is_grey(squeezed.clone(), uvec2(x, 3))));
}

#[test]
fn another_shape_is_fitted_in_the_middle() {
    let morph = Morph::new(&noise(SIZE, 5), Some(&picture(uvec2(10, 20), |_| WHITE)), SIZE);
    assert!(morph.frame(&dissolve(1.0)) == *picture(SIZE, |at| if (20..44).contains(&at.x) { WHITE } else { [0; 4] }));
}

#[test]
fn a_sheet_surrounds_each_frame_with_its_own_edge() {
    let frames: Vec<_> = (0..5).map(|frame| Picture::from_fn(uvec2(4, 2), |_| [frame, 0, 0, 255])).collect();
    let layout = SheetLayout::new(uvec2(4, 2), 5, 2).unwrap();
    let sheet = layout.draw(&frames);
    assert_eq!(sheet.size(), uvec2(24, 12));
    for frame in 0..5 {
        let corners = [(layout.offset(frame), -1.5), (layout.offset(frame) + layout.scale(), 1.5)];
        let pixels = corners.map(|(corner, out)| sheet.pixel((corner * sheet.size().as_dvec2() + out).as_uvec2()));
        assert_eq!(pixels, [[frame as u8, 0, 0, 255]; 2]);
    }
    assert!(SheetLayout::new(uvec2(9000, 9000), 2, 0).is_none());
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn any_warp_keeps_a_flat_colour(x in 0.01..0.99, y in 0.01..0.99, shape in -3.0..3.0, width in 1..20u32, pixel: [u8; 3]) {
        let flat = picture(uvec2(width, 9), |_| [pixel[0], pixel[1], pixel[2], 255]);
        for method in MOVING {
            let moment = moment(method, &guides(method, dvec2(0.5, 0.5)), &guides(method, dvec2(x, y)), shape);
            prop_assert!(Morph::new(&flat, None, flat.size()).frame(&moment) == *flat);
        }
    }
}
