//! Lays a grid of particles over a mesh. Its rows are cross-sections, from the pins to the far end, and its columns run
//! between them: side by side in a cape or a flag, and all round in a skirt.

use std::f64::consts::{PI, TAU};

use glam::DVec3;
use rigbake_scene::principal_axis;

/// A point whose mask is at least this is a pin.
pub(super) const PINNED: f64 = 0.5;
/// Pins whose centre is this fraction of the mesh's size from its own are at one end of it.
const OFF_CENTER: f64 = 0.1;
/// A mesh that leaves no gap of this many radians round its axis is a tube.
const WIDEST_SEAM: f64 = 0.5;
/// Points along each piece of a cross-section.
const SAMPLES: usize = 16;
/// A row that is less than this fraction as wide as the one before is a tip, and keeps that one's width.
const NARROWEST_ROW: f64 = 0.4;

/// How many joints were asked for.
#[derive(Clone, Copy)]
pub(super) enum Size {
    Default,
    Joints(usize),
    /// Columns and rows.
    Grid(usize, usize),
}

pub(super) struct Layout {
    pub(super) columns: usize,
    /// Of joints. There is one more row of particles.
    pub(super) rows: usize,
    /// Whether the last column lies next to the first.
    pub(super) is_tube: bool,
    /// At rest, row after row.
    pub(super) particles: Vec<DVec3>,
    /// For each particle that is held, the mesh's pin that is nearest to it.
    pub(super) pins: Vec<Option<usize>>,
    /// For each particle, the farthest that the mesh around it is from the grid.
    pub(super) margins: Vec<f64>,
    axes: Axes,
    /// The distances along the axis of the first and last row.
    span: [f64; 2],
    /// For each row of particles, where its first and last column are across the cloth.
    widths: Vec<[f64; 2]>,
}

#[derive(Clone, Copy)]
struct Axes {
    center: DVec3,
    along: DVec3,
    across: DVec3,
}

impl Axes {
    fn of(points: &[DVec3], pinned: &[DVec3], down: DVec3) -> Self {
        let middle = |points: &[DVec3]| {
            rigbake_scene::Bounds::of(points.iter().copied())
                .map_or((DVec3::ZERO, 0.0), |it| (it.center(), it.diagonal()))
        };
        let ((center, size), (held, _)) = (middle(points), middle(pinned));
        let along = match pinned {
            [] => Some(principal_axis(points)).map(|axis| axis * axis.dot(down).signum()),
            _ => (center - held).try_normalize().filter(|_| center.distance(held) > OFF_CENTER * size),
        };
        // A strip that sags between two pinned ends has its pins off centre too, but nothing lies between them.
        let between = principal_axis(pinned);
        let reach = pinned.iter().map(|pin| (*pin - held).dot(between).abs()).fold(0.0, f64::max);
        let width = extent(pinned.iter().map(|pin| (*pin - held).reject_from_normalized(between).length()))[1];
        let is_slung = reach > 0.25 * size
            && points
                .iter()
                .filter(|point| (**point - held).dot(between).abs() < 0.6 * reach)
                .all(|point| (*point - held).reject_from_normalized(between).length() > 2.0 * width)
            && width > 0.0
            && pinned.iter().all(|pin| (*pin - held).dot(between).abs() > 0.6 * reach);
        let along = along.filter(|_| !is_slung).unwrap_or(between);
        let spread = if is_slung { pinned } else { points };
        let flattened: Vec<_> = spread.iter().map(|point| point.reject_from_normalized(along)).collect();
        let across =
            principal_axis(&flattened).reject_from_normalized(along).normalize_or(along.any_orthonormal_vector());
        Self { center, along, across }
    }

    fn depth(&self, point: DVec3) -> f64 {
        (point - self.center).dot(self.along)
    }

    /// From 0 to a whole turn.
    fn angle(&self, offset: DVec3) -> f64 {
        offset.dot(self.along.cross(self.across)).atan2(offset.dot(self.across)).rem_euclid(TAU)
    }

    /// Points along the curve in which the mesh meets the plane at a depth.
    fn section(&self, points: &[DVec3], triangles: &[[u32; 3]], depth: f64) -> Vec<DVec3> {
        let pieces = triangles.iter().filter_map(|corners| {
            let mut crossings = (0..3).filter_map(|side| {
                let [a, b] = [side, (side + 1) % 3].map(|corner| points[corners[corner] as usize]);
                let [from, to] = [a, b].map(|end| self.depth(end) - depth);
                ((from < 0.0) != (to < 0.0)).then(|| a.lerp(b, from / (from - to)))
            });
            crossings.next().zip(crossings.next())
        });
        pieces.flat_map(|(a, b)| (0..=SAMPLES).map(move |step| a.lerp(b, step as f64 / SAMPLES as f64))).collect()
    }
}

fn extent(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)])
}

