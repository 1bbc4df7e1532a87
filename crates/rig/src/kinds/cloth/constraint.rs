//! Steps a cloth with the rig, and turns its joints to follow the particles.

use std::sync::Arc;

use glam::{DAffine3, DMat3, DQuat, DVec3};
use rigbake_math::{Trs, invert, round_for_display};

use super::binding::Binding;
use super::contacts::{Contacts, Feature};
use super::layout::Layout;
use super::solver::{Material, Solver, Surroundings};
use crate::contact::{Colliders, Solid};
use crate::params::Args;
use crate::traits::constraint::{Dynamic, Site};
use crate::traits::{Memory, Simulated, Start, TimeStep};
use crate::{Fault, Pose, Signal};

/// With the default damping, swinging has died to a fiftieth by then.
const SETTLING_SECONDS: f64 = 1.5;
/// While it settles, capsules come from where they rest to where the clip starts over this long. A leg that starts behind a
/// cape then pushes it there, and is not simply on the wrong side.
const APPROACH_SECONDS: f64 = 0.5;
/// An anchor that moves this fraction of the cloth's size in one step, or turns this far, has jumped.
const JUMP: f64 = 0.25;
const JUMP_RADIANS: f64 = 0.8;
/// Cloth starts inside a collider when this fraction of its free particles does.
const BURIED: f64 = 0.3;

pub(super) struct ClothConstraint {
    shared: Arc<(Layout, Binding)>,
    solver: Solver,
    features: Vec<Feature>,
    colliders: Colliders,
    rest_clearances: Vec<Vec<f64>>,
    /// For each capsule, its ends at rest in the anchor's space.
    rest_ends: Vec<Option<[DVec3; 2]>>,
    /// The first collider that much of it is inside at rest, counted from 1.
    buried_in: Option<usize>,
    gravity: Signal,
    wind: Signal,
    friction: f64,
    thickness: f64,
}

/// A cloth while one clip is stepped.
struct Motion {
    /// In world space.
    positions: Vec<DVec3>,
    velocities: Vec<DVec3>,
    anchor: DAffine3,
    solids: Vec<Solid>,
    /// The time of the anchor's first jump.
    jumped_at: Option<f64>,
}

impl ClothConstraint {
    pub(super) fn new(shared: Arc<(Layout, Binding)>, args: &Args, site: &Site) -> Result<Self, Fault> {
        let (layout, binding) = &*shared;
        let [stiffness, stretch, drag, damping] =
            ["stiffness", "stretch", "drag", "damping"].map(|name| args.get(name));
        let solver = Solver::new(layout, Material { stiffness, stretch, drag, damping });
        let (features, colliders) = (Feature::all(layout, &solver), site.colliders(args, "colliders")?);
        let rest: Vec<_> =
            layout.particles.iter().map(|point| site.rest.world(binding.anchor).transform_point3(*point)).collect();
        let solids = colliders.at(site.rest)?.0;
        let free = || rest.iter().zip(&layout.pins).filter(|(_, pin)| pin.is_none());
        let is_buried = |solid: &Solid| {
            free().filter(|(point, _)| solid.overlap(**point, 0.0).is_some()).count() as f64
                > BURIED * free().count() as f64
        };
        let clearances = |solid: &Solid| {
            // Only a capsule is a rough stand-in for a body. Cloth is pushed out of one that it is buried in, all the same.
            let may_stay = matches!(solid, Solid::Capsule { .. }) && !is_buried(solid);
            features
                .iter()
                .map(|feature| if may_stay { feature.clearance(&rest, solid) } else { f64::INFINITY })
                .collect()
        };
        let to_anchor = invert(&site.rest.world(binding.anchor)).unwrap_or_default();
        let rest_ends = |solid: &Solid| match solid {
            Solid::Capsule { ends, .. } if layout.pins.iter().any(Option::is_some) => {
                Some(ends.map(|end| to_anchor.transform_point3(end)))
            }
            _ => None,
        };
        Ok(Self {
            rest_ends: solids.iter().map(rest_ends).collect(),
            rest_clearances: solids.iter().map(clearances).collect(),
            buried_in: solids.iter().position(is_buried).map(|index| index + 1),
            gravity: args.get("gravity"),
            wind: args.get("wind"),
            friction: args.get("friction"),
            thickness: args.get("thickness"),
            shared,
            solver,
            features,
            colliders,
        })
    }

