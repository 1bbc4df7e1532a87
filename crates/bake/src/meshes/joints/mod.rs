//! Fits joints and skin weights to a deformed mesh, by skinning decomposition with rigid bones: the joints' motion and
//! the vertices' weights are solved by least squares in turn.

mod channels;
mod decompose;
mod fitted;
mod input;
mod install;
mod rotation;
mod transforms;
mod weight_problem;
mod weight_solver;
mod weights;

pub(super) use channels::add_channels;
pub(super) use fitted::FittedJoints;
pub(super) use input::SkinInput;
pub(super) use install::add_joints;
