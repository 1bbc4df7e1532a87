//! Making skins, and choosing how they blend.

use rigbake_rig::params::{Arg, Args, Param, Type};
use rigbake_rig::{Fault, Origin};
use rigbake_scene::{BindError, Envelope, NodeId, Scene};

use super::nodes::mesh_of;
use super::{Call, Member};
use crate::stage::Stage;

pub(super) fn members() -> Vec<Member> {
    let skinning = |name| {
        let doc = "Dual quaternions keep a twisted or bent joint's volume, and are baked as morph targets.";
        Param::new(name, Type::Choice(&["linear", "dual_quaternion"]), doc)
    };
    let length = |name, doc| Param::new(name, Type::NUMBER, doc).optional().range(0.0, f64::INFINITY);
    let envelope = vec![
        Param::new("joint", Type::Member, "One of `joints`."),
        length("radius", "In place of the shared one."),
        length("falloff", "In place of the shared one."),
    ];
    let options = vec![
        Param::new("method", Type::Choice(&["envelope", "nearest"]), "Envelopes blend the four strongest joints that reach a vertex. A vertex that none reaches, or any with \"nearest\", follows its nearest bone.").or("envelope"),
        length("radius", "The distance from a bone that has full weight, in world units. By default, the mean distance of the vertices nearest to that bone."),
        length("falloff", "The further distance over which the weight fades to nothing. By default, the radius."),
        Param::new("envelopes", Type::list(Type::Record(envelope, 1)), "For single joints, as in { { head, radius = 0.3 } }.").optional(),
        skinning("skinning").or("linear"),
    ];
    vec![
        Member::new("Node:bind", "Skins its mesh to joints as they stand at rest, in place of any skin it had. From then on, only the joints move the mesh.")
            .takes(Param::new("joints", Type::list(Type::Member), "Bones run from each to its children in the list. Joints with no common root are hung from a new node, \"Skeleton\"."))
            .takes(Param::options(options))
            .gives("Node")
            .runs(bind),
        Member::new("Node:skinning", "Chooses how its skin blends joints.").takes(skinning("method")).gives("Node").runs(|call, args| {
            let (mut stage, node) = (call.edit()?, call.this_node());
            mesh_of(&stage, node)?;
            if stage.blueprint.scene.nodes[node].skin.is_none() {
                let message = format!("the mesh {:?} has no skin", stage.blueprint.scene.node_label(node.index()));
                return Err(Fault::new(message, "Make one with mesh:bind(joints)."));
            }
            set_skinning(&mut stage, node, &args.get::<String>("method"), &call.origin);
            Ok(call.this.clone())
        }),
    ]
}

fn set_skinning(stage: &mut Stage, node: NodeId, method: &str, origin: &Option<Origin>) {
    if method == "linear" {
        stage.blueprint.dual_quaternion_skins.remove(&node.index());
    } else {
        stage.blueprint.dual_quaternion_skins.insert(node.index(), origin.clone());
    }
}

fn bind(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let (mut stage, node) = (call.edit()?, call.this_node());
    let (joints, options): (Vec<usize>, Args) = (args.get("joints"), args.get("options"));
    mesh_of(&stage, node)?;
    let envelopes = envelopes(&stage.blueprint.scene, &joints, &options)?;
    stage.blueprint.scene.bind(node.index(), &joints, envelopes.as_deref()).map_err(|error| {
        let help = match error {
            BindError::NoVertices(_) => "Bind a mesh that has positions.",
            BindError::JointCount(_) | BindError::Repeated(_) => "List each joint once, as in { hip, knee, ankle }.",
            BindError::Flat(_) => "Give it and its parents a scale that is not 0; a clip can still key one.",
        };
        Fault::new(error.to_string(), help)
    })?;
    stage.joints.extend(joints.into_iter().map(NodeId::new));
    set_skinning(&mut stage, node, &options.get::<String>("skinning"), &call.origin);
    Ok(call.this.clone())
}

/// One for each joint, or `None` for the nearest bone.
fn envelopes(scene: &Scene, joints: &[usize], options: &Args) -> Result<Option<Vec<Envelope>>, Fault> {
    let shared = Envelope { radius: options.get("radius"), falloff: options.get("falloff") };
    let singles: Vec<Args> = options.try_get("envelopes").unwrap_or_default();
    if options.get::<String>("method") == "nearest" {
        if shared.radius.or(shared.falloff).is_some() || !singles.is_empty() {
            let message = "\"nearest\" takes no `radius`, `falloff` or `envelopes`";
            return Err(Fault::new(message, "Leave them out, or use method = \"envelope\"."));
        }
        return Ok(None);
    }
    let mut envelopes = vec![shared; joints.len()];
    for single in singles {
        let joint: usize = single.get("joint");
        let Some(index) = joints.iter().position(|listed| *listed == joint) else {
            let message = format!("{:?} has an envelope, but is not one of the joints", scene.node_label(joint));
            return Err(Fault::new(message, "Add it to the joints, or remove its envelope."));
        };
        let [radius, falloff] = ["radius", "falloff"].map(|name| single.try_get::<f64>(name));
        envelopes[index] = Envelope { radius: radius.or(shared.radius), falloff: falloff.or(shared.falloff) };
    }
    Ok(Some(envelopes))
}
