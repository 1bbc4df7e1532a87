// Babylon.js, on the engine that draws nothing.
import { readFileSync } from "node:fs";
import "@babylonjs/core/Animations/animatable.js";
import { NullEngine } from "@babylonjs/core/Engines/nullEngine.js";
import { LoadAssetContainerAsync } from "@babylonjs/core/Loading/sceneLoader.js";
import { Logger } from "@babylonjs/core/Misc/logger.js";
import { Scene } from "@babylonjs/core/scene.js";
import "@babylonjs/loaders/glTF/2.0/index.js";
import { product } from "./shader.js";
import { readJson } from "./stored.js";

export const version = `Babylon.js ${NullEngine.Version}`;

// The loader turns seconds into frames at this rate.
const FRAME_RATE = 60;
Logger.LogLevels = Logger.WarningLogLevel | Logger.ErrorLogLevel;
const engine = new NullEngine();

function readMesh(mesh) {
  const manager = mesh.morphTargetManager;
  const morphs = Array.from({ length: manager?.numTargets ?? 0 }, (_, place) => manager.getTarget(place));
  const arrays = {
    positions: mesh.getVerticesData("position"),
    normals: mesh.getVerticesData("normal"),
    targets: morphs.map((morph) => ({ positions: morph.getPositions(), normals: morph.getNormals() })),
    areTargetsShapes: true,
  };
  const influences = { joints: mesh.getVerticesData("matricesIndices"), weights: mesh.getVerticesData("matricesWeights") };
  return () => {
    const matrix = mesh.computeWorldMatrix(true).m;
    const bones = mesh.skeleton?.getTransformMatrices(mesh);
    const palette = mesh.skeleton?.bones.map((_, place) => product(matrix, bones.subarray(16 * place, 16 * place + 16)));
    return { ...arrays, matrix, weights: morphs.map((morph) => morph.influence), skin: palette && { ...influences, palette } };
  };
}

export async function open(file) {
  const compression = readJson(file).extensionsUsed?.find((name) => /meshopt|draco/.test(name));
  if (compression) throw new Error(`Babylon.js would download its decoder for ${compression}`);

  const scene = new Scene(engine);
  scene.useRightHandedSystem = true;
  let nodes;
  const options = { animationStartMode: 0, createInstances: false, skipMaterials: true, onParsed: ({ json }) => (nodes = json.nodes) };
  const container = await LoadAssetContainerAsync(new Uint8Array(readFileSync(file)), scene, { pluginExtension: ".glb", pluginOptions: { gltf: options } });
  container.addAllToScene();
  // The loader notes what it made on each node of the JSON, and nowhere else by index.
  const meshes = nodes.map((node) => (node._primitiveBabylonMeshes ?? []).map(readMesh));
  let current;
  return {
    seek(clip, time) {
      const group = container.animationGroups[clip];
      if (group !== current) {
        current?.stop();
        current = group.start(false).pause();
      }
      group.goToFrame(FRAME_RATE * time);
      scene.incrementRenderId();
      scene.transformNodes.forEach((node) => node.computeWorldMatrix(true));
      scene.skeletons.forEach((skeleton) => skeleton.prepare(true));
    },
    matrix: (node) => nodes[node]._babylonTransformNode.computeWorldMatrix(true).m,
    parts: (node) => meshes[node].map((pose) => pose()),
    close: () => scene.dispose(),
  };
}

export const close = () => engine.dispose();
