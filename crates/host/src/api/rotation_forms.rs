//! Rotations as an axis and an angle, and as matrices.

use glam::{DMat3, DQuat, DVec3};
use rigbake_math::orientation::from_columns;
use rigbake_rig::Fault;
use rigbake_rig::params::{Arg, Args, Param, Type};

use super::{Call, Member};

pub(super) fn members() -> Vec<Member> {
    vec![
        Member::new(
            "Rotation:to_axis_angle",
            "A unit axis, and the turn about it from 0 to 180 degrees. With no turn the axis is +x.",
        )
        .gives("{ axis: Vector, degrees: number }")
        .runs(|call, _| {
            let rotation: DQuat = call.this();
            let sine = rotation.xyz() * rotation.w.signum();
            let degrees = 2.0 * sine.length().atan2(rotation.w.abs()).to_degrees();
            Ok(Arg::record([("axis", sine.normalize_or(DVec3::X).into()), ("degrees", degrees.into())]))
        }),
        Member::new("Rotation:to_matrix", "Three rows of three numbers. The columns are where x, y and z end up.")
            .gives("number[][]")
            .runs(|call, _| Ok(Arg::list(DMat3::from_quat(call.this()).transpose().to_cols_array_2d().map(Arg::list)))),
        Member::new(
            "rig.from_matrix",
            "The rotation nearest to a matrix, which may have drifted or be scaled, but not mirrored.",
        )
        .takes(Param::new("rows", Type::array(Type::VECTOR, 3), "The columns are where x, y and z end up."))
        .gives("Rotation")
        .runs(from_matrix),
        Member::new(
            "Rotation:nlerp",
            "A straight mix with another, made unit: the way that slerp takes, at an uneven speed.",
        )
        .takes(Param::new("other", Type::ROTATION, ""))
        .takes(Param::new("share", Type::NUMBER, "0 gives this, and 1 the other."))
        .gives("Rotation")
        .runs(|call, args| {
            let (from, to): (DQuat, DQuat) = (call.this(), args.get("other"));
            let to = if from.dot(to) < 0.0 { -to } else { to };
            Ok((from + (to - from) * args.get::<f64>("share")).normalize().into())
        }),
    ]
}

fn from_matrix(_: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let [first, second, third] = args.get("rows");
    let matrix = DMat3::from_cols(first, second, third).transpose();
    let [x, y, z] = [matrix.x_axis, matrix.y_axis, matrix.z_axis].map(DVec3::normalize_or_zero);
    let volume = x.cross(y).dot(z);
    if volume < -1e-9 {
        return Err(Fault::new(
            "this matrix is a mirror, which no rotation is",
            "Negate one column, and put the mirror in a scale.",
        ));
    }
    let flat = || {
        Fault::new("this matrix is flat, so it has no one rotation", "Give three columns that are not in one plane.")
    };
    Ok(from_columns(matrix).filter(|_| volume > 1e-9).ok_or_else(flat)?.into())
}
