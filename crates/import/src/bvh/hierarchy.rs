//! The first half of a BVH file: its joints, their offsets, and which numbers of a row move each.

use glam::DVec3;

use super::words::Words;
use crate::ModelError;

pub(super) const MOST_JOINTS: usize = 10_000;
const WRITE_AGAIN: &str = "Export the file again, or mend that line.";

/// One column of the motion. The number is the axis, from 0 for x.
#[derive(Clone, Copy)]
pub(super) enum Column {
    Position(usize),
    Rotation(usize),
    Scale(usize),
}

pub(super) struct Joint {
    pub(super) name: String,
    pub(super) parent: Option<usize>,
    pub(super) offset: DVec3,
    pub(super) columns: Vec<Column>,
}

/// Reads up to and with the word MOTION. An end site becomes a joint with no columns, named after its parent.
pub(super) fn read(words: &mut Words) -> Result<Vec<Joint>, ModelError> {
    words.expect("HIERARCHY")?;
    let (mut joints, mut open) = (Vec::<Joint>::new(), Vec::<usize>::new());
    loop {
        let word = words.next("MOTION")?;
        match (word.to_ascii_uppercase().as_str(), open.last().copied()) {
            ("MOTION", None) if !joints.is_empty() => return Ok(joints),
            (keyword @ ("ROOT" | "JOINT" | "END"), parent) => {
                if joints.len() == MOST_JOINTS {
                    return Err(ModelError::past_limit("joints", MOST_JOINTS, "Export one skeleton at a time.")
                        .on_line(words.line()));
                }
                let written = words.name();
                let name = match parent.filter(|_| keyword == "END") {
                    Some(parent) => format!("{}_end", joints[parent].name),
                    None => written,
                };
                words.expect("{")?;
                open.push(joints.len());
                joints.push(Joint { name, parent, offset: DVec3::ZERO, columns: Vec::new() });
            }
            ("}", Some(_)) => _ = open.pop(),
            ("OFFSET", Some(joint)) => {
                joints[joint].offset = DVec3::new(words.number()?, words.number()?, words.number()?)
            }
            ("CHANNELS", Some(joint)) => {
                let count = words.number()?;
                if !(0.0..=9.0).contains(&count) || count.fract() != 0.0 {
                    return Err(words.error(format!("a joint cannot have {count} channels"), WRITE_AGAIN));
                }
                joints[joint].columns = (0..count as usize).map(|_| column(words)).collect::<Result<_, _>>()?;
            }
            (_, Some(joint)) => {
                let message = format!("{word:?} does not belong in the joint {:?}", joints[joint].name);
                return Err(words.error(message, "A joint has OFFSET, CHANNELS and other joints, and ends in }."));
            }
            (_, None) => return Err(words.error(format!("ROOT or MOTION should come here, not {word:?}"), WRITE_AGAIN)),
        }
    }
}

fn column(words: &mut Words) -> Result<Column, ModelError> {
    let word = words.next("the name of a channel")?;
    let lower = word.to_ascii_lowercase();
    let mut kinds =
        ["x", "y", "z"].into_iter().enumerate().filter_map(|(axis, letter)| match lower.strip_prefix(letter)? {
            "position" => Some(Column::Position(axis)),
            "rotation" => Some(Column::Rotation(axis)),
            "scale" => Some(Column::Scale(axis)),
            _ => None,
        });
    kinds.next().ok_or_else(|| {
        words.error(format!("{word:?} is not a channel"), "Channels are Xposition, Yrotation and the like.")
    })
}
