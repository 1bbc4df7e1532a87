//! The package as a library.

use rigbake::extend::glam::DVec3;
use rigbake::extend::{Constraint, Param, Pose, Solver, Type};
use rigbake::{Bake, Fault, Kind};

use crate::support::{Folder, SCRIPT};

#[test]
fn a_bake_from_memory_gives_the_bytes_of_the_command() {
    let folder = Folder::new();
    folder.ok(&["bake", "slide.lua", "--set", "reach=3", "-o", "slide.glb"]);
    let in_memory = Bake::source("return require('parts.slide')").file("parts/slide.lua", SCRIPT.as_bytes());
    let baked = in_memory.arg("reach", 3).run().unwrap();
    assert!(baked.bytes == folder.read("slide.glb") && baked.inputs.is_empty());

    let baked = Bake::script(folder.path("slide.lua")).arg("reach", 3).write(folder.path("again.glb")).unwrap();
    assert!(folder.read("again.glb") == folder.read("slide.glb") && baked.inputs == [folder.path("slide.lua")]);
}

#[test]
fn a_model_and_its_buffer_are_read_from_memory() {
    let model = r#"{ "asset": { "version": "2.0" }, "nodes": [{ "name": "A" }], "buffers": [{ "uri": "keys.bin", "byteLength": 16 }],
        "bufferViews": [{ "buffer": 0, "byteLength": 16 }],
        "accessors": [{ "bufferView": 0, "componentType": 5126, "count": 1, "type": "SCALAR", "min": [2], "max": [2] },
            { "bufferView": 0, "byteOffset": 4, "componentType": 5126, "count": 1, "type": "VEC3" }],
        "animations": [{ "samplers": [{ "input": 0, "output": 1 }], "channels": [{ "sampler": 0, "target": { "node": 0, "path": "scale" } }] }] }"#;
    let bake = Bake::script("art/model").file("art/model", model.as_bytes());
    assert!(bake.run().err().unwrap().message.contains("keys.bin"));
    let baked = bake.file("art/keys.bin", [2.0_f32; 4].map(f32::to_le_bytes).concat()).run().unwrap();
    assert_eq!(baked.report.clips[0].duration, 2.0);
}

/// Lifts the nodes that it declares, and one more if it is a cheat.
struct Lift(Vec<usize>, Option<usize>);

impl Constraint for Lift {
    fn moves(&self) -> &[usize] {
        &self.0
    }

    fn solve(&self, pose: &mut Pose) -> Result<f64, Fault> {
        self.0
            .iter()
            .chain(&self.1)
            .for_each(|&node| pose.set_world_position(node, pose.world_position(node) + DVec3::Y));
        Ok(0.0)
    }
}

#[test]
fn a_kind_in_rust_is_checked_and_weighted_like_a_built_in_one() {
    let kind =
        Kind::new_constraint("lift", "Lifts.", vec![Param::new("also", Type::Member, "").optional()], |args, site| {
            Ok(Solver::pure(Lift(vec![site.node], args.get("also"))))
        });
    let bake = |params: &str| {
        let script = format!(
            "local scene = require('rigbake').scene() local a, b = scene:add_node('A'), scene:add_node('B')
            a:constrain('lift', {{ {params} }})
            assert(scene:add_clip('C', {{ duration = 1 }}):sample(a.world_position, 0).y == 0.25)
            return scene"
        );
        Bake::source(&script).kind(kind.clone()).run()
    };
    assert_eq!(bake("weight = 0.25").unwrap().report.clips[0].baked_channels, 1);
    for (params, words) in [("allso = b", "also"), ("also = b", "\"B\"")] {
        let fault = bake(params).err().unwrap();
        assert!(format!("{} {}", fault.message, fault.help).contains(words), "{fault:#?}");
        assert_eq!(fault.origin.unwrap().line, 2);
    }
}