impl Layout {
    /// `down` says which way a mesh with no pins runs. `None` for a mesh with no area.
    pub(super) fn new(points: &[DVec3], triangles: &[[u32; 3]], pins: &[f64], down: DVec3, size: Size) -> Option<Self> {
        let is_pin = |point: u32| pins[point as usize] >= PINNED;
        let edges = || triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        let pinned: Vec<_> =
            points.iter().zip(0..).filter(|(_, point)| is_pin(*point)).map(|(position, _)| *position).collect();
        let axes = Axes::of(points, &pinned, down);
        let whole = extent(points.iter().map(|point| axes.depth(*point)));
        // The grid starts and ends where pins meet free cloth, if they do so near an end.
        let border = edges()
            .filter(|&[a, b]| is_pin(a) != is_pin(b))
            .map(|[a, b]| points[if is_pin(a) { a } else { b } as usize]);
        let border: Vec<_> = border.collect();
        let free = extent(
            points.iter().zip(0..).filter(|(_, point)| !is_pin(*point)).map(|(position, _)| axes.depth(*position)),
        );
        let hinges = [0, 1].map(|end| {
            let is_near = |pin: &DVec3| (axes.depth(*pin) < free[0].midpoint(free[1])) == (end == 0);
            border.iter().copied().filter(|pin| free[end] != whole[end] && is_near(pin)).collect::<Vec<_>>()
        });
        let span = [0, 1].map(|end| match &hinges[end][..] {
            [] => whole[end],
            pins => pins.iter().map(|pin| axes.depth(*pin)).sum::<f64>() / pins.len() as f64,
        });
        let length = Some(span[1] - span[0]).filter(|length| *length > 0.0)?;

        let waist = axes.section(points, triangles, span[0].midpoint(span[1]));
        let breadth = extent(waist.iter().map(|point| point.dot(axes.across)));
        let breadth = Some(breadth[1] - breadth[0]).filter(|breadth| *breadth > 1e-6 * length)?;
        let is_tube = is_ring(&axes, &waist, breadth);
        let fitted = |joints: usize| {
            let aspect = if is_tube { PI * breadth } else { breadth } / length;
            let columns =
                ((joints as f64 * aspect).sqrt().round() as usize).min(joints / 2).max(if is_tube { 5 } else { 2 });
            (columns, joints / columns)
        };
        let (columns, rows) = match size {
            Size::Default => fitted(if is_tube { 24 } else { 12 }),
            Size::Joints(joints) => fitted(joints),
            Size::Grid(columns, rows) => (columns.max(if is_tube { 3 } else { 2 }), rows),
        };
        let mut layout = Self {
            columns,
            rows: rows.max(1),
            is_tube,
            particles: Vec::new(),
            pins: Vec::new(),
            margins: Vec::new(),
            axes,
            span,
            widths: Vec::new(),
        };
        for row in 0..=layout.rows {
            // A plane through the very end may only graze the mesh.
            let depth = span[0] + length * row as f64 / layout.rows as f64;
            let cut_at = depth.clamp(whole[0] + 1e-4 * length, whole[1] - 1e-4 * length);
            let mut section = axes.section(points, triangles, cut_at);
            // A collar curves out of the plane. Cloth that swings about a narrower row would tear from its outer pins.
            section.extend(
                [0, layout.rows].iter().zip(&hinges).filter(|(end, _)| **end == row).flat_map(|(_, pins)| pins),
            );
            layout.add_row(&section, &waist, depth);
        }

        (layout.pins, layout.margins) = (vec![None; layout.particles.len()], vec![0.0; layout.particles.len()]);
        let held_edges = edges()
            .filter(|&[a, b]| is_pin(a) && is_pin(b))
            .chain((0..points.len() as u32).filter(|&it| is_pin(it)).map(|it| [it; 2]));
        for [a, b] in held_edges {
            for t in (0..=SAMPLES).map(|step| step as f64 / SAMPLES as f64) {
                let corners = layout.corners(points[a as usize].lerp(points[b as usize], t));
                let particle = corners.into_iter().max_by(|a, b| a.1.total_cmp(&b.1))?.0;
                let away = |point: &usize| points[*point].distance(layout.particles[particle]);
                let nearest = layout.pins[particle]
                    .into_iter()
                    .chain([a as usize, b as usize])
                    .min_by(|a, b| away(a).total_cmp(&away(b)));
                layout.pins[particle] = nearest;
            }
        }
        for point in points.iter().zip(0..).filter(|(_, point)| !is_pin(*point)).map(|(position, _)| *position) {
            let corners = layout.corners(point);
            let [a, b, c, d] = corners.map(|(particle, _)| layout.particles[particle]);
            let offset =
                point - corners.iter().map(|&(particle, weight)| layout.particles[particle] * weight).sum::<DVec3>();
            let height = offset.dot((d - a).cross(c - b).normalize_or_zero()).abs();
            corners
                .into_iter()
                .for_each(|(particle, _)| layout.margins[particle] = layout.margins[particle].max(height));
        }
        Some(layout)
    }

