//! Warns when one animated property passes another that glTF needs it to stay below, as a near plane its far plane.

use rigbake_rig::{Fault, RigClip};
use rigbake_scene::{Channel, Clip, LightKind, Scene, Target};

/// A warning for each near plane that reaches its far plane in a clip, and each inner cone that reaches its outer.
pub(crate) fn crossings(scene: &Scene, rig_clip: &RigClip, clip: &Clip) -> Vec<Fault> {
    let planes = scene.cameras.iter().enumerate().flat_map(|(index, camera)| {
        ["perspective", "orthographic"].map(|lens| {
            (
                format!("/cameras/{index}/{lens}"),
                [("znear", camera.near), ("zfar", camera.far.unwrap_or(f64::INFINITY))],
            )
        })
    });
    let cones = scene.lights.iter().enumerate().filter_map(|(index, light)| {
        let LightKind::Spot { inner_radians, outer_radians } = light.kind else { return None };
        let owner = format!("/extensions/KHR_lights_punctual/lights/{index}/spot");
        Some((owner, [("innerConeAngle", inner_radians), ("outerConeAngle", outer_radians)]))
    });
    let crossed = planes.chain(cones).filter_map(|(owner, [(low, low_rest), (high, high_rest)])| {
        let channels = [low, high].map(|name| {
            let target = Target::Pointer(format!("{owner}/{name}"));
            clip.channels.iter().find(|channel| channel.target == target)
        });
        let times = channels.iter().flatten().flat_map(|channel| channel.times.iter().copied());
        let is_crossed = |&time: &f32| value(channels[0], low_rest, time) >= value(channels[1], high_rest, time);
        let time = times.filter(is_crossed).reduce(f32::min)?;
        let message = format!("{owner}/{low} is not below {high} at {time} s of clip {:?}", rig_clip.label);
        Some(Fault::new(message, "glTF needs it to be. Keep the two apart, or animate both.").at(&rig_clip.spec.origin))
    });
    crossed.collect()
}

fn value(channel: Option<&Channel>, rest: f64, time: f32) -> f64 {
    let mut value = [rest];
    if let Some(channel) = channel.filter(|channel| channel.width() == 1) {
        channel.sample(time.into(), &mut value);
    }
    value[0]
}
