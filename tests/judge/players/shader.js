// What a vertex shader does, on arrays that the engine holds: morph, then skin.
//
// A part is one primitive in one pose:
//   positions, normals    flat arrays; the normals may be missing
//   targets, weights      each target has `positions` and `normals`, and either may be missing
//   areTargetsShapes      true when a target is a whole shape, not an offset
//   matrix                the world matrix of a part with no skin
//   skin                  `joints` and `weights` for each vertex, and a world matrix for each joint in `palette`
//   order                 optional: for each of the file's vertices, the engine's, or -1 if it dropped that one
import { Matrix3, Matrix4, Vector3 } from "three";

export function product(...matrices) {
  return matrices.reduce((left, right) => left.multiply(new Matrix4().fromArray(right)), new Matrix4()).elements;
}

/** A function that puts one vertex's morphed `attribute` in a vector. */
function morpher({ targets, weights, areTargetsShapes, ...part }, attribute) {
  const base = part[attribute];
  const active = targets.map((target, place) => ({ values: target[attribute], weight: weights[place] })).filter(({ values, weight }) => values && weight);
  const share = areTargetsShapes ? active.reduce((rest, { weight }) => rest - weight, 1) : 1;
  return (vertex, vector) => {
    const at = 3 * vertex;
    let x = share * base[at], y = share * base[at + 1], z = share * base[at + 2];
    for (const { values, weight } of active) {
      x += weight * values[at];
      y += weight * values[at + 1];
      z += weight * values[at + 2];
    }
    return vector.set(x, y, z);
  };
}

function blendJoints({ joints, weights, palette }, slots, vertex, elements) {
  elements.fill(0);
  for (let slot = slots * vertex; slot < slots * (vertex + 1); slot++) {
    if (weights[slot] === 0) continue;
    const joint = palette[joints[slot]];
    for (let cell = 0; cell < 16; cell++) elements[cell] += weights[slot] * joint[cell];
  }
  // Shaders do not divide by w, so weights that miss a sum of one pull the vertex towards the origin.
  elements[15] = 1;
}

/** World positions and normals of every `stride`th vertex, counted through all parts. `isDrawn` is 0 for dropped ones. */
export function shade(parts, stride = 1) {
  const sizes = parts.map((part) => part.order?.length ?? part.positions.length / 3);
  const total = sizes.reduce((sum, size) => sum + size, 0);
  const count = Math.ceil(total / stride);
  const [positions, normals, isDrawn] = [new Float64Array(3 * count), new Float64Array(3 * count), new Uint8Array(count)];
  const [vector, toWorld, turn] = [new Vector3(), new Matrix4(), new Matrix3()];
  let [next, start] = [0, 0];
  for (const [place, part] of parts.entries()) {
    const [position, normal] = [morpher(part, "positions"), morpher(part, "normals")];
    if (!part.skin) turn.getNormalMatrix(toWorld.fromArray(part.matrix));
    for (; next * stride < start + sizes[place]; next++) {
      const vertex = part.order?.[next * stride - start] ?? next * stride - start;
      if (vertex < 0) continue;
      if (part.skin) {
        blendJoints(part.skin, (3 * part.skin.joints.length) / part.positions.length, vertex, toWorld.elements);
        turn.setFromMatrix4(toWorld);
      }
      isDrawn[next] = 1;
      position(vertex, vector).applyMatrix4(toWorld).toArray(positions, 3 * next);
      if (part.normals) normal(vertex, vector).applyMatrix3(turn).toArray(normals, 3 * next);
    }
    start += sizes[place];
  }
  return { total, positions, normals, isDrawn };
}
