// A GLB's data as it is stored, for players whose engine does not hand its arrays back.
import { readFileSync } from "node:fs";
import { Matrix4 } from "three";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
import { product } from "./shader.js";

const JSON_START = 20;

export function readJson(file) {
  const bytes = readFileSync(file);
  return JSON.parse(file.endsWith(".glb") ? bytes.subarray(JSON_START, JSON_START + bytes.readUInt32LE(12)) : bytes);
}

/** The GLB as an ArrayBuffer, with some top-level fields of its JSON replaced. */
export function withFields(file, fields) {
  const bytes = readFileSync(file);
  const text = Buffer.from(JSON.stringify({ ...readJson(file), ...fields }));
  const json = Buffer.concat([text, Buffer.alloc(-text.length & 3, " ")]);
  const glb = Buffer.concat([bytes.subarray(0, JSON_START), json, bytes.subarray(JSON_START + bytes.readUInt32LE(12))]);
  glb.writeUInt32LE(glb.length, 8);
  glb.writeUInt32LE(json.length, 12);
  return new Uint8Array(glb).buffer;
}

/** A three.js attribute as plain numbers, with no interleaving or quantisation. */
export function numbers(attribute) {
  if (!attribute) return undefined;
  const { count, itemSize, array } = attribute;
  if (array instanceof Float32Array && !attribute.isInterleavedBufferAttribute) return array;
  const values = new Float32Array(count * itemSize);
  for (let item = 0; item < count; item++) {
    for (let lane = 0; lane < itemSize; lane++) values[item * itemSize + lane] = attribute.getComponent(item, lane);
  }
  return values;
}

export class Stored {
  static async open(file) {
    // With no scene to build, three.js decodes accessors and changes nothing in them.
    const { parser } = await new GLTFLoader().parseAsync(withFields(file, { scenes: [], animations: [] }), "");
    return Object.assign(new Stored(), { json: readJson(file), accessors: (await parser.getDependencies("accessor")).map(numbers) });
  }

  primitives(node) {
    return this.json.meshes?.[this.json.nodes[node].mesh]?.primitives ?? [];
  }

  /** A node's parts, with four influences for each vertex. `matrix(node)` gives world matrices. */
  parts(node, matrix, weights) {
    const shape = ({ POSITION, NORMAL }) => ({ positions: this.accessors[POSITION], normals: this.accessors[NORMAL] });
    const skin = this.json.skins?.[this.json.nodes[node].skin];
    const unbind = (place) => this.accessors[skin.inverseBindMatrices]?.subarray(16 * place, 16 * place + 16) ?? new Matrix4().elements;
    const palette = skin?.joints.map((joint, place) => product(matrix(joint), unbind(place)));
    return this.primitives(node).map(({ attributes, targets = [] }) => ({
      ...shape(attributes),
      targets: targets.map(shape),
      weights,
      matrix: matrix(node),
      skin: skin && { joints: this.accessors[attributes.JOINTS_0], weights: this.accessors[attributes.WEIGHTS_0], palette },
    }));
  }
}
