// three.js under Node, with pointers played as by the plugin that its profile counts on.
import { REVISION } from "three";
import { Player } from "../player.js";
import { product } from "./shader.js";
import { numbers } from "./stored.js";

export const version = `three.js r${REVISION}`;

function readGeometry({ attributes, morphAttributes: { position = [], normal = [] } }) {
  const length = Math.max(position.length, normal.length);
  return {
    positions: numbers(attributes.position),
    normals: numbers(attributes.normal),
    targets: Array.from({ length }, (_, place) => ({ positions: numbers(position[place]), normals: numbers(normal[place]) })),
    influences: { joints: numbers(attributes.skinIndex), weights: numbers(attributes.skinWeight) },
  };
}

export async function open(file) {
  const player = await Player.open(file, { hasPointerPlugin: true });
  const meshes = player.nodes.map((_, node) => player.primitives(node).map((mesh) => ({ mesh, ...readGeometry(mesh.geometry) })));
  const palette = ({ bones, boneInverses }) => bones.map((bone, place) => product(bone.matrixWorld.elements, boneInverses[place].elements));
  player.seek(null, 0);
  return {
    borrowClips: async (lender) => player.borrowClips(await Player.open(lender)),
    seek: (clip, time) => player.seek(`#${clip}`, time),
    matrix: (node) => player.nodes[node].matrixWorld.elements,
    parts: (node) =>
      meshes[node].map(({ mesh, influences, ...arrays }) => ({
        ...arrays,
        weights: mesh.morphTargetInfluences,
        matrix: mesh.matrixWorld.elements,
        skin: mesh.skeleton && { ...influences, palette: palette(mesh.skeleton) },
      })),
  };
}
