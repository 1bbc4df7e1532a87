// Small glTF files that the tests make for themselves.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratch } from "../judge.js";

const COMPONENTS = { Uint8Array: 5121, Float32Array: 5126 };
let files = 0;

/** Writes the document that `build(accessor)` gives, and returns its path as a Lua string. */
function writeModel(build) {
  const storage = { accessors: [], bufferViews: [], buffers: [] };
  const accessor = (Type, rows, fields) => {
    const bytes = Buffer.from(Type.from(rows.flat()).buffer);
    const buffer = storage.buffers.push({ byteLength: bytes.length, uri: `data:application/octet-stream;base64,${bytes.toString("base64")}` }) - 1;
    const bufferView = storage.bufferViews.push({ buffer, byteLength: bytes.length, target: 34962 }) - 1;
    return storage.accessors.push({ bufferView, componentType: COMPONENTS[Type.name], count: rows.length, type: `VEC${rows[0].length}`, ...fields }) - 1;
  };
  const path = join(scratch, `input${files++}.gltf`);
  writeFileSync(path, JSON.stringify({ asset: { version: "2.0" }, scene: 0, ...build(accessor), ...storage }));
  return JSON.stringify(path);
}

function points(accessor, rows) {
  const bound = (pick) => [0, 1, 2].map((lane) => pick(...rows.map((row) => row[lane])));
  return accessor(Float32Array, rows, { min: bound(Math.min), max: bound(Math.max) });
}

const triangle = (accessor, x = 0) => points(accessor, [[x, 0, 0], [x + 1, 0, 0], [x, 1, 0]]);

export function prop(name) {
  return writeModel((accessor) => ({
    scenes: [{ nodes: [0] }],
    nodes: [{ name, mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: triangle(accessor) } }] }],
  }));
}

/** Trunk has two primitives, and its child Bud has a morph target of its own. */
export function parentOfMorph() {
  return writeModel((accessor) => ({
    scenes: [{ nodes: [0] }],
    nodes: [{ name: "Trunk", mesh: 0, children: [1] }, { name: "Bud", mesh: 1, translation: [0, 2, 0] }],
    meshes: [
      { primitives: [0, 1].map((x) => ({ attributes: { POSITION: triangle(accessor, x) } })) },
      { primitives: [{ attributes: { POSITION: triangle(accessor) }, targets: [{ POSITION: points(accessor, Array(3).fill([0, 0, 1])) }] }], weights: [0] },
    ],
  }));
}

/** A triangle on Bone0, Bone1 and so on, by `weights` in fours. It is far from the origin, where a short sum shows. */
export function skinned(Type, weights) {
  const joints = weights.map((_, place) => place + 1);
  return writeModel((accessor) => {
    const attributes = { POSITION: triangle(accessor, 50) };
    for (let set = 0; 4 * set < weights.length; set++) {
      const rows = (values) => Array(3).fill(values.slice(4 * set, 4 * set + 4));
      attributes[`JOINTS_${set}`] = accessor(Uint8Array, rows(weights.map((weight, place) => (weight ? place : 0))));
      attributes[`WEIGHTS_${set}`] = accessor(Type, rows(weights), Type === Uint8Array ? { normalized: true } : {});
    }
    return {
      scenes: [{ nodes: [0, joints.length + 1] }],
      nodes: [{ name: "Skeleton", children: joints }, ...joints.map((_, place) => ({ name: `Bone${place}` })), { name: "Skin", mesh: 0, skin: 0 }],
      meshes: [{ primitives: [{ attributes }] }],
      skins: [{ joints }],
    };
  });
}
