//! Makes a cut, reverse or mirror of imported keys into imported keys again, which the bake copies as they are.

use rigbake_scene::{Channel, Clip, Target};

use super::mirror::find_sides;
use crate::{Blueprint, Fault};

/// Gives each clip that can have them its own imported keys. The others are retimed and mirrored as they are played.
pub(crate) fn edit_imported_keys(blueprint: &mut Blueprint) -> Result<(), Fault> {
    for clip in 0..blueprint.clips.len() {
        let edited = edited_keys(blueprint, clip).map_err(|fault| fault.at(&blueprint.clips[clip].origin))?;
        let Some(channels) = edited else { continue };
        let (duration, fps) = (blueprint.clip_duration(clip), blueprint.clip_fps(clip));
        let spec = &mut blueprint.clips[clip];
        (spec.imported, spec.duration, spec.fps) = (Some(blueprint.scene.clips.len()), duration, Some(fps));
        blueprint.scene.clips.push(Clip { name: spec.name.clone(), channels, source: None });
    }
    Ok(())
}

fn edited_keys(blueprint: &Blueprint, clip: usize) -> Result<Option<Vec<Channel>>, Fault> {
    let spec = &blueprint.clips[clip];
    let Some(base) = spec.base.filter(|_| spec.edits.mirror || spec.edits.retime.is_some()) else { return Ok(None) };
    let Some(base_duration) = blueprint.clip_duration(base) else { return Ok(None) };
    let (base, retime) = (&blueprint.clips[base], spec.edits.retime.as_ref());
    let is_untouched = base.assignments.is_empty()
        && base.layers.is_empty()
        && base.root_motion.is_none()
        && base.edits.close_loop.is_none()
        && base.edits.lock_feet.is_none();
    let cut = retime.and_then(|retime| retime.cut(base_duration));
    let length = cut.map_or(base_duration, |cut| cut.duration());
    let plays_once = retime.is_some() == cut.is_some()
        && cut.is_none_or(|cut| cut.to <= base_duration + 1e-5)
        && blueprint.clip_duration(clip).is_some_and(|duration| (duration - length).abs() <= 1e-6);
    let Some(imported) = base.imported.filter(|_| is_untouched && plays_once) else { return Ok(None) };

    let channels = blueprint.scene.clips[imported].channels.iter().filter(|channel| channel.target != Target::Foreign);
    let channels = channels
        .map(|channel| cut.map_or_else(|| Channel { source: None, ..channel.clone() }, |cut| cut.channel(channel)));
    let mut channels: Vec<_> = channels.collect();
    // Engines take a clip's length from its last key, and a cut may end while everything holds still.
    let ends_early = |channel: &Channel| f64::from(channel.times[channel.times.len() - 1]) < length - 1e-5;
    if channels.iter().all(ends_early) {
        let Some((cut, channel)) = cut.zip(channels.first_mut()) else { return Ok(None) };
        *channel = cut.held_to_end(channel);
    }
    if spec.edits.mirror {
        let Some(mirrored) = find_sides(blueprint)?.channels(&channels) else { return Ok(None) };
        channels = mirrored;
    }
    Ok(Some(channels))
}
