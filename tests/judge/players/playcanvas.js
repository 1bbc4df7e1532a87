// PlayCanvas, on the device that draws nothing.
import * as pc from "playcanvas";
import { DataUtils } from "three";
import { product } from "./shader.js";
import { readJson, withFields } from "./stored.js";

export const version = `PlayCanvas ${pc.version}`;

const canvas = { id: "judge", width: 1, height: 1, getBoundingClientRect: () => canvas };
const options = new pc.AppOptions();
options.graphicsDevice = new pc.NullGraphicsDevice(canvas);
options.componentSystems = [pc.AnimComponentSystem, pc.CameraComponentSystem, pc.LightComponentSystem, pc.RenderComponentSystem];
options.resourceHandlers = [pc.ContainerHandler, pc.RenderHandler, pc.TextureHandler];
const app = new pc.AppBase(canvas);
app.init(options);
let files = 0;

async function load(file) {
  // Node cannot decode images, and motion does not need them.
  const contents = withFields(file, { images: undefined, textures: undefined, materials: readJson(file).materials?.map(() => ({})) });
  // Resources are cached by address, so each file needs a new one.
  const asset = new pc.Asset("model", "container", { url: `${files++}.glb`, contents });
  await new Promise((resolve, reject) => {
    asset.once("load", resolve);
    asset.once("error", (error) => reject(new Error(`PlayCanvas cannot load the file: ${error}`)));
    app.assets.add(asset);
    app.assets.load(asset);
  });
  return asset;
}

/** One target's offsets as the shader reads them: from a layer of a texture, which may hold half floats. */
function readOffsets(morph, texture, target) {
  const texels = texture?._levels[0][target];
  if (!texels) return undefined;
  const { storage } = morph.vertexBufferIds;
  const ids = new Uint32Array(storage.buffer ?? storage);
  const decode = texels instanceof Uint16Array ? DataUtils.fromHalfFloat : Number;
  const offsets = new Float32Array(3 * ids.length);
  ids.forEach((id, vertex) => {
    for (let lane = 0; lane < 3; lane++) offsets[3 * vertex + lane] = decode(texels[4 * id + lane]);
  });
  return offsets;
}

function readInstance(instance) {
  const { mesh, mesh: { morph } } = instance;
  // A stream is the stored integers, which the GPU would scale.
  const stream = (semantic) => {
    const [values, format] = [[], mesh.vertexBuffer.format.elements.find((element) => element.name === semantic)];
    const full = { [pc.TYPE_INT8]: 127, [pc.TYPE_UINT8]: 255, [pc.TYPE_INT16]: 32767, [pc.TYPE_UINT16]: 65535 }[format?.dataType];
    return mesh.getVertexStream(semantic, values) > 0 ? values.map((value) => (format.normalize && full ? value / full : value)) : undefined;
  };
  const targets = (morph?.targets ?? []).map((_, target) => ({
    positions: readOffsets(morph, morph.targetsTexturePositions, target),
    normals: readOffsets(morph, morph.targetsTextureNormals, target),
  }));
  const arrays = { positions: stream(pc.SEMANTIC_POSITION), normals: stream(pc.SEMANTIC_NORMAL), targets };
  const influences = { joints: stream(pc.SEMANTIC_BLENDINDICES), weights: stream(pc.SEMANTIC_BLENDWEIGHT) };
  return () => {
    const palette = instance.skinInstance?.bones.map((bone, place) => product(bone.getWorldTransform().data, mesh.skin.inverseBindPose[place].data));
    const weights = targets.map((_, target) => instance.morphInstance.getWeight(target));
    return { ...arrays, weights, matrix: instance.node.getWorldTransform().data, skin: palette && { ...influences, palette } };
  };
}

export async function open(file) {
  const asset = await load(file);
  const root = asset.resource.instantiateRenderEntity();
  app.root.addChild(root);
  // The entities are a copy of the loaded tree, and names may repeat, so each is found by its place.
  const entityOf = (node) => (node.parent ? entityOf(node.parent).children[node.parent.children.indexOf(node)] : root);
  const entities = asset.resource.data.nodes.map(entityOf);
  const meshes = entities.map((entity) => (entity.render?.meshInstances ?? []).map(readInstance));
  const anim = root.addComponent("anim", { activate: true });
  asset.resource.animations.forEach(({ resource }, clip) => anim.assignAnimation(`clip${clip}`, resource, undefined, 1, false));
  return {
    seek(clip, time) {
      if (anim.baseLayer.activeState !== `clip${clip}`) anim.baseLayer.play(`clip${clip}`);
      anim.baseLayer.activeStateCurrentTime = time;
      anim.update(0);
    },
    matrix: (node) => entities[node].getWorldTransform().data,
    parts: (node) => meshes[node].map((pose) => pose()),
    close() {
      root.destroy();
      app.assets.remove(asset);
      asset.unload();
    },
  };
}
