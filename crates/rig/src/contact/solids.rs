//! What a kind can ask of its colliders in one frame.

use glam::DVec3;

use super::escape::escape;
use super::{Contact, Solid};
use crate::signals::Object;

/// Colliders as they stand in one pose, in world space.
pub struct Solids(pub(crate) Vec<Solid>);

impl Object for Solids {
    fn class(&self) -> &'static str {
        "Colliders"
    }
}

impl Solids {
    /// The nearest position at which a ball is clear of them all, and how deep it still is when there is none.
    pub fn push_out(&self, center: DVec3, radius: f64) -> (DVec3, f64) {
        escape(&self.0, center, radius)
    }

    /// The nearest point on any of their surfaces. Its distance is negative from inside.
    pub fn nearest(&self, from: DVec3) -> Option<Contact> {
        let contacts = self.0.iter().filter_map(|solid| match solid {
            Solid::Mesh(mesh) => {
                let contact = mesh.closest(from, f64::MAX)?;
                Some(Contact {
                    distance: contact.distance.copysign((from - contact.point).dot(contact.normal)),
                    ..contact
                })
            }
            _ => solid.clearance(from, 0.0).map(|(normal, distance)| Contact {
                point: from - normal * distance,
                normal,
                distance,
            }),
        });
        contacts.min_by(|a, b| a.distance.total_cmp(&b.distance))
    }
}
