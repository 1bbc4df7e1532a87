// Measures retargeted motion in three.js: limb directions, foot slide and sole height.
import { Vector3 } from "three";

// Lengths are given for a character of this height, in metres.
const HEIGHT = 1.8;
// A contact is at least this many seconds with the source's toe under this many metres a second.
const CONTACT_SECONDS = 0.1;
const CONTACT_SPEED = 0.15;

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** For each time, the world position of each of `objects`. */
export function paths(root, objects, times, seek) {
  return times.map((time) => {
    seek(time);
    root.updateMatrixWorld(true);
    return objects.map((object) => new Vector3().setFromMatrixPosition(object.matrixWorld));
  });
}

/** The first and last frame of each contact of a toe, whose path is in metres. */
export function contacts(path, fps) {
  const spans = [];
  for (let frame = 1; frame < path.length - 1; frame++) {
    if ((path[frame + 1].distanceTo(path[frame - 1]) * fps) / 2 >= CONTACT_SPEED) continue;
    if (spans.at(-1)?.[1] === frame - 1) spans.at(-1)[1] = frame;
    else spans.push([frame, frame]);
  }
  return spans.filter(([first, last]) => last - first >= CONTACT_SECONDS * fps);
}

/** The farthest horizontal drift in one contact. */
export function slide(path, [first, last]) {
  return Math.max(...path.slice(first, last + 1).map((position) => position.clone().sub(path[first]).setY(0).length()));
}

/** A character at rest: its floor, the factor that makes it the standard height, and the vertices of each foot. */
export function standing(player, ankles) {
  player.seek(null);
  const [feet, position] = [ankles.map(() => []), new Vector3()];
  let [floor, top] = [Infinity, -Infinity];
  for (const mesh of player.nodes.flatMap((_, index) => player.primitives(index))) {
    const { position: positions, skinIndex, skinWeight } = mesh.geometry.attributes;
    for (let vertex = 0; vertex < positions.count; vertex++) {
      const { y } = mesh.getVertexPosition(vertex, position).applyMatrix4(mesh.matrixWorld);
      [floor, top] = [Math.min(floor, y), Math.max(top, y)];
      if (!mesh.isSkinnedMesh) continue;
      const weightOn = (ankle) => [0, 1, 2, 3]
        .filter((slot) => ankle.getObjectById(mesh.skeleton.bones[skinIndex.getComponent(vertex, slot)].id))
        .reduce((sum, slot) => sum + skinWeight.getComponent(vertex, slot), 0);
      feet[ankles.findIndex((ankle) => weightOn(ankle) > 0.5)]?.push({ mesh, vertex });
    }
  }
  return { floor, scale: HEIGHT / (top - floor), feet };
}

/** The height of the lowest vertex of a foot, as it is posed now. */
export function soleHeight(foot) {
  const position = new Vector3();
  return Math.min(...foot.map(({ mesh, vertex }) => mesh.getVertexPosition(vertex, position).applyMatrix4(mesh.matrixWorld).y));
}
