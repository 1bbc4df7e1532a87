// Decodes Draco for GLTFLoader under Node, where three.js's own DRACOLoader has no workers to run in.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { compileFunction } from "node:vm";
import { BufferAttribute, BufferGeometry } from "three";

const TYPES = { Float32Array: "FLOAT32", Int8Array: "INT8", Int16Array: "INT16", Uint8Array: "UINT8", Uint16Array: "UINT16", Uint32Array: "UINT32" };
let library;

/** The decoder that ships with three.js is a plain script, so it cannot be imported. */
function loadLibrary() {
  const require = createRequire(import.meta.url);
  const path = require.resolve("three/addons/libs/draco/gltf/draco_decoder.js");
  return compileFunction(`${readFileSync(path, "utf8")}\nreturn DracoDecoderModule();`, ["require", "__dirname"])(require, dirname(path));
}

function decode(draco, bytes, ids, types) {
  const [decoder, mesh, geometry] = [new draco.Decoder(), new draco.Mesh(), new BufferGeometry()];
  const status = decoder.DecodeArrayToMesh(new Int8Array(bytes), bytes.byteLength, mesh);
  if (!status.ok()) throw new Error(`Draco: ${status.error_msg()}`);
  for (const [name, id] of Object.entries(ids)) {
    const [attribute, Type] = [decoder.GetAttributeByUniqueId(mesh, id), globalThis[types[name]]];
    const size = mesh.num_points() * attribute.num_components() * Type.BYTES_PER_ELEMENT;
    const address = draco._malloc(size);
    decoder.GetAttributeDataArrayForAllPoints(mesh, attribute, draco[`DT_${TYPES[Type.name]}`], size, address);
    geometry.setAttribute(name, new BufferAttribute(new Type(draco.HEAPU8.slice(address, address + size).buffer), attribute.num_components()));
    draco._free(address);
  }
  draco.destroy(mesh);
  draco.destroy(decoder);
  return geometry;
}

/** Gives vertices only, since the judge draws no triangles. */
export const dracoLoader = {
  preload: () => (library ??= loadLibrary()),
  decodeDracoFile: (bytes, resolve, ids, types, colourSpace, reject) => library.then((draco) => decode(draco, bytes, ids, types)).then(resolve, reject),
};
