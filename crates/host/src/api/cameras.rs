//! Making cameras, and their properties.

use rigbake_rig::Fault;
use rigbake_rig::params::{Arg, Args, Param, Type};
use rigbake_scene::{Camera, Projection};

use super::nodes::{add_node, add_node_method, node_arg};
use super::pointers::{Attachment, in_degrees, property};
use super::{Call, Member};

pub(super) fn members() -> Vec<Member> {
    let length = |name, doc| Param::new(name, Type::NUMBER, doc).optional().positive();
    let options = vec![
        Param::new("fov", Type::NUMBER, "Degrees from the bottom of the view to the top; 50 by default.")
            .optional()
            .range(0.01, 179.99),
        length("size", "The height of the view, which makes the camera orthographic."),
        length("aspect", "Width over height. By default the window's, or 1 with `size`."),
        length("near", "Nothing nearer is drawn. By default a hundredth of the diagonal of the scene so far."),
        length("far", "Nothing farther is drawn. By default a thousand times that diagonal."),
    ];
    const ORTHOGRAPHIC_HELP: &str = "An orthographic camera has half_width and half_height in its place.";
    const PERSPECTIVE_HELP: &str = "A perspective camera has fov in its place.";
    vec![
        add_node_method("Scene:add_camera", "Adds a node with a camera, which looks along its -z.", options).runs(add),
        property("Node.fov", "Its camera's degrees from the bottom of the view to the top.").runs(|call, _| {
            Ok(in_degrees(Attachment::Camera.property(call, &["perspective/yfov"], "fov", ORTHOGRAPHIC_HELP)?))
        }),
        property("Node.aspect", "Its perspective camera's width over height.").runs(|call, _| {
            let help = "Only a perspective camera that was given an `aspect` has one.";
            Ok(Attachment::Camera.property(call, &["perspective/aspectRatio"], "aspect", help)?.into())
        }),
        property("Node.near", "The distance to its camera's near plane.").runs(|call, _| {
            Ok(Attachment::Camera
                .property(call, &["perspective/znear", "orthographic/znear"], "near plane", "Give it one.")?
                .into())
        }),
        property("Node.far", "The distance to its camera's far plane.").runs(|call, _| {
            let help = "It sees without end. Make one that does not with scene:add_camera.";
            Ok(Attachment::Camera.property(call, &["perspective/zfar", "orthographic/zfar"], "far plane", help)?.into())
        }),
        property("Node.half_width", "Half the width of its orthographic camera's view.").runs(|call, _| {
            Ok(Attachment::Camera.property(call, &["orthographic/xmag"], "half_width", PERSPECTIVE_HELP)?.into())
        }),
        property("Node.half_height", "Half the height of its orthographic camera's view.").runs(|call, _| {
            Ok(Attachment::Camera.property(call, &["orthographic/ymag"], "half_height", PERSPECTIVE_HELP)?.into())
        }),
    ]
}

fn add(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let (mut stage, options) = (call.edit()?, args.get::<Args>("options"));
    let [fov, size, aspect, near, far] =
        ["fov", "size", "aspect", "near", "far"].map(|name| options.get::<Option<f64>>(name));
    let projection = match (fov, size) {
        (Some(_), Some(_)) => {
            return Err(Fault::new(
                "a camera cannot have both `fov` and `size`",
                "Give `fov` for perspective, or `size` for none.",
            ));
        }
        (_, Some(size)) => {
            Projection::Orthographic { half_width: aspect.unwrap_or(1.0) * size / 2.0, half_height: size / 2.0 }
        }
        _ => Projection::Perspective { vertical_fov_radians: fov.unwrap_or(50.0).to_radians(), aspect_ratio: aspect },
    };
    let diagonal = stage.blueprint.scene.rest_diagonal();
    let near = near.unwrap_or(far.unwrap_or(diagonal).min(diagonal) / 100.0);
    let far = far.unwrap_or(1000.0 * diagonal.max(near));
    if near as f32 >= far as f32 {
        return Err(Fault::new(
            format!("`near` is {near}, which is not less than `far`, {far}"),
            "Lower `near`, or raise `far`.",
        ));
    }
    let node = add_node(&mut stage, args)?;
    let scene = &mut stage.blueprint.scene;
    scene.nodes[node].camera = Some(scene.cameras.len());
    scene.cameras.push(Camera { name: Some(args.get("name")), projection, near, far: Some(far) });
    Ok(node_arg(node))
}
