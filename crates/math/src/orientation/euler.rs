//! Euler angles in all twelve orders, about fixed or moving axes.

use glam::{DQuat, DVec3, EulerRot};

/// The axes of three turns, and whether they stay fixed or move with the body.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EulerOrder(EulerRot);

/// Each order about moving axes, then about fixed ones.
const ORDERS: [(&str, EulerRot, EulerRot); 12] = [
    ("xyz", EulerRot::XYZ, EulerRot::XYZEx),
    ("xzy", EulerRot::XZY, EulerRot::XZYEx),
    ("yxz", EulerRot::YXZ, EulerRot::YXZEx),
    ("yzx", EulerRot::YZX, EulerRot::YZXEx),
    ("zxy", EulerRot::ZXY, EulerRot::ZXYEx),
    ("zyx", EulerRot::ZYX, EulerRot::ZYXEx),
    ("xyx", EulerRot::XYX, EulerRot::XYXEx),
    ("xzx", EulerRot::XZX, EulerRot::XZXEx),
    ("yxy", EulerRot::YXY, EulerRot::YXYEx),
    ("yzy", EulerRot::YZY, EulerRot::YZYEx),
    ("zxz", EulerRot::ZXZ, EulerRot::ZXZEx),
    ("zyz", EulerRot::ZYZ, EulerRot::ZYZEx),
];

impl EulerOrder {
    /// `"xyz"`: about fixed x, then y, then z, which is Rz·Ry·Rx.
    pub const DEFAULT: Self = Self(EulerRot::XYZEx);

    /// Lower case turns about fixed axes, and upper case about moving ones.
    pub fn parse(name: &str) -> Option<Self> {
        ORDERS.iter().find_map(|&(lower, moving, fixed)| match name {
            _ if name == lower => Some(Self(fixed)),
            _ if name == lower.to_uppercase() => Some(Self(moving)),
            _ => None,
        })
    }

    /// The rotation for three angles, given in the order's own sequence.
    pub fn to_rotation(self, degrees: DVec3) -> DQuat {
        let radians = degrees.map(f64::to_radians);
        DQuat::from_euler(self.0, radians.x, radians.y, radians.z)
    }

    /// Three angles that give `rotation`.
    pub fn to_degrees(self, rotation: DQuat) -> DVec3 {
        DVec3::from(rotation.to_euler(self.0)).map(f64::to_degrees)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::orientation::angle_between;
    use crate::testing::{seeded, vector};

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn every_order_is_its_product_of_turns_and_round_trips(radians in vector()) {
            for (name, ..) in ORDERS {
                let [a, b, c] = [0, 1, 2].map(|turn| {
                    DQuat::from_axis_angle(DVec3::AXES[usize::from(name.as_bytes()[turn] - b'x')], radians[turn])
                });
                for (name, product) in [(name.to_owned(), c * b * a), (name.to_uppercase(), a * b * c)] {
                    let order = EulerOrder::parse(&name).unwrap();
                    prop_assert!(angle_between(order.to_rotation(radians.map(f64::to_degrees)), product) < 1e-9);
                    prop_assert!(angle_between(order.to_rotation(order.to_degrees(product)), product) < 1e-7);
                }
            }
        }
    }
}
