//! Chooses where to cut a piece: by a short route that parts both sheets evenly, and in the same proportion.

use std::f64::consts::PI;

use super::piece::{Cut, Piece};
use super::routes::{Network, Style};
use super::sheet::{Sheet, Stop};

/// How hard to look for each cut.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// How many points of the outline a cut is tried from.
    starts: usize,
    /// A piece with no more cells than this has few cuts left for errors to add up over, so a rough cut will do.
    few_cells: usize,
}

/// In the order to try them. The first is quick and makes the fewest faces, but may leave slivers in a thin shape.
pub(super) const EFFORTS: [Effort; 3] =
    [Effort { starts: 6, few_cells: 24 }, Effort { starts: 11, few_cells: 8 }, Effort { starts: 17, few_cells: 0 }];

/// A sheet bulges when it has this many times the area of a disc with its outline. A hemisphere has 2.
const BULGE: f64 = 1.3;

/// The agreement at which a cut is taken without trying those that add more points.
const GOOD_AGREEMENT: f64 = 0.6;

/// The agreement below which the outline is given more points first. Every cut passes its error on to the next, and
/// errors that add up squeeze a part of one shape into a speck of the other.
const POOR_AGREEMENT: f64 = 0.3;

/// After this many cuts that left a piece no simpler, one that does is taken however poor.
const PATIENT_STALLS: usize = 2;

/// After this many, the piece is given up.
const MOST_STALLS: usize = 24;

pub(super) enum Step {
    Cut(Cut),
    /// Give the outline more points, and choose again.
    Refine,
}

struct Rated {
    cut: Cut,
    /// 1 when both sheets are parted in the same proportion, falling to 0.
    agreement: f64,
    merit: f64,
}

pub(super) fn next_step(piece: &Piece, effort: Effort) -> Option<Step> {
    let chooser = Chooser::new(piece, effort);
    let finer = usize::from(piece.sheets[1].cells.len() > piece.sheets[0].cells.len());
    let enough = if piece.cell_count() <= effort.few_cells { POOR_AGREEMENT } else { GOOD_AGREEMENT };
    let mut best = chooser.over_bulges();
    // The sheet whose edges the cut follows, if either.
    for leader in [Some(finer), Some(1 - finer), None] {
        if leader.is_none() && piece.stalls >= PATIENT_STALLS && best.is_some() {
            break;
        }
        best = best_of(best.into_iter().chain(chooser.led_by(leader)));
        if best.as_ref().is_some_and(|best| best.agreement >= enough) {
            break;
        }
    }
    match best {
        Some(best) if best.agreement >= POOR_AGREEMENT || piece.is_refined => Some(Step::Cut(best.cut)),
        _ => (!piece.is_refined).then_some(Step::Refine),
    }
    .filter(|_| piece.stalls < MOST_STALLS)
}

fn best_of(cuts: impl Iterator<Item = Rated>) -> Option<Rated> {
    cuts.max_by(|a, b| a.merit.total_cmp(&b.merit))
}

struct Chooser<'a> {
    sheets: &'a [Sheet; 2],
    networks: [Network<'a>; 2],
    lengths: [Vec<f64>; 2],
    /// Of points on the outline.
    count: usize,
    effort: Effort,
}

impl<'a> Chooser<'a> {
    fn new(Piece { sheets, outline, .. }: &'a Piece, effort: Effort) -> Self {
        let (networks, lengths) = (sheets.each_ref().map(Network::new), sheets.each_ref().map(Sheet::outline_lengths));
        Self { sheets, networks, lengths, count: outline.len(), effort }
    }

    fn starts(&self) -> impl Iterator<Item = usize> {
        let starts = self.effort.starts.min(self.count);
        (0..starts).map(move |start| start * self.count / starts)
    }

    /// The shorter way round one sheet's outline between two of its points.
    fn arc(&self, end: usize, [from, to]: [usize; 2]) -> f64 {
        let one_way = (self.lengths[end][to] - self.lengths[end][from]).abs();
        one_way.min(self.lengths[end][self.count] - one_way)
    }

