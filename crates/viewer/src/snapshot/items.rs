//! What can be picked, named and posed.

use glam::{DAffine3, DQuat, DVec3};
use rigbake_rig::{Pose, Property, Slot, Value, ValueType};

use super::{SnapshotRequest, controls};

/// Something that can be selected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Item {
    Node(usize),
    /// A lattice's control point, by its variable.
    Point(usize),
}

impl Item {
    pub(crate) fn node(self) -> Option<usize> {
        if let Self::Node(node) = self { Some(node) } else { None }
    }

    /// Its position, and a node's rotation and scale.
    pub(crate) fn slots(self) -> Vec<Slot> {
        match self {
            Self::Node(node) => vec![Slot::Position(node), Slot::Rotation(node), Slot::Scale(node)],
            Self::Point(variable) => vec![Slot::Variable(variable)],
        }
    }
}

/// Where several markers are under the pointer, the earlier sort wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Sort {
    Control,
    Locator,
    Point,
    Joint,
}

/// An item that is no mesh, in world space.
pub(crate) struct Marker {
    pub(crate) item: Item,
    pub(crate) sort: Sort,
    pub(crate) position: DVec3,
    /// Strips of points.
    pub(crate) outline: Vec<Vec<DVec3>>,
}

/// The selected item in one pose.
#[derive(Clone)]
pub(crate) struct Selected {
    pub(crate) item: Item,
    /// Each of its slots, before constraints.
    pub(crate) values: Vec<(Slot, Value)>,
    /// In the world.
    pub(crate) position: DVec3,
    pub(crate) rotation: DQuat,
    /// From the space of its values to the world.
    pub(crate) parent: DAffine3,
}

impl SnapshotRequest {
    /// In order of their sorts. Joints are there even when they are not drawn.
    pub(super) fn markers(&self, pose: &Pose) -> Vec<Marker> {
        let (loaded, size) = (&self.subject.loaded, self.subject.marker_size());
        let nodes = loaded.rig.scene().nodes.iter().enumerate().filter(|(node, _)| !loaded.is_removed(*node));
        let nodes = nodes.filter_map(|(index, node)| {
            let (position, is_drawn) = (pose.world_position(index), self.overlays.locators);
            let (sort, outline) = match loaded.controls.get(&index) {
                _ if loaded.helpers.contains(&index) => return None,
                Some(look) if is_drawn => {
                    let (mut strips, radius) = (controls::outline(look), look.size.unwrap_or(size));
                    strips
                        .iter_mut()
                        .flatten()
                        .for_each(|point| *point = pose.world(index).transform_point3(*point * radius));
                    (Sort::Control, strips)
                }
                None if is_drawn && node.is_locator => {
                    (Sort::Locator, DVec3::AXES.map(|axis| vec![position - axis * size, position + axis * size]).into())
                }
                None if is_drawn && node.camera.or(node.light).is_some() => (Sort::Locator, Vec::new()),
                None if self.subject.joints.contains(&index) => (Sort::Joint, Vec::new()),
                _ => return None,
            };
            Some(Marker { item: Item::Node(index), sort, position, outline })
        });
        let points = self.overlays.lattices.then(|| loaded.rig.lattice_points(pose)).into_iter().flatten();
        let points = points.map(|(variable, position, _)| Marker {
            item: Item::Point(variable),
            sort: Sort::Point,
            position,
            outline: Vec::new(),
        });
        let mut markers: Vec<_> = nodes.chain(points).collect();
        markers.sort_by_key(|marker| marker.sort);
        markers
    }

    pub(super) fn selection(&self, pose: &Pose) -> Option<Selected> {
        let item = self.selected?;
        let (position, rotation, parent) = match item {
            Item::Node(node) => (pose.world_position(node), pose.world_trs(node).rotation, pose.parent_world(node)),
            Item::Point(variable) => {
                let points = self.subject.loaded.rig.lattice_points(pose);
                let (_, position, space) = points.into_iter().find(|point| point.0 == variable)?;
                let rotation = Some(space.to_scale_rotation_translation().1).filter(|rotation| rotation.is_finite());
                (position, rotation.unwrap_or_default().normalize(), space)
            }
        };
        let value = |slot| {
            let value_type = if matches!(slot, Slot::Rotation(_)) { ValueType::Rotation } else { ValueType::Vector };
            (slot, pose.property(&Property::whole(slot, value_type)))
        };
        Some(Selected { item, values: item.slots().into_iter().map(value).collect(), position, rotation, parent })
    }
}
