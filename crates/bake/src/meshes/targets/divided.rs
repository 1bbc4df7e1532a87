//! Puts the targets of a divided mesh into a scene: on its own node while they are few enough, and else on its pieces.

use std::borrow::Cow;
use std::cell::LazyCell;

use faer::Mat;
use rayon::prelude::*;
use rigbake_rig::Fault;
use rigbake_scene::{Clip, Scene, Target};

use super::candidate::Carrier;
use super::motion::MeshMotion;
use super::nested::{NestedFit, with_constant};
use super::shared_keys::{self, Witnesses};
use super::tall_matrix::principal_axes;
use super::verify::Verifier;
use super::weights::{joined, own_channel, put_channel};
use super::{Division, cut, install};
use crate::context::{Context, in_order};

/// For `"auto"`, a mesh is cut though its targets fit on one node, if they would take this much on the graphics card.
const MOST_UNCUT_BYTES: usize = 16 << 20;

/// `most` is the most targets on a node.
pub(super) fn install(
    context: &Context,
    (motion, fits, verifier): (&MeshMotion, &[NestedFit], &Verifier),
    (division, most): (&Division, usize),
    scene: &mut Scene,
    clips: &mut [Clip],
) -> Result<Vec<Carrier>, Fault> {
    let shapes = motion.regions.par_iter().zip(fits).map(|(region, fit)| {
        let mut shapes = region.basis.mixed(fit.shapes.as_ref());
        install::clear_negligible(&mut shapes);
        shapes
    });
    let (shapes, node): (Vec<_>, _) = (shapes.collect(), verifier.stack.node());
    let is_used = |region: &usize| {
        most > 0 && (fits[*region].targets() > 0 || shapes[*region].values.iter().any(|lane| *lane != 0.0))
    };
    let carriers =
        carriers(scene, node, (motion, fits), &(0..fits.len()).filter(is_used).collect::<Vec<_>>(), (division, most));
    for carrier in carriers.iter().filter(|carrier| carrier.targets > 0) {
        let weighted = weighted_regions(motion, fits, carrier);
        let first_of = |owner: usize| {
            1 + weighted.iter().take_while(|&&it| it != owner).map(|&it| fits[it].targets()).sum::<usize>()
        };
        // For each target, the regions that it moves, each with the index of that shape.
        let (mut targets, mut own_shapes) =
            (vec![Vec::new(); carrier.targets], Vec::from_iter(shapes.iter().map(Cow::Borrowed)));
        let mixer = LazyCell::new(|| Mixer::new(fits, &weighted, motion.sources.len()));
        for &region in &carrier.regions {
            if weighted.contains(&region) {
                let owned = fits[region]
                    .parents
                    .iter()
                    .chain([&region])
                    .flat_map(|&owner| first_of(owner)..first_of(owner) + fits[owner].targets());
                [0].into_iter().chain(owned).zip(0..).for_each(|(target, shape)| targets[target].push((region, shape)));
            } else {
                own_shapes[region] = Cow::Owned(shapes[region].mixed(mixer.mixes(fits, region).as_ref()));
                targets.iter_mut().zip(0..).for_each(|(target, shape)| target.push((region, shape)));
            }
        }
        install::add_targets(scene, verifier.stack, (motion, &own_shapes), carrier, &targets);
    }

    let witnesses = shapes
        .par_iter()
        .zip(&motion.regions)
        .map(|(shapes, region)| Witnesses::new(shapes, region.extent.points(&motion.layout)));
    let witnesses: Vec<_> = witnesses.collect();
    let keyed = clips.par_iter_mut().enumerate().map(|(index, clip)| {
        let keys = shared_keys::choose(motion, fits, &witnesses, index);
        for carrier in carriers.iter().filter(|carrier| carrier.targets > 0) {
            let weights: Vec<_> = weighted_regions(motion, fits, carrier)
                .into_iter()
                .map(|region| fits[region].weights.as_ref())
                .collect();
            let fitted = shared_keys::channel(carrier.node, motion, &weights, index, &keys);
            let known = clip.channels.iter().find(|channel| channel.target == Target::Weights(node));
            let own = (carrier.node == node)
                .then(|| own_channel(context, node, known, verifier.rig_clips[index], &motion.samples[index]));
            put_channel(clip, joined(own.transpose()?.flatten().iter().chain([&fitted]).collect()));
        }
        Ok(())
    });
    in_order(keyed).map(|_| carriers)
}

