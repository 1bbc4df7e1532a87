//! The Beier-Neely field: each line carries the plane with it, and nearer and longer lines count for more.

use glam::{DVec2, UVec2};

use super::field::Field;

/// How far from a line its hold starts to fade, as a fraction of the frame's diagonal.
const FALLOFF_START: f64 = 1e-3;

struct Line {
    start: DVec2,
    direction: DVec2,
    length: f64,
}

impl Line {
    fn new(&[start, end]: &[DVec2; 2]) -> Option<Self> {
        let length = start.distance(end);
        (length > 1e-9).then(|| Self { start, direction: (end - start) / length, length })
    }
}

pub(super) fn field(size: UVec2, source: &[DVec2], frame: &[DVec2]) -> Field {
    // A line that turns right round has no length halfway, and then no say.
    let pairs = source.as_chunks().0.iter().zip(frame.as_chunks().0);
    let pairs: Vec<_> = pairs.filter_map(|(source, frame)| Line::new(source).zip(Line::new(frame))).collect();
    let falloff_start = FALLOFF_START * size.as_dvec2().length();
    Field::new(size, |position| {
        let (mut shift, mut total) = (DVec2::ZERO, f64::MIN_POSITIVE);
        for (source, line) in &pairs {
            let offset = position - line.start;
            let (along, aside) = (offset.dot(line.direction), line.direction.perp_dot(offset));
            let distance = DVec2::new(along - along.clamp(0.0, line.length), aside).length();
            let weight = line.length / (falloff_start + distance).powi(2);
            let carried =
                source.start + source.direction.rotate(DVec2::new(along * source.length / line.length, aside));
            shift += (carried - position) * weight;
            total += weight;
        }
        position + shift / total
    })
}
