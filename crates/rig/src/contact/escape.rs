//! Frees a ball from several solids at once. Pushing out of each in turn would crawl along a narrow wedge, and end
//! somewhere that depends on their order. So each solid is replaced by its tangent plane, the shortest move that clears
//! all the planes is found by an active-set method, and that is repeated until the move stops changing.

use glam::DVec3;

use super::Solid;

const MOST_ROUNDS: usize = 64;

/// A solid's tangent plane. The ball is free where `normal.dot(shift)` is at least `least`.
#[derive(Clone, Copy)]
struct HalfSpace {
    solid: usize,
    normal: DVec3,
    least: f64,
}

/// The nearest position where a ball is free, and how deep it still is when there is none.
pub(crate) fn escape(solids: &[Solid], center: DVec3, radius: f64) -> (DVec3, f64) {
    let depth =
        |at| solids.iter().filter_map(|solid| solid.overlap(at, radius)).fold(0.0, |most, (_, depth)| depth.max(most));
    let first_depth: f64 = depth(center);
    if first_depth == 0.0 {
        return (center, 0.0);
    }
    let slack = 1e-10 * first_depth + 1e-14 * center.length();
    let (mut half_spaces, mut shift, mut freed) = (Vec::<HalfSpace>::new(), DVec3::ZERO, None);
    for _ in 0..MOST_ROUNDS {
        for (index, solid) in solids.iter().enumerate() {
            let is_mesh = matches!(solid, Solid::Mesh(_));
            // The plane of a round solid follows the ball even once it is clear, to draw it back to the surface.
            let is_followed = !is_mesh && half_spaces.iter().any(|half_space| half_space.solid == index);
            let margin = if is_followed { shift.length() } else { 0.0 };
            if let Some((normal, depth)) = solid.overlap(center + shift, radius + margin) {
                // A mesh keeps its other planes, since it may have hollow corners.
                half_spaces.retain(|half_space| {
                    half_space.solid != index || (is_mesh && half_space.normal.dot(normal) < 1.0 - 1e-9)
                });
                half_spaces.push(HalfSpace { solid: index, normal, least: normal.dot(shift) + depth - margin });
            }
        }
        let Some(next) = least_shift(&half_spaces, slack) else {
            // Squeezed from opposite sides: round solids let go once the ball is off their line.
            shift += half_spaces[0].normal.any_orthonormal_vector() * first_depth;
            half_spaces.clear();
            continue;
        };
        let is_settled = next.distance(shift) <= slack;
        if depth(center + next) <= 1e3 * slack {
            freed = Some(center + next);
        }
        if is_settled {
            break;
        }
        if half_spaces.is_empty() {
            // The step aside was enough, so return from it by halves to find the planes again.
            freed = Some(center + shift);
            shift *= 0.5;
        } else {
            shift = next;
        }
    }
    let push = |at: DVec3, solid: &Solid| solid.overlap(at, radius).map_or(at, |(normal, depth)| at + normal * depth);
    let position = freed.unwrap_or_else(|| solids.iter().fold(center, push));
    (position, depth(position))
}

/// The shortest shift that clears every plane, if there is one. At most three planes are active at the answer, so
/// they are swapped in one at a time, the most violated first.
fn least_shift(half_spaces: &[HalfSpace], slack: f64) -> Option<DVec3> {
    let (mut active, mut shift) = (Vec::<HalfSpace>::new(), DVec3::ZERO);
    for _ in 0..MOST_ROUNDS {
        let violation = |half_space: &HalfSpace| half_space.least - half_space.normal.dot(shift);
        let worst = half_spaces.iter().max_by(|a, b| violation(a).total_cmp(&violation(b)));
        let Some(&worst) = worst.filter(|half_space| violation(half_space) > slack) else { return Some(shift) };
        let choices = (0..1usize << active.len()).filter(|mask| mask.count_ones() < 3).filter_map(|mask| {
            let kept = active.iter().enumerate().filter(|(index, _)| (mask >> index) & 1 == 1);
            let chosen: Vec<_> = kept.map(|(_, half_space)| *half_space).chain([worst]).collect();
            let shift = touching(&chosen)?;
            active
                .iter()
                .all(|half_space| half_space.normal.dot(shift) >= half_space.least - slack)
                .then_some((chosen, shift))
        });
        (active, shift) = choices.min_by(|a, b| a.1.length_squared().total_cmp(&b.1.length_squared()))?;
    }
    None
}

/// The shortest shift onto all of some planes, unless they are parallel.
fn touching(half_spaces: &[HalfSpace]) -> Option<DVec3> {
    let (mut shift, mut used) = (DVec3::ZERO, [DVec3::ZERO; 3]);
    for (index, half_space) in half_spaces.iter().enumerate() {
        let free = used.iter().fold(half_space.normal, |free, used| free - used * free.dot(*used));
        if free.length() < 1e-4 {
            return None;
        }
        shift += free * ((half_space.least - half_space.normal.dot(shift)) / free.length_squared());
        used[index] = free.normalize();
    }
    Some(shift)
}
