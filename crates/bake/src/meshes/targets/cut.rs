//! Cuts a mesh into pieces, each on a node of its own.

use rigbake_scene::{Attribute, Attributes, Mesh, Mode, Node, Primitive, Scene};

use crate::MeshPiece;

/// Whether a node's mesh can be shared out among several. Instances would not follow, and only triangles have a piece.
pub(in crate::meshes) fn can_cut(scene: &Scene, node: usize) -> bool {
    let is_triangles =
        |primitive: &Primitive| matches!(primitive.mode, Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan);
    !scene.nodes[node].has_instances
        && scene.nodes[node].mesh.is_some_and(|mesh| scene.meshes[mesh].primitives.iter().all(is_triangles))
}

/// The first piece stays on the node, with the mesh's own targets. The others are its children, so they move and hide with
/// it. `piece_of` has the piece of each triangle, and no piece is empty.
pub(super) fn cut(scene: &mut Scene, node: usize, piece_of: &[u32]) -> Vec<MeshPiece> {
    let Some(index) = scene.own_mesh(node) else { return Vec::new() };
    let (whole, label, skin) = (scene.meshes[index].clone(), scene.node_label(node), scene.nodes[node].skin);
    let count = piece_of.iter().copied().max().unwrap_or(0) + 1;
    let pieces = (0..count).map(|piece| {
        let (mut mesh, vertices) = part_of(&whole, piece_of, piece);
        if piece == 0 {
            scene.meshes[index] = mesh;
            return MeshPiece { node, vertices };
        }
        // Godot's hash of a track would cancel a name's last digit against that of a target.
        let name = Some(format!("{label}_part_{}_of_{count}", piece + 1));
        (mesh.name, mesh.weights, mesh.target_names) = (name.clone(), Vec::new(), Vec::new());
        mesh.primitives.iter_mut().for_each(|primitive| primitive.targets.clear());
        scene.nodes.push(Node { name, parent: Some(node), mesh: Some(scene.meshes.len()), skin, ..Node::default() });
        scene.meshes.push(mesh);
        MeshPiece { node: scene.nodes.len() - 1, vertices }
    });
    pieces.collect()
}

/// With the vertex of the whole that each of its own is.
fn part_of(whole: &Mesh, piece_of: &[u32], piece: u32) -> (Mesh, Vec<u32>) {
    let (mut pieces, mut sources, mut first) = (piece_of.iter(), Vec::new(), 0);
    let primitives = whole.primitives.iter().filter_map(|primitive| {
        let triangles = primitive.triangles().into_iter().zip(&mut pieces).filter(|(_, own)| **own == piece);
        let corners: Vec<_> = triangles.flat_map(|(corners, _)| corners).collect();
        let mut kept = corners.clone();
        kept.sort_unstable();
        kept.dedup();
        sources.extend(kept.iter().map(|vertex| first + vertex));
        first += primitive.positions().len() as u32;
        let gather = |attributes: &Attributes| -> Attributes {
            let rows = |it: &Attribute| kept.iter().flat_map(|&vertex| it.row(vertex as usize)).copied().collect();
            attributes
                .iter()
                .map(|(name, it)| (name.clone(), Attribute { width: it.width, values: rows(it) }))
                .collect()
        };
        (!kept.is_empty()).then(|| Primitive {
            attributes: gather(&primitive.attributes),
            indices: Some(corners.iter().map(|corner| kept.partition_point(|vertex| vertex < corner) as u32).collect()),
            mode: Mode::Triangles,
            material: primitive.material,
            targets: primitive.targets.iter().map(gather).collect(),
        })
    });
    (Mesh { primitives: primitives.collect(), ..whole.clone() }, sources)
}