    /// Where the mesh has no proper section, as at a tip or a gap, the row is a copy of the one before or of the `waist`.
    fn add_row(&mut self, section: &[DVec3], waist: &[DVec3], depth: f64) {
        let axes = self.axes;
        let width = |section: &[DVec3]| extent(section.iter().map(|point| point.dot(axes.across)));
        let breadth = |[low, high]: [f64; 2]| high - low;
        let is_tip =
            breadth(width(section)) < NARROWEST_ROW * breadth(self.widths.last().copied().unwrap_or(width(waist)));
        let to_depth = |point: DVec3| point + axes.along * (depth - axes.depth(point));
        if let Some(&before) = self.widths.last().filter(|_| is_tip) {
            let row: Vec<_> =
                self.particles[self.particles.len() - self.columns..].iter().map(|&point| to_depth(point)).collect();
            self.particles.extend(row);
            self.widths.push(before);
            return;
        }
        let section = if breadth(width(section)) > 1e-3 * breadth(width(waist)) { section } else { waist };
        let [low, high] = width(section);
        for column in 0..self.columns {
            let wanted = low + (high - low) * column as f64 / (self.columns - 1) as f64;
            let gap = |point: &DVec3| match self.is_tube {
                true => {
                    ((axes.angle(*point - axes.center) - TAU * column as f64 / self.columns as f64 + PI)
                        .rem_euclid(TAU)
                        - PI)
                        .abs()
                        / TAU
                }
                false => (point.dot(axes.across) - wanted).abs() / (high - low),
            };
            // The middle of a cloth that has two sides lies between the nearest points of both.
            let reach = extent(section.iter().map(gap))[0] + 0.02;
            let near = rigbake_scene::Bounds::of(section.iter().filter(|point| gap(point) <= reach).copied());
            let mean = to_depth(near.map_or(axes.center, |near| near.center()));
            self.particles.push(if self.is_tube {
                mean
            } else {
                mean + axes.across * (wanted - mean.dot(axes.across))
            });
        }
        self.widths.push([low, high]);
    }

    /// Where a point is in the grid: the two columns beside it with the second's weight, and how many rows down.
    pub(super) fn locate(&self, point: DVec3) -> ([usize; 2], f64, f64) {
        let down = ((self.axes.depth(point) - self.span[0]) / (self.span[1] - self.span[0])).clamp(0.0, 1.0)
            * self.rows as f64;
        let row = (down as usize).min(self.rows - 1);
        let [low, high] = [0, 1].map(|side| {
            self.widths[row][side] + (self.widths[row + 1][side] - self.widths[row][side]) * (down - row as f64)
        });
        let across = match self.is_tube {
            true => self.axes.angle(point - self.axes.center) / TAU,
            false => ((point.dot(self.axes.across) - low) / (high - low)).clamp(0.0, 1.0),
        } * self.gaps() as f64;
        let column = (across as usize).min(self.gaps() - 1);
        ([column, (column + 1) % self.columns], across - column as f64, down)
    }

    /// The four particles round a point, with their bilinear weights.
    fn corners(&self, point: DVec3) -> [(usize, f64); 4] {
        let ([left, right], s, down) = self.locate(point);
        let row = (down as usize).min(self.rows - 1);
        let t = down - row as f64;
        let corners = [
            (left, row, (1.0 - s) * (1.0 - t)),
            (right, row, s * (1.0 - t)),
            (left, row + 1, (1.0 - s) * t),
            (right, row + 1, s * t),
        ];
        corners.map(|(column, row, weight)| (self.particle(column, row), weight))
    }

    /// How many pairs of neighbouring columns there are.
    pub(super) fn gaps(&self) -> usize {
        self.columns - usize::from(!self.is_tube)
    }

    /// The index of a particle, and of the joint that starts at it. Columns wrap round.
    pub(super) fn particle(&self, column: usize, row: usize) -> usize {
        row * self.columns + column % self.columns
    }

    /// The particles before and after one, along its column and then along its row. At an edge, that is itself.
    pub(super) fn neighbours(&self, particle: usize) -> [[usize; 2]; 2] {
        let (column, row) = (particle % self.columns, particle / self.columns);
        let beside = if self.is_tube {
            [column + self.columns - 1, column + 1]
        } else {
            [column.saturating_sub(1), (column + 1).min(self.columns - 1)]
        };
        [
            [row.saturating_sub(1), (row + 1).min(self.rows)].map(|row| self.particle(column, row)),
            beside.map(|column| self.particle(column, row)),
        ]
    }
}

/// Whether a cross-section goes all round the axis and is hollow, unlike that of a thick cape.
fn is_ring(axes: &Axes, section: &[DVec3], breadth: f64) -> bool {
    let offsets = || section.iter().map(|point| (*point - axes.center).reject_from_normalized(axes.along));
    let mut angles: Vec<_> = offsets().map(|offset| axes.angle(offset)).collect();
    angles.sort_by(f64::total_cmp);
    angles.push(angles[0] + TAU);
    angles.windows(2).all(|pair| pair[1] - pair[0] < WIDEST_SEAM)
        && offsets().all(|offset| offset.length() > 0.15 * breadth)
}
