//! Frees a ball from several solids at once. Pushing out of each in turn would crawl along a narrow wedge, and end
//! somewhere that depends on their order.

use glam::DVec3;

use super::Solid;

const MOST_ROUNDS: usize = 64;

/// A solid's tangent plane. The ball is free where `normal.dot(shift)` is at least `least`.
#[derive(Clone, Copy)]
struct Wall {
    solid: usize,
    normal: DVec3,
    least: f64,
}

/// The nearest place where a ball is free, and how deep it still is when there is no such place.
pub(crate) fn escape(solids: &[Solid], center: DVec3, radius: f64) -> (DVec3, f64) {
    let depth =
        |at| solids.iter().filter_map(|solid| solid.overlap(at, radius)).fold(0.0, |most, (_, depth)| depth.max(most));
    let first_depth: f64 = depth(center);
    if first_depth == 0.0 {
        return (center, 0.0);
    }
    let slack = 1e-10 * first_depth + 1e-14 * center.length();
    let (mut walls, mut shift, mut freed) = (Vec::<Wall>::new(), DVec3::ZERO, None);
    for _ in 0..MOST_ROUNDS {
        for (index, solid) in solids.iter().enumerate() {
            let is_mesh = matches!(solid, Solid::Mesh(_));
            // The wall of a round solid follows the ball even once it is clear, to draw it back to the surface.
            let is_followed = !is_mesh && walls.iter().any(|wall| wall.solid == index);
            let margin = if is_followed { shift.length() } else { 0.0 };
            if let Some((normal, depth)) = solid.overlap(center + shift, radius + margin) {
                // A mesh keeps its other walls, since it may have hollow corners.
                walls.retain(|wall| wall.solid != index || (is_mesh && wall.normal.dot(normal) < 1.0 - 1e-9));
                walls.push(Wall { solid: index, normal, least: normal.dot(shift) + depth - margin });
            }
        }
        let Some(next) = least_shift(&walls, slack) else {
            // Squeezed from opposite sides: round solids let go once the ball is off their line.
            shift += walls[0].normal.any_orthonormal_vector() * first_depth;
            walls.clear();
            continue;
        };
        let is_settled = next.distance(shift) <= slack;
        if depth(center + next) <= 1e3 * slack {
            freed = Some(center + next);
        }
        if is_settled {
            break;
        }
        if walls.is_empty() {
            // The step aside was enough, so return from it by halves to find the walls again.
            freed = Some(center + shift);
            shift *= 0.5;
        } else {
            shift = next;
        }
    }
    let push = |at: DVec3, solid: &Solid| solid.overlap(at, radius).map_or(at, |(normal, depth)| at + normal * depth);
    let place = freed.unwrap_or_else(|| solids.iter().fold(center, push));
    (place, depth(place))
}

/// The shortest shift that clears every wall, if there is one. At most three walls hold it, so they are swapped in
/// one at a time, the most broken first.
fn least_shift(walls: &[Wall], slack: f64) -> Option<DVec3> {
    let (mut holding, mut shift) = (Vec::<Wall>::new(), DVec3::ZERO);
    for _ in 0..MOST_ROUNDS {
        let lack = |wall: &Wall| wall.least - wall.normal.dot(shift);
        let worst = walls.iter().max_by(|a, b| lack(a).total_cmp(&lack(b)));
        let Some(&worst) = worst.filter(|wall| lack(wall) > slack) else { return Some(shift) };
        let choices = (0..1usize << holding.len()).filter(|mask| mask.count_ones() < 3).filter_map(|mask| {
            let kept = holding.iter().enumerate().filter(|(place, _)| (mask >> place) & 1 == 1);
            let chosen: Vec<_> = kept.map(|(_, wall)| *wall).chain([worst]).collect();
            let shift = touching(&chosen)?;
            holding.iter().all(|wall| wall.normal.dot(shift) >= wall.least - slack).then_some((chosen, shift))
        });
        (holding, shift) = choices.min_by(|a, b| a.1.length_squared().total_cmp(&b.1.length_squared()))?;
    }
    None
}

/// The shortest shift onto all of some walls, unless they are parallel.
fn touching(walls: &[Wall]) -> Option<DVec3> {
    let (mut shift, mut used) = (DVec3::ZERO, [DVec3::ZERO; 3]);
    for (place, wall) in walls.iter().enumerate() {
        let free = used.iter().fold(wall.normal, |free, used| free - used * free.dot(*used));
        if free.length() < 1e-4 {
            return None;
        }
        shift += free * ((wall.least - wall.normal.dot(shift)) / free.length_squared());
        used[place] = free.normalize();
    }
    Some(shift)
}
