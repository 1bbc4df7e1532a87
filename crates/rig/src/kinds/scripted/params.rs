//! The `params` that a script's function is given in each frame: values, world poses, and things to query.

use std::sync::Arc;

use super::world_pose::{Change, WorldPose};
use crate::contact::{Colliders, Contacts};
use crate::params::{Arg, Args, Param, Type};
use crate::{Fault, Path, Pose};

/// One use's arguments, sorted by what must be done with them in a frame.
pub(super) struct ScriptParams {
    plain: Args,
    nodes: Vec<NodeParam>,
    paths: Vec<(String, Arc<Path>)>,
    colliders: Vec<(String, Colliders)>,
}

struct NodeParam {
    name: String,
    poses: Vec<WorldPose>,
    is_list: bool,
    moves: bool,
}

impl ScriptParams {
    /// `chain_from` gives the nodes from a root down to the one that the kind is on.
    pub(super) fn new(
        declared: &[Param],
        args: &Args,
        (rest, contacts): (&Pose, &Contacts),
        chain_from: impl Fn(usize) -> Result<Vec<usize>, Fault>,
    ) -> Result<Self, Fault> {
        let mut params = Self { plain: Args::default(), nodes: Vec::new(), paths: Vec::new(), colliders: Vec::new() };
        for param in declared.iter().filter(|param| args.fields.contains_key(&*param.name)) {
            let name = param.name.to_string();
            let (nodes, item): (Vec<usize>, _) = match &param.accepts {
                Type::Node | Type::Member => (vec![args.get(&name)], &param.accepts),
                Type::List(item) if matches!(**item, Type::Node | Type::Member) => (args.get(&name), &**item),
                Type::Chain => (chain_from(args.get(&name))?, &Type::Member),
                Type::Object("Path") => {
                    params.paths.push((name.clone(), args.get(&name)));
                    continue;
                }
                Type::Colliders => {
                    params.colliders.push((name.clone(), Colliders::new(args, &name, contacts)?));
                    continue;
                }
                _ => {
                    params.plain.fields.insert(name.clone(), args.get(&name));
                    continue;
                }
            };
            params.nodes.push(NodeParam {
                name,
                poses: nodes.into_iter().map(|node| WorldPose::new(node, rest)).collect(),
                is_list: !matches!(param.accepts, Type::Node | Type::Member),
                moves: matches!(item, Type::Member),
            });
        }
        Ok(params)
    }

    pub(super) fn moved_nodes(&self) -> impl Iterator<Item = usize> {
        self.nodes.iter().filter(|param| param.moves).flat_map(|param| &param.poses).map(|pose| pose.node)
    }

    pub(super) fn has_nodes(&self) -> bool {
        !self.nodes.is_empty()
    }

    pub(super) fn at(&self, pose: &Pose) -> Result<Args, Fault> {
        let mut table = self.plain.evaluate(pose)?;
        for param in &self.nodes {
            let mut poses = param.poses.iter().map(|world_pose| world_pose.table(pose));
            table.fields.insert(param.name.clone(), if param.is_list { Arg::list(poses) } else { poses.next().into() });
        }
        for (name, path) in &self.paths {
            table.fields.insert(name.clone(), Arg::object(Path::frozen(path.at(pose)?)));
        }
        for (name, colliders) in &self.colliders {
            table.fields.insert(name.clone(), Arg::object(colliders.at(pose)?));
        }
        Ok(table)
    }

    /// What a function changed in the nodes of a table from [`at`](Self::at).
    pub(super) fn changes(&self, pose: &Pose, table: &Arg) -> Result<Vec<Change>, Fault> {
        let mut changes = Vec::new();
        for NodeParam { name, poses, is_list, moves } in &self.nodes {
            let given = if let Arg::Table(table) = table { table.fields.get(name) } else { None }.unwrap_or(&Arg::Nil);
            for (index, world_pose) in poses.iter().enumerate() {
                let change = match given {
                    Arg::Table(list) if *is_list => {
                        let item = list.items.get(index).unwrap_or(&Arg::Nil);
                        world_pose.change(pose, item, &format!("params.{name}[{}]", index + 1))?
                    }
                    _ => world_pose.change(pose, given, &format!("params.{name}"))?,
                };
                if !change.is_empty() && !moves {
                    let node = pose.scene().node_label(change.node);
                    let help = format!("Add `moves = true` to the parameter {name:?}, or leave the node as it is.");
                    return Err(Fault::new(format!("it moved {node:?}, which it did not declare"), help));
                }
                changes.push(change);
            }
        }
        Ok(changes)
    }
}
