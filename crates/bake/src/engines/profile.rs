//! What each engine can load, and where its playback departs from glTF's rules. docs/engines.md has the evidence.

use super::{Engine, KeyLength};

/// A model of one engine. `usize::MAX` is no known limit.
#[derive(Clone, Copy)]
pub(crate) struct Profile {
    pub(crate) morph_targets: usize,
    pub(crate) joints: usize,
    /// How many joints of a vertex it reads.
    pub(crate) influences: usize,
    pub(crate) extra_influences: ExtraInfluences,
    /// Whether it plays CUBICSPLINE exactly on translation, rotation and scale.
    pub(crate) cubic_transforms: bool,
    pub(crate) cubic_weights: bool,
    /// Whether it is known to play other CUBICSPLINE keys wrongly, so that the input's are replaced.
    pub(crate) misplays_cubic: bool,
    pub(crate) pointers: Pointers,
    /// What one KHR_animation_pointer channel costs there, when that is more than the channel.
    pub(crate) pointer_loss: Option<&'static str>,
    pub(crate) binding: Binding,
    /// It knows a track by a weak hash of its path.
    pub(crate) hashes_track_paths: bool,
    /// It drops a track whose keys all hold the rest value.
    pub(crate) drops_rest_tracks: bool,
    /// It gives the weights of a mesh with several primitives to that mesh's children too.
    pub(crate) morphs_children: bool,
    pub(crate) quantization: bool,
    pub(crate) meshopt: bool,
    pub(crate) draco: bool,
    /// It blends two rotation keys in a straight line and normalises, where glTF asks for slerp.
    pub(crate) lerps_rotations: bool,
    pub(crate) key_length: KeyLength,
    /// On import it replaces the keys of each node with samples at a fixed rate.
    pub(crate) resamples: bool,
    /// It stores a morph target's normal as `normalize(base + offset)`, and blends those unit vectors.
    pub(crate) unit_morph_normals: bool,
    /// It stores morph offsets as half floats.
    pub(crate) half_float_morphs: bool,
}

/// What an engine does with a vertex that has more joints than it reads.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ExtraInfluences {
    /// It reads the first, whose weights then sum to less than 1.
    WeightLost,
    /// It reads the first, and scales their weights to sum to 1.
    LastDropped,
    /// It reads the strongest, and scales their weights to sum to 1.
    WeakestDropped,
}

/// How an engine takes KHR_animation_pointer.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Pointers {
    Plays,
    /// Only under this condition.
    Needs(&'static str),
    Ignores,
}

/// How an engine finds the node that a channel animates.
#[derive(Clone, Copy)]
pub(crate) enum Binding {
    /// By its index, or by names that it makes unique itself.
    Index,
    /// By its name, anywhere in the scene.
    Name,
    /// By the names from its root down to it.
    Path,
    /// By its name, with `_1`, `_2` and so on after twins.
    NumberedName,
}

impl Engine {
    pub(crate) fn profile(self) -> Profile {
        // An engine that follows glTF's rules for the core format, and has no extension.
        let plain = Profile {
            morph_targets: usize::MAX,
            joints: usize::MAX,
            influences: 4,
            extra_influences: ExtraInfluences::WeightLost,
            cubic_transforms: false,
            cubic_weights: false,
            misplays_cubic: false,
            pointers: Pointers::Ignores,
            pointer_loss: None,
            binding: Binding::Index,
            hashes_track_paths: false,
            drops_rest_tracks: false,
            morphs_children: false,
            quantization: false,
            meshopt: false,
            draco: false,
            lerps_rotations: false,
            key_length: KeyLength::Normalized,
            resamples: false,
            unit_morph_normals: false,
            half_float_morphs: false,
        };
        let compressed = Profile { quantization: true, meshopt: true, draco: true, ..plain };
        let cubic = Profile { cubic_transforms: true, cubic_weights: true, ..compressed };
        match self {
            Self::Portable => Profile {
                morph_targets: 64,
                joints: 256,
                pointers: Pointers::Needs("an engine that has the extension"),
                ..plain
            },
            Self::Godot => Profile {
                influences: 8,
                pointers: Pointers::Needs("Godot 4.4 or later"),
                hashes_track_paths: true,
                drops_rest_tracks: true,
                resamples: true,
                unit_morph_normals: true,
                ..plain
            },
            Self::Unity => Profile {
                lerps_rotations: true,
                misplays_cubic: true,
                extra_influences: ExtraInfluences::WeakestDropped,
                ..compressed
            },
            Self::Unreal => Profile { joints: 256, influences: 8, quantization: true, ..plain },
            Self::Bevy => Profile {
                morph_targets: 64,
                joints: 256,
                cubic_transforms: true,
                misplays_cubic: true,
                pointer_loss: Some("the whole file"),
                binding: Binding::Path,
                ..plain
            },
            Self::Three => Profile {
                morph_targets: 256,
                extra_influences: ExtraInfluences::LastDropped,
                pointers: Pointers::Needs("a loader plugin in three.js"),
                binding: Binding::NumberedName,
                morphs_children: true,
                key_length: KeyLength::NormalizedFrom(0.9995),
                ..cubic
            },
            Self::Babylon => Profile { influences: 8, pointers: Pointers::Plays, key_length: KeyLength::Kept, ..cubic },
            Self::PlayCanvas => Profile {
                cubic_transforms: true,
                quantization: true,
                draco: true,
                lerps_rotations: true,
                half_float_morphs: true,
                pointer_loss: Some("the whole clip"),
                binding: Binding::Name,
                ..plain
            },
        }
    }
}
