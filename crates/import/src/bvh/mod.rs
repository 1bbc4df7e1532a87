//! Reads BVH motion capture as a skeleton with one clip. BVH has no unit and no up axis, so its numbers are kept.

mod hierarchy;
#[cfg(test)]
mod tests;
mod words;

use std::sync::Arc;

use glam::{DQuat, DVec3};
use rigbake_files::decode_text;
use rigbake_math::Trs;
use rigbake_scene::{Channel, Clip, Interpolation, Node, Scene, Target, limits};

use crate::ModelError;
use hierarchy::{Column, Joint};
use words::Words;

/// Frames times columns.
const MOST_NUMBERS: usize = 100_000_000;
/// A frame time is written with few digits, so a rate this near a whole number, as a fraction, is that number.
const ROUNDED_RATE: f64 = 5e-4;

/// Whether a file starts as a BVH does, in any encoding.
pub fn is_bvh(bytes: &[u8]) -> bool {
    let start = decode_text(&bytes[..bytes.len().min(256)]);
    start.trim_start().get(..9).is_some_and(|word| word.eq_ignore_ascii_case("HIERARCHY"))
}

/// The joints rest at their offsets, with no rotation. The clip has no name.
pub fn read_bvh(bytes: &[u8]) -> Result<Scene, ModelError> {
    let text = decode_text(bytes);
    let mut words = Words::new(&text);
    let joints = hierarchy::read(&mut words)?;
    let width = joints.iter().map(|joint| joint.columns.len()).sum();
    let (fps, numbers) = read_motion(&mut words, width)?;
    let times: Arc<[f32]> = (0..numbers.len() / width).map(|frame| (frame as f64 / fps) as f32).collect();
    let adds = positions_add(&joints, &numbers[..width]);

    let (mut scene, mut channels, mut first) = (Scene::default(), Vec::new(), 0);
    for (node, joint) in joints.into_iter().enumerate() {
        let rows = numbers.chunks(width).map(|row| local(&joint, &row[first..], adds));
        let locals: Vec<_> = if joint.columns.is_empty() { Vec::new() } else { rows.collect() };
        first += joint.columns.len();
        let mut add = |has: fn(&Column) -> bool, target, values: &mut dyn Iterator<Item = f32>| {
            if joint.columns.iter().any(has) {
                let (times, values) = (times.clone(), values.collect());
                channels.push(Channel { target, interpolation: Interpolation::Linear, times, values, source: None });
            }
        };
        let mut previous = DQuat::IDENTITY;
        let mut rotations = locals.iter().flat_map(|local| {
            previous = if local.rotation.dot(previous) < 0.0 { -local.rotation } else { local.rotation };
            previous.as_quat().to_array()
        });
        let vectors = |of: fn(&Trs) -> DVec3| locals.iter().flat_map(move |local| of(local).as_vec3().to_array());
        add(
            |column| matches!(column, Column::Position(_)),
            Target::Translation(node),
            &mut vectors(|it| it.translation),
        );
        add(|column| matches!(column, Column::Rotation(_)), Target::Rotation(node), &mut rotations);
        add(|column| matches!(column, Column::Scale(_)), Target::Scale(node), &mut vectors(|it| it.scale));
        let rest = Trs { translation: joint.offset, ..Trs::IDENTITY };
        scene.nodes.push(Node { name: Some(joint.name), parent: joint.parent, rest, ..Node::default() });
    }
    scene.clips.push(Clip { channels, ..Clip::default() });
    Ok(scene)
}

/// The frame rate, and row after row of `width` numbers.
fn read_motion(words: &mut Words, width: usize) -> Result<(f64, Vec<f32>), ModelError> {
    words.expect("Frames")?;
    let declared = words.number()?;
    words.expect("Frame")?;
    words.expect("Time")?;
    let seconds = words.number()?;
    if !(1e-6..=1e3).contains(&seconds) {
        return Err(
            words.error(format!("a frame cannot last {seconds} s"), "Frame Time is in seconds, such as 0.0333333.")
        );
    }
    let (mut numbers, mut rows) = (Vec::new(), 0);
    while let Some(row) = words.row().filter(|_| width > 0) {
        if rows == limits::FRAMES || numbers.len() > MOST_NUMBERS {
            let (what, limit) =
                if rows == limits::FRAMES { ("frames", limits::FRAMES) } else { ("numbers", MOST_NUMBERS) };
            return Err(ModelError::past_limit(what, limit, "Split the take.").on_line(words.line()));
        }
        // Old DOS tools end a file with Control-Z.
        for word in row.trim_end_matches(['\u{1a}', '\0']).split_ascii_whitespace() {
            numbers.push(words.parse(word)? as f32);
        }
        match numbers.len() - rows * width {
            0 => {}
            count if count == width => rows += 1,
            count => {
                let message = format!("frame {rows} has {count} numbers, but the joints have {width} channels");
                return Err(
                    words.error(message, "If it is the last row, the file is cut short. Copy or export it again.")
                );
            }
        }
    }
    if rows == 0 {
        return Err(words.error("it has a skeleton but no motion".into(), "Export it again with its frames."));
    }
    if (rows as f64) < declared {
        let message = format!("it ends after {rows} of its {declared} frames");
        return Err(words.error(message, "The file is cut short. Copy or export it again, or correct `Frames`."));
    }
    let fps = seconds.recip();
    Ok((if (fps / fps.round() - 1.0).abs() < ROUNDED_RATE { fps.round() } else { fps }, numbers))
}

/// Writers differ on whether a joint's position channels replace its offset or add to it. Bones keep their lengths, so
/// the first row is near the offsets in the one case, and near zero in the other. Roots alone cannot tell, and replace.
fn positions_add(joints: &[Joint], first_row: &[f32]) -> bool {
    let columns = joints.iter().flat_map(|joint| joint.columns.iter().map(move |column| (joint, column)));
    let evidence = columns.zip(first_row).map(|((joint, column), &value)| match *column {
        Column::Position(axis) if joint.parent.is_some() => {
            (f64::from(value) - joint.offset[axis]).abs() - f64::from(value).abs()
        }
        _ => 0.0,
    });
    evidence.sum::<f64>() > 0.0
}

/// Rotations apply in the order of their columns, the first outermost.
fn local(joint: &Joint, numbers: &[f32], positions_add: bool) -> Trs {
    let mut local = Trs { translation: joint.offset, ..Trs::IDENTITY };
    for (column, &number) in joint.columns.iter().zip(numbers) {
        let number = f64::from(number);
        match *column {
            Column::Position(axis) => {
                local.translation[axis] = number + if positions_add { joint.offset[axis] } else { 0.0 }
            }
            Column::Rotation(axis) => local.rotation *= DQuat::from_axis_angle(DVec3::AXES[axis], number.to_radians()),
            Column::Scale(axis) => local.scale[axis] = number,
        }
    }
    local
}