/// The regions whose weights a carrier has. A piece needs none for its own seams, since those are mixes of its others.
fn weighted_regions(motion: &MeshMotion, fits: &[NestedFit], carrier: &Carrier) -> Vec<usize> {
    let is_mixed =
        |region: usize| carrier.piece == Some(fits[region].owner) && motion.regions[region].extent.pieces.len() > 1;
    carrier.regions.iter().copied().filter(|&region| !is_mixed(region)).collect()
}

/// Finds a seam's weights as mixes of a piece's, by least squares. They are such mixes, so nothing is left but rounding.
struct Mixer {
    weights: Mat<f64>,
    /// The pseudo-inverse of their products with one another.
    inverse: Mat<f64>,
}

impl Mixer {
    fn new(fits: &[NestedFit], regions: &[usize], samples: usize) -> Self {
        let weights = with_constant(regions.iter().map(|&region| &fits[region].weights), samples);
        let (energies, axes) = principal_axes((&weights * weights.transpose()).as_ref());
        let real = energies.iter().take_while(|energy| **energy > 1e-14 * energies[0]).count();
        let inverse = Mat::from_fn(axes.nrows(), real, |row, axis| axes[(row, axis)] / energies[axis])
            * axes.subcols(0, real).transpose();
        Self { weights, inverse }
    }

    /// A row for each of the seam's shapes, and a column for each of the piece's weights.
    fn mixes(&self, fits: &[NestedFit], seam: usize) -> Mat<f64> {
        let wanted = with_constant(
            fits[seam].parents.iter().chain([&seam]).map(|&region| &fits[region].weights),
            self.weights.ncols(),
        );
        wanted * self.weights.transpose() * &self.inverse
    }
}

/// Pieces that have none of the `used` regions never move, and share a node.
fn carriers(
    scene: &mut Scene,
    node: usize,
    (motion, fits): (&MeshMotion, &[NestedFit]),
    used: &[usize],
    (division, most): (&Division, usize),
) -> Vec<Carrier> {
    let carrier = |node, vertices, (piece, regions): (Option<usize>, Vec<usize>)| {
        let mut carrier = Carrier { node, vertices, piece, targets: usize::from(!regions.is_empty()), regions };
        carrier.targets +=
            weighted_regions(motion, fits, &carrier).into_iter().map(|region| fits[region].targets()).sum::<usize>();
        carrier
    };
    let whole = carrier(node, None, (None, used.into()));
    let is_heavy = whole.targets * motion.layout.rows() * size_of::<f32>() > MOST_UNCUT_BYTES;
    if whole.targets <= most && !(division.saves_memory && is_heavy) {
        return vec![whole];
    }
    let piece_of = &division.partition.piece_of;
    let (mut groups, mut group_of) = (Vec::<(_, Vec<usize>)>::new(), Vec::new());
    for piece in 0..=piece_of.iter().copied().max().unwrap_or(0) as usize {
        let regions: Vec<_> =
            used.iter().copied().filter(|&region| motion.regions[region].extent.pieces.contains(&piece)).collect();
        let same = groups.iter().position(|group| group.1.is_empty() && regions.is_empty());
        group_of.push(same.unwrap_or(groups.len()) as u32);
        groups.extend(same.is_none().then_some((Some(piece), regions)));
    }
    let pieces = cut::cut(scene, node, &piece_of.iter().map(|&piece| group_of[piece as usize]).collect::<Vec<_>>());
    pieces.into_iter().zip(groups).map(|(piece, group)| carrier(piece.node, Some(piece.vertices), group)).collect()
}
