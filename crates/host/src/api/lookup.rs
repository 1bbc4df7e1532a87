//! Finding things by name, path or index.

use rigbake_rig::params::{Arg, Args, Param, Type};
use rigbake_rig::{Fault, did_you_mean};
use rigbake_scene::{NodeId, Scene};

use super::{Call, Member};
use crate::stage::Stage;

pub(super) fn members() -> Vec<Member> {
    let one = |path, doc| {
        Member::new(path, doc)
            .takes(id("A name, the tail of a path such as \"Neck/Head\", or the index that `inspect` prints."))
            .gives("Node")
    };
    let many = |path, doc| {
        Member::new(path, doc)
            .takes(Param::new("pattern", Type::Text, "A Lua pattern that names must match.").optional())
            .gives("Node[]")
    };
    vec![
        one("Scene:node", "Finds a node.").runs(|call, args| find(call, args, NodeFilter::Node)),
        one("Scene:joint", "Finds a node that is a joint.").runs(|call, args| find(call, args, NodeFilter::Joint)),
        one("Scene:mesh", "Finds a node that has a mesh, by its own name or the mesh's.")
            .runs(|call, args| find(call, args, NodeFilter::Mesh)),
        one("Scene:camera", "Finds a node that has a camera, by its own name or the camera's.")
            .runs(|call, args| find(call, args, NodeFilter::Camera)),
        one("Scene:light", "Finds a node that has a light, by its own name or the light's.")
            .runs(|call, args| find(call, args, NodeFilter::Light)),
        one("Scene:control", "Finds a control. Where a joint has the same name, `scene:node` finds the joint.")
            .runs(|call, args| find(call, args, NodeFilter::Control)),
        many("Scene:nodes", "Lists nodes.").runs(|call, args| list(call, args, NodeFilter::Node)),
        many("Scene:joints", "Lists joints.").runs(|call, args| list(call, args, NodeFilter::Joint)),
        many("Scene:meshes", "Lists the nodes that have meshes.").runs(|call, args| list(call, args, NodeFilter::Mesh)),
    ]
}

/// A parameter that takes a name or an index.
pub(super) fn id(doc: &'static str) -> Param {
    Param::new("id", Type::OneOf(vec![Type::Text, Type::Integer]), doc).range(0.0, f64::INFINITY)
}

/// Finds one of a list of indices and names by an [`id`].
pub(super) fn pick(id: &Arg, noun: &str, listed: &[(usize, Option<&str>)]) -> Result<usize, Fault> {
    let matching = listed.iter().filter(|(index, name)| match id {
        Arg::Text(text) => *name == Some(text) || *text == format!("#{index}"),
        _ => id.to_string() == index.to_string(),
    });
    match matching.map(|(index, _)| *index).collect::<Vec<_>>()[..] {
        [index] => Ok(index),
        [] => {
            let labels = listed.iter().map(|(index, name)| name.map_or(format!("#{index}"), String::from));
            Err(Fault::new(format!("there is no {noun} {id}"), did_you_mean(id.to_string().trim_matches('"'), labels)))
        }
        ref several => Err(Fault::new(
            format!("the name {id} is ambiguous: it fits {noun}s {several:?}"),
            "Give the index in place of the name.",
        )),
    }
}

/// Which nodes a search looks among.
#[derive(Clone, Copy, PartialEq)]
enum NodeFilter {
    Node,
    Joint,
    Mesh,
    Camera,
    Light,
    Control,
}

impl NodeFilter {
    fn noun(self) -> &'static str {
        ["node", "joint", "mesh", "camera", "light", "control"][self as usize]
    }

    /// `None` for a node that does not pass; else the name of what is attached, if that has one.
    fn attachment(self, stage: &Stage, node: usize) -> Option<Option<&str>> {
        let scene = &stage.blueprint.scene;
        match self {
            _ if stage.is_removed(node) => None,
            Self::Node => Some(None),
            Self::Joint => stage.joints.contains(&NodeId::new(node)).then_some(None),
            Self::Control => stage.controls.contains_key(&node).then_some(None),
            Self::Mesh => scene.nodes[node].mesh.map(|mesh| scene.meshes[mesh].name.as_deref()),
            Self::Camera => scene.nodes[node].camera.map(|camera| scene.cameras[camera].name.as_deref()),
            Self::Light => scene.nodes[node].light.map(|light| scene.lights[light].name.as_deref()),
        }
    }

    fn nodes(self, stage: &Stage) -> impl Iterator<Item = usize> {
        (0..stage.blueprint.scene.nodes.len()).filter(move |&node| self.attachment(stage, node).is_some())
    }
}