    fn is_held(&self) -> bool {
        self.shared.0.pins.iter().any(Option::is_some)
    }

    /// Where each pinned particle is, in the world.
    fn held(&self, pose: &Pose) -> Vec<(usize, DVec3)> {
        let holds = self.shared.1.holds.iter().enumerate().filter(|(_, holds)| !holds.is_empty());
        let place = |holds: &Vec<(usize, DVec3, f64)>| {
            holds.iter().map(|&(node, point, weight)| pose.world(node).transform_point3(point) * weight).sum::<DVec3>()
                / holds.iter().map(|hold| hold.2).sum::<f64>()
        };
        holds.map(|(particle, holds)| (particle, place(holds))).collect()
    }

    fn has_jumped(&self, [now, then]: [DAffine3; 2]) -> bool {
        let particles = &self.shared.0.particles;
        let (top, reach) = (particles[0], particles[particles.len() - 1] - particles[0]);
        let size = now.transform_vector3(reach).length();
        let turns = DVec3::AXES.map(|axis| now.transform_vector3(axis).angle_between(then.transform_vector3(axis)));
        now.transform_point3(top).distance(then.transform_point3(top)) > JUMP * size
            || turns.iter().any(|turn| *turn > JUMP_RADIANS)
    }

    /// The axes of the bone that starts at a particle: down its column, and across its rows.
    fn axes(&self, points: &[DVec3], particle: usize, start: DVec3) -> Option<DMat3> {
        let (layout, end) = (&self.shared.0, particle + self.shared.0.columns);
        let along = (points[end] - start).try_normalize()?;
        let across: DVec3 = [particle, end]
            .map(|it| layout.neighbours(it)[1])
            .iter()
            .map(|[left, right]| points[*right] - points[*left])
            .sum();
        let normal = across.cross(along).try_normalize()?;
        Some(DMat3::from_cols(along.cross(normal), along, normal))
    }
}

impl Simulated for ClothConstraint {
    /// Each particle's offset from rest, in the anchor's space, and last how far the capsules have approached.
    fn state_size(&self) -> (usize, usize) {
        (self.shared.0.particles.len() + 1, 0)
    }

    fn advance(&self, pose: &mut Pose, time_step: TimeStep, state: &mut [DVec3]) -> Result<(), Fault> {
        self.advance_with(pose, time_step, state, &mut None)
    }

    fn advance_with(
        &self,
        pose: &mut Pose,
        time_step: TimeStep,
        offsets: &mut [DVec3],
        memory: &mut Memory,
    ) -> Result<(), Fault> {
        let ((layout, binding), seconds) = (&*self.shared, time_step.seconds);
        let anchor = pose.world(binding.anchor);
        // Cloth that is scaled to nothing waits as it is.
        let Some(to_anchor) = invert(&anchor) else { return Ok(()) };
        let (mut solids, approach) = (self.colliders.at(pose)?.0, &mut offsets[layout.particles.len()].x);
        *approach = (*approach + seconds / APPROACH_SECONDS).min(1.0);
        for (solid, rest) in solids.iter_mut().zip(&self.rest_ends).filter(|_| *approach < 1.0) {
            if let (Solid::Capsule { ends, .. }, Some(rest)) = (solid, rest) {
                *ends = [0, 1].map(|end| anchor.transform_point3(rest[end]).lerp(ends[end], *approach));
            }
        }
        let known = memory.take().filter(|_| !time_step.is_first).and_then(|known| known.downcast::<Motion>().ok());
        let mut motion = known.unwrap_or_else(|| {
            let positions: Vec<_> = layout.particles.iter().map(|point| anchor.transform_point3(*point)).collect();
            Box::new(Motion {
                velocities: vec![DVec3::ZERO; positions.len()],
                positions,
                anchor,
                solids: Vec::new(),
                jumped_at: None,
            })
        });
        let has_jumped = seconds > 0.0 && self.is_held() && self.has_jumped([anchor, motion.anchor]);
        if seconds == 0.0 || has_jumped || motion.solids.len() != solids.len() {
            let carry = anchor * invert(&motion.anchor).unwrap_or(to_anchor);
            motion.positions.iter_mut().for_each(|position| *position = carry.transform_point3(*position));
            motion.velocities.iter_mut().for_each(|velocity| *velocity = carry.transform_vector3(*velocity));
            self.held(pose).into_iter().for_each(|(particle, position)| motion.positions[particle] = position);
            motion.jumped_at = motion.jumped_at.or(has_jumped.then_some(pose.time()));
        } else {
            let (gravity, wind) = (self.gravity.vector(pose)?, self.wind.vector(pose)?);
            let around =
                Surroundings { seconds, gravity, wind, anchor: [anchor, motion.anchor], held: self.held(pose) };
            let mut contacts = Contacts {
                features: &self.features,
                solids: [&solids, &motion.solids],
                rest_clearances: &self.rest_clearances,
                scale: anchor.matrix3.determinant().abs().cbrt(),
                thickness: self.thickness,
                friction: self.friction,
                candidates: Vec::new(),
            };
            self.solver.step(layout, &around, &mut contacts, &mut motion.positions, &mut motion.velocities);
        }
        for ((offset, position), rest) in offsets.iter_mut().zip(&motion.positions).zip(&layout.particles) {
            *offset = to_anchor.transform_point3(*position) - *rest;
        }
        (motion.anchor, motion.solids) = (anchor, solids);
        *memory = Some(motion);
        Ok(())
    }

