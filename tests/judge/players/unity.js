// A model of Unity, not Unity itself: the curves that glTFast's AnimationUtils.cs builds, on the file's own data.
import { Matrix4, Quaternion, Vector3 } from "three";
import { Stored } from "./stored.js";

export const version = "a model of glTFast 6.8";

// The share of a span that glTFast gives a cubic key's handle. glTF's curve needs a third.
const HANDLE = 0.5;

const mix = (a, b, share) => a + (b - a) * share;

function bezier(a, b, c, d, u) {
  const middle = mix(b, c, u);
  return mix(mix(mix(a, b, u), middle, u), mix(middle, mix(c, d, u), u), u);
}

/** Weighted handles bend time too, so this finds the parameter at which `share` of the span has passed. */
function parameterAt(share) {
  let u = 0.5;
  for (let step = 0.25; step > 1e-10; step /= 2) u += bezier(0, HANDLE, 1 - HANDLE, 1, u) < share ? step : -step;
  return u;
}

/** Each lane is a curve of its own, a quaternion's too. */
function evaluate({ times, values, interpolation, path }, time) {
  const isCubic = interpolation === "CUBICSPLINE";
  const width = values.length / times.length / (isCubic ? 3 : 1);
  const row = (index) => [...values.subarray(width * index, width * (index + 1))];
  const value = (key) => row(isCubic ? 3 * key + 1 : key);
  const key = times.findLastIndex((start) => start <= time);
  if (key < 0 || key === times.length - 1 || interpolation === "STEP") return value(Math.max(key, 0));

  const span = times[key + 1] - times[key];
  const [from, to, share] = [value(key), value(key + 1), (time - times[key]) / span];
  if (!isCubic) {
    const isLongWay = path === "rotation" && from.reduce((dot, lane, at) => dot + lane * to[at], 0) < 0;
    return from.map((lane, at) => mix(lane, isLongWay ? -to[at] : to[at], share));
  }
  const [leaving, arriving, u] = [row(3 * key + 2), row(3 * key + 3), parameterAt(share)];
  return from.map((lane, at) => bezier(lane, lane + HANDLE * span * leaving[at], to[at] - HANDLE * span * arriving[at], to[at], u));
}

function localMatrix({ matrix, translation = [0, 0, 0], rotation = [0, 0, 0, 1], scale = [1, 1, 1] }) {
  if (matrix) return new Matrix4().fromArray(matrix);
  return new Matrix4().compose(new Vector3(...translation), new Quaternion(...rotation).normalize(), new Vector3(...scale));
}

export async function open(file) {
  const stored = await Stored.open(file);
  const { json, accessors } = stored;
  const nodes = json.nodes.map((node) => ({ weights: json.meshes?.[node.mesh]?.weights ?? [], ...node }));
  const parents = new Map(nodes.flatMap(({ children = [] }, parent) => children.map((child) => [child, parent])));
  const worlds = new Map();
  const world = (node) => {
    if (!worlds.has(node)) worlds.set(node, localMatrix(nodes[node]).premultiply(parents.has(node) ? world(parents.get(node)) : new Matrix4()));
    return worlds.get(node);
  };
  const matrix = (node) => world(node).elements;
  return {
    // What a clip does not key stays as it was, and a pointer channel is not played.
    seek(clip, time) {
      const { channels, samplers } = json.animations[clip];
      for (const { sampler, target: { node, path } } of channels.filter(({ target }) => target.node !== undefined)) {
        const { input, output, interpolation } = samplers[sampler];
        nodes[node][path] = evaluate({ times: accessors[input], values: accessors[output], interpolation, path }, time);
      }
      worlds.clear();
    },
    matrix,
    parts: (node) => stored.parts(node, matrix, nodes[node].weights),
  };
}
