//! Draws snapshots with wgpu, into a texture that the window shows or a file takes.

mod gpu;
pub(crate) mod labels;
mod orbit;
mod pipelines;
mod renderer;
mod resources;
mod view;

pub(crate) use gpu::{Gpu, no_adapter};
pub(crate) use orbit::{Eye, Orbit};
pub(crate) use renderer::Renderer;
pub(crate) use view::{Ray, View};