fn list(call: &mut Call, args: &Args, filter: NodeFilter) -> Result<Arg, Fault> {
    let stage = call.stage()?;
    let pattern: Option<String> = args.get("pattern");
    let mut found = Vec::new();
    for node in filter.nodes(&stage) {
        let name = stage.blueprint.scene.nodes[node].name.as_deref().unwrap_or_default();
        if pattern.as_ref().map_or(Ok(true), |pattern| (call.matches)(name, pattern))? {
            found.push(Arg::Node(node));
        }
    }
    Ok(Arg::list(found))
}

fn find(call: &mut Call, args: &Args, filter: NodeFilter) -> Result<Arg, Fault> {
    let id = args.try_get::<String>("id").unwrap_or_else(|| format!("#{}", args.get::<usize>("id")));
    find_among(&*call.stage()?, id, filter).map(Arg::Node)
}

/// A joint or, if there is none of that name, any node.
pub(super) fn find_joint(stage: &Stage, name: &str) -> Result<usize, Fault> {
    find_among(stage, name.into(), NodeFilter::Joint).or_else(|_| find_among(stage, name.into(), NodeFilter::Node))
}

fn find_among(stage: &Stage, id: String, filter: NodeFilter) -> Result<usize, Fault> {
    let scene = &stage.blueprint.scene;
    // A name may hold a slash, so it is tried whole before it is tried as a path.
    let index = id.strip_prefix('#').and_then(|digits| digits.parse::<usize>().ok());
    let rules: [&dyn Fn(usize) -> bool; 4] = [
        &|node| scene.nodes[node].name.as_ref() == Some(&id),
        &|node| index == Some(node),
        &|node| filter.attachment(stage, node) == Some(Some(&id)),
        &|node| ends_with_path(scene, node, &id),
    ];
    let mut attempts = rules.iter().map(|fits| filter.nodes(stage).filter(|&node| fits(node)).collect::<Vec<_>>());
    // A control may have the name of the joint that it moves, and must not make that name ambiguous.
    let without_controls = |found: Vec<usize>| {
        let others: Vec<_> = found.iter().copied().filter(|node| !stage.controls.contains_key(node)).collect();
        if others.is_empty() { found } else { others }
    };
    match attempts.find(|found| !found.is_empty()).map(without_controls).as_deref() {
        Some([node]) => Ok(*node),
        Some(several) => Err(ambiguous(stage, &id, several, filter)),
        None => {
            let is_filtered_out = (0..scene.nodes.len()).any(|node| rules.iter().any(|fits| fits(node)));
            let nearest = did_you_mean(
                id.rsplit('/').next().unwrap_or(&id),
                filter.nodes(stage).map(|node| scene.node_label(node)),
            );
            let is_removed = stage.removals.keys().any(|node| rules.iter().any(|fits| fits(node.index())));
            let help = if is_removed {
                "An earlier line removed it.".into()
            } else if is_filtered_out {
                "That node is of another sort; scene:node finds it.".into()
            } else {
                nearest
            };
            Err(Fault::new(
                format!("there is no {} {id:?}", filter.noun()),
                format!("{help} `rigbake inspect` lists a model's nodes."),
            ))
        }
    }
}

/// A path that starts with a slash starts at a root.
fn ends_with_path(scene: &Scene, node: usize, path: &str) -> bool {
    let mut lineage = scene.lineage(node);
    path.contains('/')
        && path.rsplit('/').all(|part| lineage.next().map_or(part.is_empty(), |node| scene.node_label(node) == part))
}

fn ambiguous(stage: &Stage, id: &str, found: &[usize], filter: NodeFilter) -> Fault {
    let scene = &stage.blueprint.scene;
    let lines = found.iter().take(12).map(|&node| {
        let mut path: Vec<_> = scene.lineage(node).take(4).map(|node| scene.node_label(node)).collect();
        path.reverse();
        let roles =
            [NodeFilter::Joint, NodeFilter::Mesh].into_iter().filter(|filter| filter.attachment(stage, node).is_some());
        format!(
            "\n  {node}: {}{}",
            path.join("/"),
            roles.map(|filter| format!(" ({})", filter.noun())).collect::<String>()
        )
    });
    let narrower = if filter == NodeFilter::Node { " scene:joint and scene:mesh look only among those." } else { "" };
    Fault::new(
        format!("the name {id:?} is ambiguous: {} nodes have it{}", found.len(), lines.collect::<String>()),
        format!("Give the index, as in scene:{}({}), or more of the path.{narrower}", filter.noun(), found[0]),
    )
}
