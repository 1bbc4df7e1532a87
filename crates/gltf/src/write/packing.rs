//! Finds the smallest stored form that holds an array exactly: integers, or the codes of a meshopt filter.

use rigbake_scene::grids::{self, BYTE, QUATERNION_BITS, SHORT, UNSIGNED_BYTE, UNSIGNED_SHORT};

use super::Compression;
use super::meshopt::Filter;
use crate::accessor::{Component, Semantic, Usage};

/// Fewer keys' numbers than this save less than the words that say that they are integers.
const LEAST_KEY_NUMBERS: usize = 8;
/// The exponential filter has 24 bits, but numbers that need nearly all of them compress no better for it.
const MOST_MANTISSA: f64 = (1 << 20) as f64;
/// The exponents that the filter allows.
const MOST_EXPONENT: i32 = 100;

/// An array as it is to be stored.
pub(super) struct Packed {
    /// Of the accessor, which sees what a filter decodes.
    pub(super) component: Component,
    /// The integer that stands for 1, if they are normalised.
    pub(super) steps: Option<f32>,
    pub(super) filter: Option<Filter>,
    /// Item after item, with their padding. Each has a component in its low bytes.
    pub(super) words: Vec<u32>,
}

/// `None` when only plain floats hold the values.
pub(super) fn pack(values: &[f32], width: usize, usage: Usage, compression: Compression) -> Option<Packed> {
    let normalized = |component: Component, steps: f32| {
        let least = if component.is_unsigned() { 0.0 } else { -1.0 };
        grids::is_on(values, steps, least..=1.0).then(|| integers(values, width, usage, component, Some(steps)))
    };
    let signed = || normalized(Component::I8, BYTE).or_else(|| normalized(Component::I16, SHORT));
    let unsigned = || normalized(Component::U8, UNSIGNED_BYTE).or_else(|| normalized(Component::U16, UNSIGNED_SHORT));
    let whole =
        || grids::is_on(values, 1.0, -SHORT..=SHORT).then(|| integers(values, width, usage, Component::I16, None));
    let filtered =
        |filter: fn(&[f32], usize) -> Option<Packed>| compression.meshopt.then(|| filter(values, width)).flatten();
    match usage {
        _ if usage.is_animation() && values.len() < LEAST_KEY_NUMBERS => None,
        Usage::Rotations => filtered(quaternions).or_else(|| normalized(Component::I16, SHORT)),
        Usage::Weights => unsigned().or_else(signed),
        Usage::Keys | Usage::Vertex(Semantic::Weights) => filtered(exponential),
        Usage::Vertex(Semantic::Position) => {
            filtered(exponential).or_else(whole).or_else(|| normalized(Component::I16, SHORT))
        }
        Usage::Offset(Semantic::Position) => {
            signed().or_else(|| filtered(exponential)).or_else(|| whole().filter(|_| compression.repack))
        }
        Usage::Vertex(Semantic::Normal | Semantic::Tangent) => filtered(directions).or_else(signed),
        Usage::Offset(Semantic::Normal | Semantic::Tangent) => signed().or_else(|| filtered(exponential)),
        Usage::Vertex(Semantic::TexCoord) => {
            filtered(exponential).or_else(|| normalized(Component::U16, UNSIGNED_SHORT))
        }
        Usage::Vertex(Semantic::Color) => unsigned(),
        _ => None,
    }
}

fn integers(values: &[f32], width: usize, usage: Usage, component: Component, steps: Option<f32>) -> Packed {
    // Each vertex starts on a multiple of four bytes.
    let padded = if usage.is_animation() { width } else { width.next_multiple_of(4 / component.size()) };
    let word = |value: &f32| (value * steps.unwrap_or(1.0)).round() as i32 as u32;
    let rows = values.chunks_exact(width).flat_map(|row| (0..padded).map(|lane| row.get(lane).map_or(0, word)));
    Packed { component, steps, filter: None, words: rows.collect() }
}

fn quaternions(values: &[f32], _: usize) -> Option<Packed> {
    let codes = |bits| values.as_chunks().0.iter().map(|key| grids::quaternion_code(*key, bits)).collect();
    let codes: Vec<_> = QUATERNION_BITS.into_iter().find_map::<Vec<_>, _>(codes)?;
    let words = codes.into_iter().flatten().map(|lane| lane as u32).collect();
    Some(Packed { component: Component::I16, steps: Some(SHORT), filter: Some(Filter::Quaternion), words })
}

/// Normals, or tangents with their handedness.
fn directions(values: &[f32], width: usize) -> Option<Packed> {
    let mut words = Vec::with_capacity(values.len() / width * 4);
    for row in values.chunks_exact(width) {
        let ([u, v], last) = (grids::direction_code(*row.first_chunk()?)?, row.get(3).copied().unwrap_or(0.0));
        if !grids::is_on(&[last], 1.0, -1.0..=1.0) {
            return None;
        }
        words.extend([u, v, BYTE as i8, (last * BYTE) as i8].map(|lane| lane as u32));
    }
    Some(Packed { component: Component::I8, steps: Some(BYTE), filter: Some(Filter::Octahedral), words })
}

/// Floats as small whole multiples of one power of two.
fn exponential(values: &[f32], _: usize) -> Option<Packed> {
    let (exponent, largest) = grids::common_exponent(values);
    (largest <= MOST_MANTISSA && exponent.abs() <= MOST_EXPONENT).then(|| {
        let scale = (-exponent as f32).exp2();
        let word = |value: &f32| (value * scale) as i32 as u32 & 0xff_ffff | (exponent as u32) << 24;
        let words = values.iter().map(word).collect();
        Packed { component: Component::F32, steps: None, filter: Some(Filter::Exponential), words }
    })
}
