//! Calls a deformer's `points` function. `meshes.lua` does the work in Lua.

use std::sync::{Arc, Mutex};

use glam::{DAffine3, Vec3};
use mlua::{Buffer, Function, Lua, Table};
use rigbake_rig::params::Arg;
use rigbake_rig::{MeshCall, Topology};

use super::convert::to_lua;
use crate::sync::locked;

pub(super) struct Meshes {
    topology: Function,
    move_mesh: Function,
    /// The table for each mesh so far. Holding the mesh keeps its address from being used again.
    known: Mutex<Vec<(Arc<Topology>, Table)>>,
}

impl Meshes {
    pub(super) fn new(lua: &Lua) -> mlua::Result<Self> {
        let chunk: Table = lua.load(include_str!("meshes.lua")).set_name("=prelude").call(())?;
        Ok(Self { topology: chunk.get("topology")?, move_mesh: chunk.get("move_mesh")?, known: Mutex::default() })
    }

    /// `data` holds the points and their normals, and is left holding the moved points. Gives what was wrong with them.
    pub(super) fn call(
        &self,
        lua: &Lua,
        points: &Function,
        call: &MeshCall,
        data: &Buffer,
    ) -> mlua::Result<Option<String>> {
        let columns = |matrix: DAffine3| Arg::list([matrix.x_axis, matrix.y_axis, matrix.z_axis, matrix.translation]);
        let to_world = rigbake_math::invert(&call.from_world).unwrap_or_default();
        let [params, state, to_world, from_world] =
            [Arg::Table(call.params.clone()), call.state.clone(), columns(to_world), columns(call.from_world)]
                .map(|arg| to_lua(lua, arg, &None));
        self.move_mesh.call((points, params?, state?, data, self.table(lua, call.topology)?, to_world?, from_world?))
    }

    fn table(&self, lua: &Lua, topology: &Arc<Topology>) -> mlua::Result<Table> {
        if let Some((_, table)) = locked(&self.known).iter().find(|(known, _)| Arc::ptr_eq(known, topology)) {
            return Ok(table.clone());
        }
        let lists = |lists: &mut dyn Iterator<Item = &[u32]>| {
            let words = lists.flat_map(|list| std::iter::once(list.len() as u32).chain(list.iter().copied()));
            lua.create_buffer(words.flat_map(u32::to_le_bytes).collect::<Vec<_>>())
        };
        let rest = lua.create_buffer(bytemuck::cast_slice::<Vec3, u8>(&topology.rest))?;
        let neighbours = lists(&mut topology.neighbours.iter().map(Vec::as_slice))?;
        let triangles = lists(&mut topology.triangles.iter().map(|corners| &corners[..]))?;
        let table: Table = self.topology.call((rest, neighbours, triangles))?;
        locked(&self.known).push((topology.clone(), table.clone()));
        Ok(table)
    }
}