    /// How far apart two points of the outline are, which is greatest when they are opposite on both sheets.
    fn spread(&self, ends: [usize; 2]) -> f64 {
        self.arc(0, ends) * self.arc(1, ends)
    }

    fn points(&self, end: usize, ends: [usize; 2]) -> [u32; 2] {
        ends.map(|index| self.sheets[end].outline[index])
    }

    fn are_in_line(&self, end: usize, ends: [usize; 2]) -> bool {
        let [a, b] = self.points(end, ends);
        self.sheets[end].are_in_line(a, b)
    }

    fn led_by(&self, leader: Option<usize>) -> Option<Rated> {
        if leader.is_some_and(|end| self.sheets[end].cells.len() == 1) {
            return None;
        }
        let styles = [0, 1].map(|end| if leader == Some(end) { Style::AlongEdges } else { Style::Straight });
        let from_start = |from: usize| {
            let trees = [0, 1].map(|end| self.networks[end].routes_from(self.sheets[end].outline[from], styles[end]));
            let cost = |end: usize, to: usize| trees[end].costs[self.sheets[end].outline[to] as usize];
            let is_open = |end: usize, to: usize| {
                cost(end, to).is_finite() && (leader == Some(end) || !self.are_in_line(end, [from, to]))
            };
            let open: Vec<_> = (0..self.count).filter(|&to| to != from && is_open(0, to) && is_open(1, to)).collect();
            let detour = |to: usize| (cost(0, to) / self.arc(0, [from, to])).max(cost(1, to) / self.arc(1, [from, to]));
            let narrowest = open.iter().copied().min_by(|&a, &b| detour(a).total_cmp(&detour(b)));
            let opposite = open.into_iter().max_by(|&a, &b| self.spread([from, a]).total_cmp(&self.spread([from, b])));
            best_of(narrowest.into_iter().chain(opposite.filter(|_| opposite != narrowest)).filter_map(|to| {
                self.rate([from, to], |end| self.networks[end].route(&trees[end], self.sheets[end].outline[to]))
            }))
        };
        best_of(self.starts().filter_map(from_start)).or_else(|| (0..self.count).find_map(from_start))
    }

    /// The best cut over the tip of each sheet that bulges, as a limb does.
    fn over_bulges(&self) -> Option<Rated> {
        let tips = [0, 1].map(|end| {
            let area: f64 = self.sheets[end].cells.iter().map(|cell| self.sheets[end].area(cell)).sum();
            (4.0 * PI * area > BULGE * self.lengths[end][self.count].powi(2)).then(|| self.networks[end].tip())?
        });
        tips[0].or(tips[1])?;
        best_of(self.starts().filter_map(|from| {
            let to = (0..self.count).max_by(|&a, &b| self.spread([from, a]).total_cmp(&self.spread([from, b])))?;
            self.rate([from, to], |end| {
                let (network, points) = (&self.networks[end], self.points(end, [from, to]));
                match tips[end] {
                    Some(tip) => network.route_over(tip, points),
                    None if self.are_in_line(end, [from, to]) => None,
                    None => network.route(&network.routes_from(points[0], Style::Straight), points[1]),
                }
            })
        }))
    }

    fn rate(&self, ends: [usize; 2], route: impl Fn(usize) -> Option<Vec<Stop>>) -> Option<Rated> {
        let routes = [route(0)?, route(1)?];
        let measure = |end: usize| {
            let mut sheet = self.sheets[end].clone();
            let path = sheet.trace(&routes[end])?;
            // A sheet of triangles without area still has to be cut.
            let [left, right] = sheet.areas_beside(&path).map(|area| area.max(f64::MIN_POSITIVE));
            let length = sheet.lengths(&path)[path.len() - 1];
            Some(([left, right].map(|area| area / (left + right)), left.min(right).sqrt() / length))
        };
        let ((source, source_width), (target, target_width)) = (measure(0)?, measure(1)?);
        let [left, right] = [0, 1].map(|half| source[half].min(target[half]) / source[half].max(target[half]));
        let agreement = left.min(right);
        Some(Rated { cut: Cut { ends, routes }, agreement, merit: source_width * target_width * agreement.powi(2) })
    }
}
