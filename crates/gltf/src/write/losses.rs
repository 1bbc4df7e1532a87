//! What an output's extensions lose, or may get wrong, through the changes to a scene.

use std::collections::BTreeSet;
use std::path::Path;

use rigbake_files::plain_text;
use rigbake_scene::Scene;
use serde_json::{Value, json};

use super::topology::{is_remeshed, outline, primitive_sources};
use crate::extensions::{FEATURES, INTERACTIVITY, MANIFOLD, OUTLINE, is_known, listed};
use crate::json::Json;
use crate::{Document, interactivity, vrm};

/// A warning about an output.
#[doc(hidden)]
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Loss {
    /// What is lost.
    pub problem: String,
    /// What the user can do about it.
    pub help: &'static str,
}

fn loss(problem: String, help: &'static str) -> Loss {
    Loss { problem: plain_text(&problem).into(), help }
}

impl Document {
    /// What writing `scene`, a changed clone of this document's, cannot keep right.
    #[doc(hidden)]
    pub fn losses(&self, scene: &Scene) -> BTreeSet<Loss> {
        [self.clip_losses(scene), self.mesh_losses(scene), self.copy_losses(scene)].into_iter().flatten().collect()
    }

    /// The warning for an output that is named as a VRM file and will not be one.
    #[doc(hidden)]
    pub fn misnaming(&self, destination: &Path) -> Option<Loss> {
        let (wanted, kind) = match destination.extension()?.to_ascii_lowercase().to_str()? {
            "vrm" => (&vrm::MAIN_EXTENSIONS[..2], "avatar"),
            "vrma" => (&vrm::MAIN_EXTENSIONS[2..], "animation"),
            _ => return None,
        };
        let problem = format!("{} will be a plain GLB, since the model is not a VRM {kind}", destination.display());
        let is_plain = wanted.iter().all(|name| self.json.extension(name).is_none());
        is_plain.then(|| loss(problem, "End the output's name in .glb, or start from a VRM file of that kind."))
    }

    fn clip_losses(&self, scene: &Scene) -> Vec<Loss> {
        const HELP: &str = "Keep all of the model's clips, or change that extension to match.";
        let sources: Vec<_> = scene.clips.iter().map(|clip| clip.source).collect();
        if (0..self.scene.clips.len()).all(|clip| sources.get(clip) == Some(&Some(clip))) {
            return Vec::new();
        }
        let mut unsure: Vec<_> = self.unknown.clip_users.iter().map(String::as_str).collect();
        let mut problems = Vec::new();
        let is_complete = interactivity::renumber(&mut self.graphs(), "/animations", &mut |clip| {
            if let Some(old) = self.scene.clips.get(clip).filter(|_| !sources.contains(&Some(clip))) {
                let name = old.name.clone().unwrap_or_else(|| format!("#{clip}"));
                problems.push(format!("{INTERACTIVITY} uses the clip {name:?}, which is not in the output"));
            }
            Some(clip)
        });
        unsure.extend((!is_complete).then_some(INTERACTIVITY));
        problems
            .extend(unsure.iter().map(|name| format!("the clips have new indices, so {name} may play the wrong one")));
        problems.into_iter().map(|problem| loss(problem, HELP)).collect()
    }

    /// A document with nothing but a copy of this one's KHR_interactivity.
    fn graphs(&self) -> Value {
        self.json.extension(INTERACTIVITY).map_or(Value::Null, |it| json!({ "extensions": { INTERACTIVITY: it } }))
    }

    fn mesh_losses(&self, scene: &Scene) -> Vec<Loss> {
        const HELP: &str = "Leave that mesh's triangles as they are, or make that data again from the output.";
        let mut losses = Vec::new();
        for (index, mesh) in scene.meshes.iter().enumerate() {
            let Some((source, old)) = mesh.source.and_then(|it| Some((it, self.scene.meshes.get(it)?))) else {
                continue;
            };
            let kept_mesh = &self.json["meshes"][source];
            for (new, source) in mesh.primitives.iter().zip(primitive_sources(Some(old), mesh)) {
                let Some(old) = old.primitives.get(source).filter(|old| is_remeshed(old, new)) else { continue };
                let kept = &kept_mesh["primitives"][source];
                let extensions = [kept_mesh, kept].into_iter().filter_map(|it| it["extensions"].as_object()).flatten();
                for (name, content) in extensions {
                    let outcome = match name.as_str() {
                        OUTLINE if outline(self, kept, old, new).is_some() => continue,
                        OUTLINE | MANIFOLD => "is left out",
                        FEATURES if !content["featureIds"].items().iter().any(is_by_vertex_number) => continue,
                        _ if is_known(name) => continue,
                        _ => "may no longer fit them",
                    };
                    let label = mesh.name.clone().unwrap_or_else(|| format!("#{index}"));
                    losses.push(loss(format!("the mesh {label:?} has new vertices, so its {name} {outcome}"), HELP));
                }
            }
        }
        losses
    }

    /// A node that shared its mesh gets a copy when it is deformed, which what names the mesh does not reach.
    fn copy_losses(&self, scene: &Scene) -> Vec<Loss> {
        let mut named: BTreeSet<_> = vrm::MESHES.indices(&self.json).into_iter().map(|mesh| (mesh, "VRM")).collect();
        if listed(&self.json, "extensionsUsed").any(|name| name == INTERACTIVITY) {
            interactivity::renumber(&mut self.graphs(), "/meshes", &mut |mesh| {
                named.insert((mesh, INTERACTIVITY));
                Some(mesh)
            });
        }
        let nodes = self.scene.nodes.iter().zip(&scene.nodes).enumerate();
        let copied = nodes.filter_map(|(node, (old, new))| Some((node, old.mesh.filter(|_| old.mesh != new.mesh)?)));
        let losses = copied.flat_map(|(node, mesh)| {
            named.iter().filter(move |(named, _)| *named == mesh).map(move |(_, name)| {
                let label = scene.node_label(node);
                let problem = format!("{label:?} now has a copy of mesh {mesh}, which {name} does not refer to");
                loss(problem, "Give that node a mesh of its own in the model.")
            })
        });
        losses.collect()
    }
}

/// A set of feature ids with neither an attribute nor a texture is the vertices' own numbers.
fn is_by_vertex_number(ids: &Value) -> bool {
    ids.get("attribute").is_none() && ids.get("texture").is_none()
}
