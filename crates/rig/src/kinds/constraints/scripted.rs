//! Constraints that a script defines.

use std::sync::Arc;

use glam::{DQuat, DVec3};
use rigbake_math::Trs;

use super::{Built, Constraint, Site, Solver, with_shared};
use crate::params::{Arg, Args, Callback, Param, to_value};
use crate::traits::Build;
use crate::{Fault, Kind, Pose, ValueType, did_you_mean};

const FIELDS: [&str; 4] = ["position", "rotation", "scale", "time"];

impl Kind {
    /// A kind of constraint whose function is given a world-space pose and its `params`, and returns the pose.
    pub fn constraint(name: String, doc: String, params: Vec<Param>, function: Arc<dyn Callback>) -> Self {
        let own: Vec<_> = params.iter().map(|param| param.name.to_string()).collect();
        let build = move |args: &Args, site: &Site| -> Built {
            Ok(Solver::pure(Scripted { node: site.node, function: function.clone(), args: args.only(&own) }))
        };
        Self {
            name: name.into(),
            doc: doc.into(),
            params: with_shared(params),
            build: Build::Constraint(Arc::new(build)),
        }
    }
}

struct Scripted {
    node: usize,
    function: Arc<dyn Callback>,
    args: Args,
}

impl Constraint for Scripted {
    fn moves(&self) -> &[usize] {
        std::slice::from_ref(&self.node)
    }

    fn reads_time(&self) -> bool {
        true
    }

    fn solve(&self, pose: &mut Pose) -> Result<f64, Fault> {
        let (node, before) = (self.node, pose.world_trs(self.node));
        let values = [before.translation.into(), before.rotation.into(), before.scale.into(), pose.time().into()];
        let given = [Arg::record(FIELDS.into_iter().zip(values)), Arg::Table(self.args.evaluate(pose)?)];
        let after = read(&self.function.call(&given)?, &before).map_err(|fault| fault.at(&self.function.origin()))?;
        if after.translation != before.translation {
            pose.set_world_position(node, after.translation);
        }
        if !after.rotation.abs_diff_eq(before.rotation, 1e-15) {
            pose.set_world_rotation(node, after.rotation);
        }
        if after.scale != before.scale {
            let local = pose.local(node);
            pose.set_local(node, Trs { scale: DVec3::ONE, ..local });
            let scale = after.scale / pose.world_trs(node).scale;
            pose.set_local(node, Trs { scale: DVec3::select(scale.is_finite_mask(), scale, local.scale), ..local });
        }
        Ok(0.0)
    }
}

/// The pose that the function returned, having been given `before`.
fn read(result: &Arg, before: &Trs) -> Result<Trs, Fault> {
    let Arg::Table(table) = result else {
        return Err(Fault::new(format!("`solve` returned {result}"), "End it with `return pose`."));
    };
    if let Some(name) = table.fields.keys().find(|name| !FIELDS.contains(&name.as_str())) {
        return Err(Fault::new(format!("a pose has no {name:?}"), did_you_mean(name, FIELDS)));
    }
    let field = |name: &str, wanted| {
        let value = to_value(table.fields.get(name).unwrap_or(&Arg::Nil), Some(wanted), &format!("pose.{name}"));
        value.map(|value| value.lanes())
    };
    // A script's vectors are single precision, so a component that comes back as it went keeps its exact value.
    let vector = |name, exact: DVec3| {
        let found = field(name, ValueType::Vector).map(|lanes| lanes.truncate());
        found.map(|found| DVec3::select(found.cmpeq(exact.as_vec3().as_dvec3()), exact, found))
    };
    Ok(Trs {
        translation: vector("position", before.translation)?,
        rotation: DQuat::from_vec4(field("rotation", ValueType::Rotation)?),
        scale: vector("scale", before.scale)?,
    })
}
