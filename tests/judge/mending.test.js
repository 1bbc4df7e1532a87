// A model with a fault that does not touch motion bakes to a valid file, with a warning.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { rigbake, scratch, validate } from "./judge.js";

/** A textured triangle, with a camera and a spot light. */
function sound() {
  const data = Buffer.from(new Float32Array([0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 1]).buffer);
  const floats = { componentType: 5126, count: 3 };
  return {
    asset: { version: "2.0" },
    extensionsUsed: ["KHR_lights_punctual"],
    extensions: { KHR_lights_punctual: { lights: [{ type: "spot", spot: {} }] } },
    buffers: [{ byteLength: 60, uri: `data:application/octet-stream;base64,${data.toString("base64")}` }],
    bufferViews: [{ buffer: 0, byteLength: 36 }, { buffer: 0, byteOffset: 36, byteLength: 24 }],
    accessors: [{ ...floats, bufferView: 0, type: "VEC3", min: [0, 0, 0], max: [1, 1, 0] }, { ...floats, bufferView: 1, type: "VEC2" }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0, TEXCOORD_0: 1 }, material: 0 }] }],
    materials: [{ pbrMetallicRoughness: { baseColorTexture: { index: 0 } } }],
    textures: [{}],
    cameras: [{ type: "perspective", perspective: { yfov: 1, znear: 1 } }],
    nodes: [{ mesh: 0 }, { camera: 0, extensions: { KHR_lights_punctual: { light: 0 } } }],
    scenes: [{ nodes: [0, 1] }],
  };
}

const LIGHT = "extensions/KHR_lights_punctual/lights/0";
const FAULTS = [
  ["textures/0", { source: 0, sampler: 0 }],
  ["textures", []],
  ["images", [{}, { bufferView: 9 }, { uri: "data:image/png;base64,AAAA" }]],
  ["samplers", [{ wrapS: 0, wrapT: "repeat", magFilter: 9987 }]],
  ["materials/0", { alphaMode: "mask", alphaCutoff: -1, emissiveFactor: [3, 0, 0], doubleSided: "yes", name: 4 }],
  ["materials", {}],
  ["cameras/0", { type: "orthographic", perspective: { yfov: 0 } }],
  ["cameras/0/perspective", { yfov: 0, znear: 5, zfar: 2, aspectRatio: 0 }],
  [`${LIGHT}/spot`, { innerConeAngle: 2, outerConeAngle: 3 }],
  [LIGHT, { color: [255, 0, 0], range: 0 }],
  ["nodes/1", { camera: 3, weights: [1], extensions: { KHR_lights_punctual: { light: 2 } } }],
  ["nodes/0/skin", null],
  ["scenes/0/nodes", [0, 0, 5]],
  ["meshes/0/primitives", []],
  ["meshes/0/primitives/0/attributes/NORMAL", 1],
  ["accessors/0/max", [2, 2, 2]],
  ["accessors/1/count", 2],
  ["accessors/1/count", 9],
  ["bufferViews/1/buffer", 4],
  ["buffers/0/byteLength", 100],
];

for (const [number, [path, value]] of FAULTS.entries()) {
  test(`${path} = ${JSON.stringify(value)} is mended`, async () => {
    const model = sound();
    const steps = path.split("/");
    steps.slice(0, -1).reduce((parent, step) => parent[step], model)[steps.at(-1)] = value;
    const input = join(scratch, `faulty${number}.gltf`);
    writeFileSync(input, JSON.stringify(model));
    assert.notDeepEqual([...(await validate(input))], []);
    for (const output of [`${input}.glb`, `${input}.gltf`]) {
      const report = JSON.parse(execFileSync(rigbake, ["bake", input, "-o", output, "--report", "-"], { stdio: "pipe" }));
      assert.notDeepEqual(report.warnings, []);
      assert.deepEqual([...(await validate(output))], []);
    }
  });
}
