// How far apart two poses of one node are.

/** A node with no mesh counts through a point `arm` along each of its axes, or less if it is scaled down. */
function matrixGap(exact, other, arm) {
  const scale = Math.max(1, ...[0, 4, 8].map((axis) => Math.hypot(exact[axis], exact[axis + 1], exact[axis + 2])));
  const lane = (axis, row) => other[12 + row] - exact[12 + row] + (arm / scale) * (other[axis + row] - exact[axis + row]);
  return Math.max(...[0, 4, 8].map((axis) => Math.hypot(lane(axis, 0), lane(axis, 1), lane(axis, 2))));
}

function vertexGap({ positions: a }, { positions: b, isDrawn }) {
  let worst = 0;
  for (let at = 0; at < a.length; at += 3) {
    if (isDrawn?.[at / 3] !== 0) worst = Math.max(worst, (a[at] - b[at]) ** 2 + (a[at + 1] - b[at + 1]) ** 2 + (a[at + 2] - b[at + 2]) ** 2);
  }
  return Math.sqrt(worst);
}

/** The greatest distance. Engines ignore the node of a skinned mesh, so a mesh counts by its vertices alone. */
export function distance(exact, other, arm) {
  const gap = exact.positions ? vertexGap(exact, other) : matrixGap(exact.matrix, other.matrix, arm);
  return Number.isNaN(gap) ? Infinity : gap;
}

/** The greatest angle between normals. One of no length, as on a hidden mesh, does not count. */
export function normalDegrees({ normals: a }, { normals: b }) {
  const dot = (u, v, at) => u[at] * v[at] + u[at + 1] * v[at + 1] + u[at + 2] * v[at + 2];
  let least = 1;
  for (let at = 0; at < (a?.length ?? 0); at += 3) {
    const cosine = dot(a, b, at) / Math.sqrt(dot(a, a, at) * dot(b, b, at));
    if (cosine < least) least = cosine;
  }
  return (Math.acos(Math.max(least, -1)) * 180) / Math.PI;
}
