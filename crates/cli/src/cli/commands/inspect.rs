//! `rigbake inspect`: prints what a model holds.

use std::path::PathBuf;

use clap::Args;
use glam::DVec3;
use rigbake_rig::{Fault, FaultKind};
use rigbake_scene::{Bounds, Hierarchy, Posture, Scene};

use crate::cli::axes;
use crate::cli::flags::default_options;
use crate::cli::terminal::{self, one_line, short, table};

/// Shows a model's node tree with indices, and its clips, skins, humanoid, morph targets and size
#[derive(Args)]
pub(crate) struct Inspect {
    /// A .glb, .gltf, .vrm or .vrma file
    model: PathBuf,
    /// A folder outside the model's own that its buffers may be read from
    #[arg(long, value_name = "DIR")]
    allow_path: Vec<PathBuf>,
    /// Also tells which of each joint's own axes points along its bone, forward and up at rest
    #[arg(long)]
    axes: bool,
}

impl Inspect {
    pub(crate) fn run(self) -> Result<(), Fault> {
        if self.model.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("lua"))
            && !rigbake_host::is_model(&self.model, &Default::default())
        {
            return Err(Fault::new(
                format!("{} is a script, not a model", self.model.display()),
                "Inspect the model that it loads, or its baked output.",
            )
            .of_kind(FaultKind::Input));
        }
        let mut files = Vec::new();
        let mut options = default_options();
        options.allowed_folders = self.allow_path;
        let document = options.read_model(&self.model, &mut files)?;
        document.warnings().iter().for_each(|warning| terminal::warning(&Fault::new(warning, "")));
        let scene = document.scene();
        files.sort();
        files.dedup();
        let bytes: u64 = files.iter().filter_map(|file| file.metadata().ok()).map(|metadata| metadata.len()).sum();
        let mut text = format!("{} ({})\n", self.model.display(), terminal::bytes(bytes as usize));
        if let Some(bounds) = scene.rest_bounds() {
            text += &format!("  in the world: {}, diagonal {}\n", extent(bounds), short(bounds.diagonal()));
        }
        let extensions = document.extensions_used().iter().map(|name| format!("  {}\n", one_line(name))).collect();
        let roles = rigbake_host::humanoid_of(&document);
        let forward = axes::facing(scene, &roles);
        let axes_heading =
            format!("joint axes at rest, where forward is the world's {} and up is +y", axes::name(forward));
        let roles =
            roles.into_iter().map(|(role, joint)| vec![role, joint.to_string(), name(&scene.nodes[joint].name)]);
        let sections = [
            ("nodes", tree(scene)),
            ("meshes in their own space, where deformers work", meshes(scene)),
            ("clips", clips(scene)),
            ("skins", skins(scene)),
            ("humanoid", table(&roles.collect::<Vec<_>>(), 3)),
            (&axes_heading, if self.axes { table(&axes::rows(scene, forward), 5) } else { String::new() }),
            ("morph targets", targets(scene)),
            ("materials", numbered(scene.materials.iter().map(|material| vec![name(&material.name)]), 2)),
            ("extensions", extensions),
        ];
        for (heading, body) in sections.into_iter().filter(|(_, body)| !body.is_empty()) {
            text += &format!("\n{heading}\n{body}");
        }
        terminal::say(&text)
    }
}

fn name(name: &Option<String>) -> String {
    name.as_deref().filter(|name| !name.is_empty()).map_or("(no name)".into(), one_line)
}

fn extent(bounds: Bounds) -> String {
    format!("from {} to {}", point(bounds.min), point(bounds.max))
}

/// A coordinate that is mere rounding beside the others shows as zero. Adding 0 turns -0 into 0.
fn point(point: DVec3) -> String {
    format!(
        "({})",
        point
            .to_array()
            .map(|coordinate| short(if coordinate.abs() < 1e-5 * point.length() { 0.0 } else { coordinate + 0.0 }))
            .join(", ")
    )
}

fn meshes(scene: &Scene) -> String {
    let rows = scene.nodes.iter().enumerate().filter_map(|(index, node)| {
        Some(vec![index.to_string(), name(&node.name), extent(scene.meshes[node.mesh?].bounds()?)])
    });
    table(&rows.collect::<Vec<_>>(), 3)
}

fn numbered(rows: impl Iterator<Item = Vec<String>>, left: usize) -> String {
    table(&rows.enumerate().map(|(index, row)| [vec![index.to_string()], row].concat()).collect::<Vec<_>>(), left)
}

fn tree(scene: &Scene) -> String {
    const DEEPEST_INDENT: usize = 40;
    let mut is_joint = vec![false; scene.nodes.len()];
    scene.skins.iter().flat_map(|skin| &skin.joints).for_each(|&joint| is_joint[joint] = true);
    let mut depths = vec![0; scene.nodes.len()];
    let hierarchy = Hierarchy::new(&scene.nodes);
    let rest = Posture::at_rest(scene, &hierarchy);
    let rows = hierarchy.order().iter().map(|&index| {
        let node = &scene.nodes[index];
        depths[index] = node.parent.map_or(0, |parent| depths[parent] + 1);
        let roles = [
            is_joint[index].then(|| format!("joint at {}", point(rest.worlds[index].translation))),
            node.mesh.map(|mesh| {
                format!("mesh {}, {} vertices", name(&scene.meshes[mesh].name), scene.meshes[mesh].vertex_count())
            }),
            node.skin.map(|skin| format!("skin {skin}")),
            node.camera.map(|_| "camera".into()),
            node.light.map(|_| "light".into()),
        ];
        let indented = "  ".repeat(depths[index].min(DEEPEST_INDENT)) + &name(&node.name);
        vec![index.to_string(), indented, roles.into_iter().flatten().collect::<Vec<_>>().join(", ")]
    });
    table(&rows.collect::<Vec<_>>(), 3)
}

fn clips(scene: &Scene) -> String {
    let rows = scene.clips.iter().map(|clip| {
        let counts = [format!("{} channels", clip.channels.len()), format!("{} keys", clip.key_count())];
        [
            [name(&clip.name), format!("{:.3} s", clip.duration()), format!("{} fps", short(clip.inferred_fps()))]
                .as_slice(),
            &counts,
        ]
        .concat()
    });
    numbered(rows, 2)
}

fn skins(scene: &Scene) -> String {
    numbered(scene.skins.iter().map(|skin| vec![name(&skin.name), format!("{} joints", skin.joints.len())]), 2)
}

fn targets(scene: &Scene) -> String {
    let meshes = scene.nodes.iter().enumerate().filter_map(|(index, node)| Some((index, &scene.meshes[node.mesh?])));
    let rows = meshes.flat_map(|(node, mesh)| {
        (0..mesh.weights.len()).map(move |target| {
            vec![scene.node_label(node), target.to_string(), name(&mesh.target_names.get(target).cloned())]
        })
    });
    table(&rows.collect::<Vec<_>>(), 3)
}
