//! A Bevy app that holds one file's scene.

use std::path::Path;
use std::time::Duration;

use bevy::asset::RecursiveDependencyLoadState;
use bevy::gltf::{Gltf, GltfLoaderSettings, GltfPlugin};
use bevy::image::{CompressedImageFormatSupport, CompressedImageFormats};
use bevy::mesh::MeshPlugin;
use bevy::mesh::morph::MorphWeights;
use bevy::prelude::*;
use bevy::world_serialization::{WorldAssetRoot, WorldSerializationPlugin};
use serde::Serialize;

use crate::Outcome;

#[derive(Serialize)]
pub struct Pose<'a> {
    name: &'a str,
    /// In world space, by column.
    matrix: [f32; 16],
    weights: &'a [f32],
}

pub struct Stage {
    app: App,
    /// By their index in the file; none for a node outside the scene.
    nodes: Vec<Option<Entity>>,
    clips: Vec<AnimationNodeIndex>,
    /// Bevy gives each animated root a player of its own.
    players: Vec<Entity>,
}

impl Stage {
    pub fn load(file: &Path) -> Outcome<Self> {
        let file = file.canonicalize().map_err(|error| format!("{}: {error}", file.display()))?;
        let (folder, name) = file.parent().zip(file.file_name()).ok_or("not a file")?;
        let mut app = headless_app(folder);
        let handle = load(&mut app, Path::new(name))?;

        let gltf = app.world().resource::<Assets<Gltf>>().get(&handle).ok_or("the file was unloaded")?;
        let scene = gltf.default_scene.as_ref().or(gltf.scenes.first()).ok_or("the file has no scene")?.clone();
        let (graph, clips) = AnimationGraph::from_clips(gltf.animations.clone());
        let root = app.world_mut().spawn(WorldAssetRoot(scene)).id();
        app.update();

        let world = app.world_mut();
        let graph = world.resource_mut::<Assets<AnimationGraph>>().add(graph);
        let players: Vec<_> = world.query_filtered::<Entity, With<AnimationPlayer>>().iter(world).collect();
        for &player in &players {
            world.entity_mut(player).insert(AnimationGraphHandle(graph.clone()));
        }
        // A graph plays only from the update after its asset event.
        app.update();
        app.update();
        let nodes = find_nodes(app.world(), &handle, root).ok_or("the scene differs from the file's nodes")?;
        Ok(Self { app, nodes, clips, players })
    }

    pub fn seek(&mut self, clip: usize, time: f32) -> Outcome<()> {
        let clip = *self.clips.get(clip).ok_or_else(|| format!("the file has no clip {clip}"))?;
        for &entity in &self.players {
            let mut player = self.app.world_mut().get_mut::<AnimationPlayer>(entity).ok_or("a player is gone")?;
            player.stop_all().play(clip).pause().set_seek_time(time);
        }
        self.app.update();
        Ok(())
    }

    pub fn poses(&self) -> Vec<Option<Pose<'_>>> {
        let world = self.app.world();
        let pose = |entity| {
            Some(Pose {
                name: world.get::<Name>(entity)?.as_str(),
                matrix: world.get::<GlobalTransform>(entity)?.to_matrix().to_cols_array(),
                weights: world.get::<MorphWeights>(entity).map_or(&[][..], MorphWeights::weights),
            })
        };
        self.nodes.iter().map(|node| node.and_then(pose)).collect()
    }
}

fn headless_app(folder: &Path) -> App {
    let mut app = App::new();
    app.insert_resource(CompressedImageFormatSupport(CompressedImageFormats::NONE)).add_plugins((
        MinimalPlugins,
        TransformPlugin,
        AssetPlugin { file_path: folder.to_string_lossy().into_owned(), ..default() },
        WorldSerializationPlugin,
        ImagePlugin::default(),
        MeshPlugin,
        GltfPlugin::default(),
        AnimationPlugin,
    ));
    app.finish();
    app.cleanup();
    app
}

fn load(app: &mut App, name: &Path) -> Outcome<Handle<Gltf>> {
    let server = app.world().resource::<AssetServer>().clone();
    let keep_source = |settings: &mut GltfLoaderSettings| settings.include_source = true;
    let handle: Handle<Gltf> = server.load_builder().with_settings(keep_source).load(name.to_path_buf());
    loop {
        app.update();
        match server.recursive_dependency_load_state(&handle) {
            RecursiveDependencyLoadState::Loaded => return Ok(handle),
            RecursiveDependencyLoadState::Failed(error) => return Err(error.to_string().into()),
            _ => std::thread::sleep(Duration::from_millis(5)),
        }
    }
}

/// Matches entities to nodes by their place in the tree, since names may repeat.
fn find_nodes(world: &World, handle: &Handle<Gltf>, root: Entity) -> Option<Vec<Option<Entity>>> {
    let gltf = world.resource::<Assets<Gltf>>().get(handle)?;
    let source = gltf.source.as_ref()?;
    let scene = source.default_scene().or(source.scenes().next())?;
    let mut found = vec![None; gltf.nodes.len()];
    let mut pending = vec![(*world.get::<Children>(root)?.first()?, scene.nodes().collect::<Vec<_>>())];
    while let Some((parent, nodes)) = pending.pop() {
        let entities = world.get::<Children>(parent).map_or(&[][..], |children| &children[..]);
        // Primitives and lights come before the child nodes.
        for (node, &entity) in nodes.iter().zip(&entities[entities.len().checked_sub(nodes.len())?..]) {
            let name = world.get::<Name>(entity)?.as_str();
            node.name().is_none_or(|expected| expected == name).then_some(())?;
            found[node.index()] = Some(entity);
            pending.push((entity, node.children().collect()));
        }
    }
    Some(found)
}
