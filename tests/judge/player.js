// Plays a glTF file with three.js, and reads back where everything is.
import { readFileSync } from "node:fs";
import * as THREE from "three";
import { MeshoptDecoder } from "three/addons/libs/meshopt_decoder.module.js";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
import { dracoLoader } from "./draco.js";

// Node cannot decode images, and motion does not need them.
const stubTextures = () => ({ name: "stub_textures", loadTexture: async () => new THREE.Texture() });
globalThis.ProgressEvent ??= Event;

/** Stands in for the KHR_animation_pointer plugin, as far as a pointer names what an ordinary channel could. */
const nodePointers = ({ json }) => ({
  name: "node_pointers",
  beforeRoot() {
    for (const { target } of (json.animations ?? []).flatMap((animation) => animation.channels)) {
      const found = target.extensions?.KHR_animation_pointer?.pointer.match(/^\/nodes\/(\d+)\/(translation|rotation|scale|weights)$/);
      if (found) Object.assign(target, { node: Number(found[1]), path: found[2] });
    }
  },
});

export class Player {
  /** `hasPointerPlugin` plays pointers at nodes, which three.js alone ignores. */
  static async open(path, { hasPointerPlugin = false } = {}) {
    const bytes = readFileSync(path);
    const loader = new GLTFLoader().register(stubTextures).setMeshoptDecoder(MeshoptDecoder).setDRACOLoader(dracoLoader);
    if (hasPointerPlugin) loader.register(nodePointers);
    const gltf = await loader.parseAsync(bytes.buffer.slice(bytes.byteOffset, bytes.byteOffset + bytes.length), "");
    const player = new Player();
    player.gltf = gltf;
    player.json = gltf.parser.json;
    player.nodes = await gltf.parser.getDependencies("node");
    player.root = new THREE.Group().add(new THREE.Group(), ...player.nodes.filter((node) => !player.nodes.includes(node.parent)));
    player.mixer = new THREE.AnimationMixer(player.root);
    return player;
  }

  /** Plays another player's clips from now on. three.js binds them by the names of nodes. */
  borrowClips(lender) {
    this.gltf.animations = lender.gltf.animations;
  }

  /** The index of the clip that Rigbake calls `label`. */
  clipIndex(label) {
    const named = this.gltf.animations.findIndex((animation) => animation.name === label);
    return named < 0 && label.startsWith("#") ? Number(label.slice(1)) : named;
  }

  /** With no clip, the scene stays at rest. */
  seek(label, time) {
    this.mixer.stopAllAction();
    if (label !== null) {
      const action = this.mixer.clipAction(this.gltf.animations[this.clipIndex(label)]);
      action.setLoop(THREE.LoopOnce, 1).play().clampWhenFinished = true;
      this.mixer.setTime(onKey(time));
    }
    this.root.updateMatrixWorld(true);
  }

  node(name) {
    return this.nodes[this.json.nodes.findIndex((node) => node.name === name)];
  }

  /** The drawn objects of a node, one for each primitive. */
  primitives(index) {
    const below = (object) => [object, ...object.children.filter((child) => !this.nodes.includes(child)).flatMap(below)];
    return below(this.nodes[index]).filter((object) => object.geometry);
  }

  /** Calls `visit(position, normal)` for each of a node's vertices, in world space. The normal may be null. */
  eachVertex(index, visit) {
    const [position, normal, offset] = [new THREE.Vector3(), new THREE.Vector3(), new THREE.Vector3()];
    for (const mesh of this.primitives(index)) {
      const { attributes, morphAttributes } = mesh.geometry;
      const normalMatrix = new THREE.Matrix3().getNormalMatrix(mesh.matrixWorld);
      mesh.skeleton?.update();
      for (let vertex = 0; vertex < attributes.position.count; vertex++) {
        (mesh.getVertexPosition ?? THREE.Mesh.prototype.getVertexPosition).call(mesh, vertex, position);
        position.applyMatrix4(mesh.matrixWorld);
        if (attributes.normal) {
          normal.fromBufferAttribute(attributes.normal, vertex);
          morphAttributes.normal?.forEach((target, place) => {
            normal.addScaledVector(offset.fromBufferAttribute(target, vertex), mesh.morphTargetInfluences[place]);
          });
          if (mesh.isSkinnedMesh) skinNormal(mesh, vertex, normal);
          else normal.applyMatrix3(normalMatrix);
        }
        visit(position, attributes.normal ? normal.normalize() : null);
      }
    }
  }

  /** A channel's times and values. */
  async keys(animation, channel) {
    const sampler = animation.samplers[channel.sampler];
    const read = async (accessor) => (await this.gltf.parser.getDependency("accessor", accessor)).array;
    return { times: await read(sampler.input), values: await read(sampler.output), interpolation: sampler.interpolation ?? "LINEAR" };
  }

  /** The value of a KHR_animation_pointer channel, which three.js reads only through a plugin; else undefined. */
  async pointer(label, pointer, time) {
    const animation = this.json.animations?.[this.clipIndex(label)];
    const channel = animation?.channels.find((channel) => channel.target.extensions?.KHR_animation_pointer?.pointer === pointer);
    if (!channel) return undefined;
    const { times, values, interpolation } = await this.keys(animation, channel);
    const Interpolant = { LINEAR: THREE.LinearInterpolant, STEP: THREE.DiscreteInterpolant }[interpolation];
    return Interpolant && [...new Interpolant(times, values, values.length / times.length).evaluate(onKey(time))];
  }
}

/** Key times are single precision, and one may have been rounded up past its frame. */
function onKey(time) {
  return Math.max(time, Math.fround(time));
}

/** As the skinning shader does it. */
function skinNormal(mesh, vertex, normal) {
  const { skinIndex, skinWeight } = mesh.geometry.attributes;
  const { x, y, z } = normal;
  const m = mesh.skeleton.boneMatrices;
  normal.set(0, 0, 0);
  for (let slot = 0; slot < 4; slot++) {
    const [at, weight] = [16 * skinIndex.getComponent(vertex, slot), skinWeight.getComponent(vertex, slot)];
    normal.x += weight * (m[at] * x + m[at + 4] * y + m[at + 8] * z);
    normal.y += weight * (m[at + 1] * x + m[at + 5] * y + m[at + 9] * z);
    normal.z += weight * (m[at + 2] * x + m[at + 6] * y + m[at + 10] * z);
  }
}