    fn settling_seconds(&self) -> f64 {
        SETTLING_SECONDS
    }

    fn warning(&self, memory: &Memory) -> Option<Fault> {
        let time = round_for_display(memory.as_ref()?.downcast_ref::<Motion>()?.jumped_at?);
        let help = "It was carried along as it stood. If that is not meant, key the move over a few frames, or leave the clip out of its `clips`.";
        Some(Fault::new(format!("what it hangs from jumps at {time} s"), help))
    }

    fn start(&self) -> Start {
        if self.is_held() { Start::Settled } else { Start::Fresh }
    }
}

impl Dynamic for ClothConstraint {
    fn moves(&self) -> &[usize] {
        &self.shared.1.joints
    }

    /// A column that hangs free only turns, so it needs half the keys and cannot stretch when an engine blends clips.
    fn solve(&self, pose: &mut Pose, offsets: &[DVec3]) -> Result<(), Fault> {
        let (layout, binding) = &*self.shared;
        let points: Vec<_> = layout.particles.iter().zip(offsets).map(|(rest, offset)| *rest + *offset).collect();
        for column in 0..layout.columns {
            let slides = self.solver.stretches()
                || (1..=layout.rows).any(|row| layout.pins[layout.particle(column, row)].is_some());
            // Of the joint above, in the anchor's space.
            let (mut position, mut rotation) = (DVec3::ZERO, DQuat::IDENTITY);
            for row in 0..layout.rows {
                let (particle, to_parent) = (layout.particle(column, row), rotation.inverse());
                let mut local = Trs { scale: DVec3::ONE, ..pose.scene().nodes[binding.joints[particle]].rest };
                let is_on_anchor = matches!(binding.holds[particle][..], [(node, ..)] if node == binding.anchor);
                if if row == 0 { !is_on_anchor } else { slides } {
                    local.translation = to_parent * (points[particle] - position);
                }
                position += rotation * local.translation;
                let axes = self.axes(&points, particle, position).zip(self.axes(
                    &layout.particles,
                    particle,
                    layout.particles[particle],
                ));
                rotation = axes.map_or(rotation, |(now, rest)| DQuat::from_mat3(&(now * rest.transpose())).normalize());
                pose.set_local(binding.joints[particle], Trs { rotation: (to_parent * rotation).normalize(), ..local });
            }
        }
        Ok(())
    }

    fn lint(&self, _: &Site) -> Option<Fault> {
        if !self.is_held() {
            let help = "Give a `pin` that takes in the edge that it hangs from. It is in the mesh's own space, whose box mesh.bounds gives.";
            return Some(Fault::new("it has no pins, so it falls", help));
        }
        let help = "It is pushed out the nearest way, which may be the wrong side. Make that collider smaller, or leave it out.";
        self.buried_in.map(|collider| Fault::new(format!("it starts inside collider {collider}"), help))
    }
}
