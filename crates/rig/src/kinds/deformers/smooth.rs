//! Laplacian smoothing, with volume restored by Newton's method.

use glam::{DVec3, Vec3};

use super::relaxation::{self, Relaxation};
use super::{Built, Deformer, Frame, Site, declare};
use crate::params::{Args, Param, Type};
use crate::{Fault, Kind, Signal};

/// Newton's method needs two or three on any but the coarsest mesh.
const MOST_INFLATIONS: usize = 8;

pub(super) fn kind() -> Kind {
    let mut params = relaxation::params(5, Type::NUMBER_SIGNAL);
    let doc = "Whether each connected piece swells back to the volume that it had.";
    params.push(Param::new("keep_volume", Type::Bool, doc).or(false));
    declare("smooth", "Evens out bumps and rounds off corners.", params, build)
}

struct Smooth {
    relaxation: Relaxation,
    strength: Signal,
    /// Those that keep their volume.
    pieces: Vec<Piece>,
}

/// A connected part of the surface.
#[derive(Default)]
struct Piece {
    points: Vec<usize>,
    triangles: Vec<[usize; 3]>,
}

fn build(args: &Args, site: &Site) -> Built {
    let relaxation = Relaxation::new(args, site)?;
    let pieces = if args.get("keep_volume") { pieces(&relaxation) } else { Vec::new() };
    Ok(Box::new(Smooth { relaxation, strength: args.get("strength"), pieces }))
}

fn pieces(relaxation: &Relaxation) -> Vec<Piece> {
    let (mut pieces, mut piece_of) = (Vec::<Piece>::new(), vec![None; relaxation.neighbours.len()]);
    for &corners in &relaxation.triangles {
        let index = piece_of[corners[0]].unwrap_or(pieces.len());
        if index == pieces.len() {
            let (mut piece, mut pending) = (Piece::default(), vec![corners[0]]);
            while let Some(point) = pending.pop() {
                if piece_of[point].replace(index).is_none() {
                    piece.points.push(point);
                    pending.extend(relaxation.neighbours[point].iter().map(|&other| other as usize));
                }
            }
            pieces.push(piece);
        }
        pieces[index].triangles.push(corners);
    }
    pieces
}

impl Piece {
    /// Six times the volume of the cone from its middle, which closes it if it is open.
    fn volume(&self, points: &[DVec3]) -> f64 {
        let middle = self.points.iter().map(|&point| points[point]).sum::<DVec3>() / self.points.len() as f64;
        let corners = self.triangles.iter().map(|corners| corners.map(|point| points[point] - middle));
        corners.map(|[a, b, c]| a.dot(b.cross(c))).sum()
    }
}

impl Smooth {
    /// Moves the free points of each piece equally far along their normals, until it has its volume again.
    fn inflate(&self, volumes: &[f64], before: &[DVec3], points: &mut [DVec3]) {
        // No step is longer than the smoothing's own, or a piece that has all but vanished would burst.
        let longest = before.iter().zip(&*points).map(|(a, b)| a.distance_squared(*b)).fold(0.0, f64::max).sqrt();
        for _ in 0..MOST_INFLATIONS {
            let (areas, mut is_settled) = (self.relaxation.areas(points), true);
            for (piece, volume) in self.pieces.iter().zip(volumes) {
                let free = || piece.points.iter().copied().filter(|&point| self.relaxation.is_free[point]);
                let step = (volume - piece.volume(points)) / free().map(|point| areas[point].length()).sum::<f64>();
                if step.is_finite() {
                    let step = step.clamp(-longest, longest);
                    free().for_each(|point| points[point] += areas[point].normalize_or_zero() * step);
                    is_settled &= step.abs() <= 1e-5 * longest;
                }
            }
            if is_settled {
                return;
            }
        }
    }
}

impl Deformer for Smooth {
    fn deform(&self, frame: &Frame, points: &mut [Vec3]) -> Result<(), Fault> {
        let strength = self.strength.number(frame.pose)?;
        let mut smoothed: Vec<_> = points.iter().map(|point| point.as_dvec3()).collect();
        let volumes: Vec<_> = self.pieces.iter().map(|piece| piece.volume(&smoothed)).collect();
        if volumes.is_empty() {
            self.relaxation.relax(self.relaxation.iterations, strength, &mut smoothed);
        } else {
            for _ in 0..self.relaxation.iterations {
                let before = smoothed.clone();
                self.relaxation.relax(1, strength, &mut smoothed);
                self.inflate(&volumes, &before, &mut smoothed);
            }
        }
        points.iter_mut().zip(smoothed).for_each(|(point, smoothed)| *point = smoothed.as_vec3());
        Ok(())
    }

    fn is_field(&self) -> bool {
        false
    }
}
