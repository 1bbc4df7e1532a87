use std::sync::Arc;

use glam::DVec3;
use rigbake_math::orientation::aim;
use rigbake_math::path::{Frame, Heading, Lean, Steering, Up};

use super::{Built, Constraint, Site, Solver, declare};
use crate::kinds::curves::riding::{Progress, own_axes, up_param};
use crate::params::{Args, Param, Type};
use crate::{Fault, Kind, Path, Pose, Signal};

pub(super) fn kind() -> Kind {
    let frames = Type::Choice(&["transport", "frenet", "up", "look_ahead", "look_at", "none"]);
    let frame = "How it turns. \"transport\" starts level and twists the least it can. \"frenet\" points its top into \
        the turn. \"up\" stays level, and goes over a loop upside down. \"look_ahead\" does the same, facing a point \
        further on. \"look_at\" faces `target` and stays upright. \"none\" does not turn it.";
    let target = "For \"look_at\": a point in world space, or a second path, which is read at the same progress.";
    let ahead = "For \"look_ahead\": how far, as a world distance. By default a twentieth of the path.";
    let up_path = "A second path, read at the same progress, toward which its top leans in place of `world_up`.";
    let bank = "Leans it into turns: the radius of a turn in which it leans 45°. In life that is speed² / gravity.";
    let mut params = Progress::params("the node");
    params.extend([
        Param::new("frame", frames, frame).or("transport"),
        Site::forward_param("points forward"),
        up_param(),
        Param::new("world_up", Type::VECTOR_SIGNAL, "A direction in world space.").or("+y"),
        Param::new("up_path", Type::Object("Path"), up_path).optional(),
        Param::new("target", Type::OneOf(vec![Type::Object("Path"), Type::VECTOR_SIGNAL]), target).optional(),
        Param::new("ahead", Type::NUMBER, ahead).optional().positive(),
        Param::new("bank", Type::NUMBER_SIGNAL, bank).or(0),
        Param::new("roll", Type::NUMBER_SIGNAL, "A further turn about the way it faces, in degrees.").or(0),
    ]);
    declare("follow_path", "Carries a node along a path, and holds it at the ends of an open one.", params, build)
}

enum Facing {
    Unturned,
    Tangent,
    Ahead(Option<f64>),
    Point(Signal),
    Path(Arc<Path>),
}

struct FollowPath {
    node: usize,
    path: Arc<Path>,
    progress: Progress,
    facing: Facing,
    lean: Lean,
    own: Frame,
    world_up: Signal,
    up_path: Option<Arc<Path>>,
    bank: Signal,
    roll: Signal,
}

fn build(args: &Args, site: &Site) -> Built {
    let (progress, frame) = (Progress::new(args)?, args.get::<String>("frame"));
    if !progress.is_given() {
        return Err(Fault::new(
            "neither `progress` nor `distance` is given",
            "Give one, such as an avar that you key.",
        ));
    }
    let (up_path, ahead): (Option<Arc<Path>>, Option<f64>) = (args.get("up_path"), args.get("ahead"));
    let target = args.try_get("target").map(Facing::Path).or_else(|| args.try_get("target").map(Facing::Point));
    for (name, is_unused, needed) in [
        ("target", target.is_some() && frame != "look_at", "look_at"),
        ("ahead", ahead.is_some() && frame != "look_ahead", "look_ahead"),
        ("up_path", up_path.is_some() && (frame == "frenet" || frame == "none"), "up"),
    ] {
        if is_unused {
            let help = format!("Write frame = {needed:?}, or leave `{name}` out.");
            return Err(Fault::new(format!("`{name}` does nothing with the frame {frame:?}"), help));
        }
    }
    let no_target = || Fault::new("the frame \"look_at\" has no `target`", "Give a point, a node or a second path.");
    let (facing, lean) = match frame.as_str() {
        "none" => (Facing::Unturned, Lean::Transport),
        "frenet" => (Facing::Tangent, Lean::Frenet),
        "look_ahead" => (Facing::Ahead(ahead), Lean::Level),
        "look_at" => (target.ok_or_else(no_target)?, Lean::Upright),
        "transport" if up_path.is_none() => (Facing::Tangent, Lean::Transport),
        _ => (Facing::Tangent, Lean::Level),
    };
    Ok(Solver::pure(FollowPath {
        node: site.node,
        path: args.get("path"),
        progress,
        facing,
        lean,
        own: own_axes(site.forward(args), args)?,
        world_up: args.get("world_up"),
        up_path,
        bank: args.get("bank"),
        roll: args.get("roll"),
    }))
}

impl Constraint for FollowPath {
    fn moves(&self) -> &[usize] {
        std::slice::from_ref(&self.node)
    }

    fn solve(&self, pose: &mut Pose) -> Result<f64, Fault> {
        let shape = self.path.at(pose)?;
        let distance = self.progress.distance(pose, &shape)?;
        pose.set_world_position(self.node, shape.at_distance(distance));
        let watched;
        let heading = match &self.facing {
            Facing::Unturned => return Ok(0.0),
            Facing::Tangent => Heading::Tangent,
            Facing::Ahead(ahead) => Heading::Ahead(ahead.unwrap_or(shape.length() / 20.0)),
            Facing::Point(point) => Heading::Point(point.vector(pose)?),
            Facing::Path(path) => {
                watched = path.at(pose)?;
                Heading::Path(&watched)
            }
        };
        let above = self.up_path.as_ref().map(|path| path.at(pose)).transpose()?;
        let up = above.as_deref().map_or(Up::Direction(self.world_up.vector(pose)?), Up::Path);
        let frame = shape.frame(&Steering { heading, up, lean: self.lean }, distance);
        let (Some(frame), Some(to_parent)) = (frame, pose.world_to_parent(self.node)) else { return Ok(0.0) };
        let bank = shape.bank(&frame, distance, self.bank.number(pose)?);
        let frame = frame.rolled(bank + self.roll.number(pose)?.to_radians());
        // Lines stay lines under any transform, so aiming in the parent's space is exact in the world.
        let local = pose.local(self.node);
        let scaled = |axis: DVec3| (axis * local.scale).normalize_or(axis);
        let [forward, up] = [frame.forward, frame.up].map(|direction| to_parent.transform_vector3(direction));
        pose.set_rotation(
            self.node,
            aim(local.rotation, scaled(self.own.forward), forward, Some((scaled(self.own.up), up))),
        );
        Ok(0.0)
    }
}
