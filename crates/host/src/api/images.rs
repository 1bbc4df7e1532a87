//! Making, warping and morphing images.

use std::sync::Arc;

use glam::UVec2;
use rigbake_morph::image::codec::{MAX_PIXELS, check_size};
use rigbake_morph::image::{Method, Moment, Picture};
use rigbake_rig::params::{Arg, Args, Callback, Param, Type, to_value};
use rigbake_rig::{Ease, Fault, FaultKind, ValueType};
use rigbake_scene::limits;

use super::image_guides::{guides_at, is_keyed};
use super::{Call, Member};
use crate::errors::image_too_large;
use crate::images::{Flipbook, StillImage};

const MAX_FRAMES: f64 = 2000.0;
const DEFAULT_FPS: f64 = 30.0;

pub(super) fn members() -> Vec<Member> {
    let image = |name| {
        let accepts = Type::OneOf(vec![Type::Text, Type::Object("Image")]);
        Param::new(name, accepts, "A PNG or JPEG file, relative to the script, or a `rig.image.new`.")
    };
    let side = |name| Param::new(name, Type::Integer, "Pixels.").range(1.0, limits::IMAGE_SIDE.into());
    let method = |names, doc| Param::new("method", Type::Choice(names), doc).optional();
    let morph = [
        method(
            &["dissolve", "lattice", "mesh", "lines"],
            "By default \"lines\", or \"dissolve\" when there is no `from` or `to`. A dissolve ignores both.",
        ),
        Param::new("ease", Type::Ease, "How the shape goes from `from` to `to`. Linear by default.").optional(),
        Param::new("color_ease", Type::Ease, "How the colour goes from `a` to `b`. By default, as `ease`.").optional(),
    ];
    let warp = [
        method(&["lattice", "mesh", "lines"], "By default \"lines\"."),
        Param::new(
            "ease",
            Type::Ease,
            "How the shape goes from `from` to `to`. By default it is linear, but keyed points apply in full \
             from the first frame.",
        )
        .optional(),
    ];
    vec![
        Member::new("rig.image.new", "An image drawn by a function, to warp, morph, use as a `texture` or return.")
            .takes(side("width"))
            .takes(side("height"))
            .takes(Param::new(
                "color_at",
                Type::Function,
                "Is given the x and y of each pixel's centre, 0..1 from the top left. Returns a colour: \"#rrggbb\" \
                 or \"#rrggbbaa\" in sRGB, { r, g, b, a } in linear light, or a `rig.color`.",
            ))
            .gives("Image")
            .runs(draw),
        Member::new(
            "rig.image.morph",
            "Frames that turn one image into another. Return them in place of a scene, or use them as a `texture`.",
        )
        .takes(image("a"))
        .takes(image("b"))
        .takes(Param::options(morph.into_iter().chain(shared_options()).collect()))
        .gives("Flipbook")
        .runs(flipbook),
        Member::new(
            "rig.image.warp",
            "Frames that bend one image. Return them in place of a scene, or use them as a `texture`.",
        )
        .takes(image("a"))
        .takes(Param::options(warp.into_iter().chain(shared_options()).collect()))
        .gives("Flipbook")
        .runs(flipbook),
        Member::new("Flipbook.duration", "Its length in seconds.")
            .gives("number")
            .runs(|call, _| Ok(call.this::<Arc<Flipbook>>().duration().into())),
    ]
}

fn shared_options() -> [Param; 7] {
    [
        Param::new(
            "from",
            Type::Any,
            "Features of `a`: a list of lines, each two points, or a grid's rows from the top, each a list of \
             points. A point is { x, y }, 0..1 from the image's top left. A curve or a function of seconds may stand \
             for any part. A grid is even by default.",
        )
        .optional(),
        Param::new("to", Type::Any, "Where the same features end up, in the same form.").optional(),
        Param::new("frames", Type::Integer, "By default 30. Together they may hold 100 million pixels.")
            .optional()
            .range(2.0, MAX_FRAMES),
        Param::new("duration", Type::NUMBER, "Seconds: `frames` divided by `fps`.").optional().range(0.002, 3600.0),
        Param::new("fps", Type::NUMBER, "Frames in a second. By default 30.").optional().range(0.01, 1000.0),
        Param::new(
            "size",
            Type::array(Type::Integer, 2),
            "A frame's width and height in pixels; by default those of `a`. Images are fitted, keeping their aspect.",
        )
        .optional()
        .range(1.0, limits::IMAGE_SIDE.into()),
        Param::new("loop", Type::Bool, "Whether, as a texture, it repeats in a longer clip or holds its last frame.")
            .or(true),
    ]
}

