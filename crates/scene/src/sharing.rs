//! Copy-on-write for a mesh that several nodes use.

use crate::Scene;

impl Scene {
    /// The index of a mesh that only this node uses, so that it can be changed. A shared one is copied first.
    pub fn own_mesh(&mut self, node: usize) -> Option<usize> {
        let mesh = self.nodes[node].mesh?;
        if self.nodes.iter().filter(|other| other.mesh == Some(mesh)).nth(1).is_some() {
            self.nodes[node].mesh = Some(self.meshes.len());
            self.meshes.push(self.meshes[mesh].clone());
        }
        self.nodes[node].mesh
    }
}

#[test]
fn only_a_shared_mesh_is_copied() {
    let nodes = [Some(0), Some(0), None].map(|mesh| crate::Node { mesh, ..crate::Node::default() }).into();
    let mut scene =
        Scene { nodes, meshes: vec![crate::Mesh { source: Some(0), ..Default::default() }], ..Scene::default() };
    assert_eq!([0, 0, 1, 2].map(|node| scene.own_mesh(node)), [Some(1), Some(1), Some(0), None]);
    assert_eq!(scene.meshes.iter().map(|mesh| mesh.source).collect::<Vec<_>>(), [Some(0); 2]);
}
