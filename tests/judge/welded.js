// Pairs the vertices of a mesh that `--optimize --quantize` has welded with those of the rig.
import assert from "node:assert/strict";

const squaredGap = (vector, [x, y, z]) => (vector.x - x) ** 2 + (vector.y - y) ** 2 + (vector.z - z) ** 2;

export class Welds {
  /** By node, and then for each played vertex, the rig's vertices that it has stayed with in every frame so far. */
  #twins = new Map();

  /** A sampled node with the positions and normals of the played vertices' twins. `reach` is how near those must be. */
  match(player, node, reach) {
    const count = player.primitives(node.index).reduce((sum, mesh) => sum + mesh.geometry.attributes.position.count, 0);
    if (count >= (node.positions?.length ?? 0)) return node;
    const played = [];
    player.eachVertex(node.index, (position, normal) => played.push({ position: position.clone(), normal: normal?.clone() }));
    const [known, all] = [this.#twins.get(node.index), [...node.positions.keys()]];
    const twins = played.map(({ position }, vertex) =>
      (known?.[vertex] ?? all).filter((twin) => squaredGap(position, node.positions[twin]) <= reach ** 2));
    assert.ok(twins.every((list) => list.length > 0), `a vertex of ${node.name} is near none of the rig's`);
    assert.equal(new Set(twins.flat()).size, all.length, `the rig's vertices of ${node.name} that are played`);
    this.#twins.set(node.index, twins);
    const nearest = (key, exact) => played.map((vertex, index) => {
      const gap = (twin) => (vertex[key] ? squaredGap(vertex[key], exact[twin]) : 0);
      return exact[twins[index].reduce((best, twin) => (gap(twin) < gap(best) ? twin : best))];
    });
    return { ...node, positions: nearest("position", node.positions), normals: nearest("normal", node.normals) };
  }
}
