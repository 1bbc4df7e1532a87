// Matches the vertices of a mesh that was cut into several nodes with those of the whole, by where they are.
import assert from "node:assert/strict";
import { Vector3 } from "three";

// A vertex keeps its match while their normals are within this many radians. Those of a hard edge differ by more.
const SAME_SIDE = 0.09;

export class Pieces {
  #matches = [];

  /** `node` is the index of the first piece. The others are below it. */
  constructor(player, node, count, tolerance) {
    const { nodes } = player.json;
    const below = (index) => [index, ...(nodes[index].children ?? []).flatMap(below)];
    const others = below(node).filter((index) => nodes[index].name?.startsWith(`${nodes[node].name}_part_`));
    assert.equal(1 + others.length, count);
    Object.assign(this, { player, tolerance, nodes: [node, ...others] });
  }

  /** Calls `visit(position, normal, vertex)` for each vertex that is drawn, with the vertex of `exact` that it stands for. */
  eachVertex(exact, visit) {
    const point = new Vector3();
    let drawn = 0;
    const match = (position, normal) => {
      const distance = (vertex) => position.distanceTo(point.fromArray(exact.positions[vertex]));
      const angle = (vertex) => (normal ? normal.angleTo(point.fromArray(exact.normals[vertex])) : 0);
      const known = this.#matches[drawn];
      if (known === undefined || distance(known) > this.tolerance || angle(known) > SAME_SIDE) {
        const score = (vertex) => (distance(vertex) > this.tolerance ? 9 : angle(vertex)) + (SAME_SIDE * distance(vertex)) / this.tolerance;
        let [best, least] = [0, Infinity];
        for (let vertex = 0; vertex < exact.positions.length; vertex++) {
          const own = score(vertex);
          if (own < least) [best, least] = [vertex, own];
        }
        this.#matches[drawn] = best;
      }
      visit(position, normal, this.#matches[drawn++]);
    };
    this.nodes.forEach((node) => this.player.eachVertex(node, match));
    assert.ok(drawn >= exact.positions.length, "the pieces have lost vertices");
  }
}