fn draw(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    call.session.require_running()?;
    let size = UVec2::new(args.get::<f64>("width") as u32, args.get::<f64>("height") as u32);
    check_size(size).map_err(|error| image_too_large("this image", error))?;
    let function: Arc<dyn Callback> = args.get("color_at");
    let pixel = |at: UVec2| {
        let center = (at.as_dvec2() + 0.5) / size.as_dvec2();
        let color = to_value(&function.call(&[center.x.into(), center.y.into()])?, Some(ValueType::Color), "a pixel");
        Ok(Picture::pixel_of(color.map_err(|fault| fault.at(&function.origin()))?.lanes().as_vec4()))
    };
    let pixels = (0..size.element_product()).map(|index| pixel(UVec2::new(index % size.x, index / size.x)));
    let picture = Picture::new(size, pixels.collect::<Result<_, Fault>>()?).expect("there is a value for each pixel");
    Ok(Arg::object(StillImage { picture: Arc::new(picture), encoded: None }))
}

/// The image that an argument is or names, if it does.
pub(super) fn still(call: &Call, args: &Args, name: &str) -> Result<Option<Arc<StillImage>>, Fault> {
    let Some(path) = args.try_get::<String>(name) else { return Ok(args.try_get(name)) };
    Ok(Some(Arc::new(StillImage::read(call.session, &call.session.resolve(&path))?)))
}

fn flipbook(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    call.session.require_running()?;
    let options: Args = args.get("options");
    let first = still(call, args, "a")?.expect("`a` is required").picture.clone();
    let second = still(call, args, "b")?.map(|still| still.picture.clone());
    let (frames, fps) = timing(&options)?;
    let size = options.try_get::<[f64; 2]>("size").map_or(first.size(), |size| size.map(|side| side as u32).into());
    if frames as u64 * size.as_u64vec2().element_product() > MAX_PIXELS {
        return Err(Fault::new(
            format!("{frames} frames of {} × {} are past the limit of {MAX_PIXELS} pixels", size.x, size.y),
            "Use fewer `frames` or a smaller `size`.",
        )
        .of_kind(FaultKind::Limit));
    }
    let sides: Vec<Arg> = ["from", "to"].iter().filter_map(|side| options.try_get(side)).collect();
    let method = match options.try_get::<String>("method").as_deref() {
        Some("dissolve") => Method::Dissolve,
        Some("lattice") => Method::Lattice,
        Some("mesh") => Method::Mesh,
        None if sides.is_empty() && second.is_some() => Method::Dissolve,
        _ => Method::Lines,
    };
    let follows_keys = second.is_none() && sides.iter().any(is_keyed);
    let moment = |frame: usize| {
        let progress = frame as f64 / (frames - 1) as f64;
        let eased =
            |name, otherwise| options.try_get::<Arc<Ease>>(name).map_or(Ok(otherwise), |ease| ease.at(progress));
        let shape = eased("ease", if follows_keys { 1.0 } else { progress })?;
        Ok(Moment {
            guides: guides_at(method, &options, frame as f64 / fps)?,
            shape,
            color: eased("color_ease", shape)?,
        })
    };
    let moments = (0..frames).map(moment).collect::<Result<_, Fault>>()?;
    Ok(Arg::object(Flipbook { first, second, size, moments, fps, looping: options.get("loop") }))
}

/// The number of frames and their rate.
fn timing(options: &Args) -> Result<(usize, f64), Fault> {
    let [frames, duration, fps] = ["frames", "duration", "fps"].map(|name| options.get::<Option<f64>>(name));
    let rate = fps.unwrap_or(DEFAULT_FPS);
    let Some(duration) = duration else { return Ok((frames.unwrap_or(DEFAULT_FPS) as usize, rate)) };
    let needed = (duration * rate).round().max(2.0);
    let frames = frames.unwrap_or(needed);
    if fps.is_some() && frames != needed {
        let message = format!("{duration} s at {rate} fps is {needed} frames, but `frames` is {frames}");
        return Err(Fault::new(message, "Give only two of `frames`, `duration` and `fps`."));
    }
    if frames > MAX_FRAMES || !(0.01..=1000.0).contains(&(frames / duration)) {
        return Err(Fault::new(
            format!("{frames} frames in {duration} s is past the limit of {MAX_FRAMES} frames at 0.01 to 1000 fps"),
            "`duration` is in seconds. Change it, `frames` or `fps`.",
        )
        .of_kind(FaultKind::Limit));
    }
    Ok((frames as usize, frames / duration))
}
