//! How a constraint or a deformer gets the meshes that it touches.

use std::cell::RefCell;
use std::sync::Arc;

use rigbake_scene::NodeId;

use super::MeshCollider;
use crate::signals::{Args, Inputs};
use crate::{Fault, Slot};

/// Makes each node's collider once.
pub(crate) trait ColliderSource {
    fn collider(&self, node: NodeId, with_deformers: bool) -> Result<Arc<MeshCollider>, Fault>;
}

/// Gives one constraint or deformer the meshes that it touches, and remembers them.
pub(crate) struct Contacts<'a> {
    source: &'a dyn ColliderSource,
    touched: RefCell<Vec<Arc<MeshCollider>>>,
}

impl<'a> Contacts<'a> {
    pub(crate) fn new(source: &'a dyn ColliderSource) -> Self {
        Self { source, touched: RefCell::default() }
    }

    /// A node's mesh, with its deformers unless `args` has [`MeshCollider::deformed_param`] as false.
    pub(crate) fn collider(&self, node: usize, args: &Args) -> Result<Arc<MeshCollider>, Fault> {
        let collider = self.source.collider(NodeId::new(node), args.try_get("deformed").unwrap_or(true))?;
        self.touched.borrow_mut().push(collider.clone());
        Ok(collider)
    }

    /// What the deformers of the meshes that were asked for read.
    pub(crate) fn deformer_reads(&self) -> Vec<Slot> {
        self.touched.borrow().iter().flat_map(|collider| collider.deformer_reads()).collect()
    }

    /// What the owner of these arguments reads, directly and through the meshes that it asked for.
    pub(crate) fn inputs(&self, args: &Args) -> Inputs {
        let mut inputs = Inputs::of(args);
        self.touched.borrow().iter().for_each(|collider| inputs.add(&collider.inputs));
        inputs
    }
}
