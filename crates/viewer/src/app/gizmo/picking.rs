//! Finds what is under the pointer.

use eframe::egui::Pos2;
use glam::{DVec3, Vec3};

use super::distance_to_strip;
use crate::render::{Ray, View};
use crate::snapshot::{Item, Marker, Snapshot, Sort};

/// How many points of the screen the pointer may miss a marker by.
const REACH: f32 = 8.0;

/// A marker before a mesh, since markers are drawn over meshes. The sort is `None` for a mesh.
pub(crate) fn pick(snapshot: &Snapshot, view: &View, pointer: Pos2) -> Option<(Item, Option<Sort>)> {
    let distance = |marker: &Marker| {
        let strips = marker
            .outline
            .iter()
            .map(|strip| strip.iter().filter_map(|point| view.project(*point)).collect::<Vec<_>>());
        let to_center = view.project(marker.position).map_or(f32::INFINITY, |center| center.distance(pointer));
        strips.map(|strip| distance_to_strip(pointer, &strip)).fold(to_center, f32::min)
    };
    let near =
        snapshot.markers.iter().map(|marker| (marker, distance(marker))).filter(|(_, distance)| *distance <= REACH);
    let marker = near.min_by(|a, b| a.0.sort.cmp(&b.0.sort).then(a.1.total_cmp(&b.1)));
    marker
        .map(|(marker, _)| (marker.item, Some(marker.sort)))
        .or_else(|| Some((mesh_under(snapshot, &view.ray(pointer))?, None)))
}

fn mesh_under(snapshot: &Snapshot, ray: &Ray) -> Option<Item> {
    let hits = snapshot.subject.parts.iter().zip(&snapshot.parts).flat_map(|(part, (vertices, _))| {
        let corners =
            |corners: &[u32; 3]| corners.map(|corner| Vec3::from_slice(&vertices[corner as usize]).as_dvec3());
        part.triangles.iter().filter_map(move |triangle| Some((distance_along(ray, corners(triangle))?, part.node)))
    });
    hits.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, node)| Item::Node(node))
}

/// Möller and Trumbore's test, from either side.
fn distance_along(ray: &Ray, [a, b, c]: [DVec3; 3]) -> Option<f64> {
    let (across, offset) = (ray.direction.cross(c - a), ray.origin - a);
    let (volume, lifted) = ((b - a).dot(across), offset.cross(b - a));
    let [u, v, distance] = [offset.dot(across), ray.direction.dot(lifted), (c - a).dot(lifted)].map(|it| it / volume);
    (u >= 0.0 && v >= 0.0 && u + v <= 1.0 && distance > 0.0).then_some(distance)
}
