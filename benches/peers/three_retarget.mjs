// The retarget workload in three.js: three_retarget.mjs MODEL MOTION OUTPUT.
import { readFileSync, writeFileSync } from "node:fs";
import { AnimationMixer, Matrix4, Quaternion, Vector3 } from "three";
import { GLTFExporter } from "three/addons/exporters/GLTFExporter.js";
import { BVHLoader } from "three/addons/loaders/BVHLoader.js";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
import { retargetClip } from "three/addons/utils/SkeletonUtils.js";

// The exporter needs this much of a browser.
globalThis.FileReader = class {
  async readAsArrayBuffer(blob) {
    this.result = await blob.arrayBuffer();
    this.onloadend();
  }
};
// Node cannot decode images, so they are left out, which favours three.js.
const noTextures = () => ({ name: "no_textures", loadTexture: async () => null });

const [model, motion, output] = process.argv.slice(2);
const map = JSON.parse(readFileSync(new URL("joint_map.json", import.meta.url), "utf8"));
const { scene } = await new GLTFLoader().register(noTextures).parseAsync(new Uint8Array(readFileSync(model)).buffer, "");
const { skeleton, clip } = new BVHLoader().parse(readFileSync(motion, "utf8"));
const mesh = scene.getObjectByProperty("isSkinnedMesh", true);

// The first frame is a T-pose, as the model's rest is.
const mixer = new AnimationMixer(skeleton.bones[0]);
mixer.clipAction(clip).play();
mixer.update(0);
const [names, localOffsets] = [{}, {}];
for (const [from, to] of Object.entries(map)) {
  const [theirs, ours] = [skeleton, mesh.skeleton].map((it, side) => it.getBoneByName([from, to][side]).getWorldQuaternion(new Quaternion()));
  names[to] = from;
  localOffsets[to] = new Matrix4().makeRotationFromQuaternion(theirs.invert().multiply(ours));
}
const height = (bone) => bone.getWorldPosition(new Vector3()).y;
const scale = height(mesh.skeleton.getBoneByName(map.Hips)) / height(skeleton.bones[0]);
mixer.stopAllAction();

const walk = retargetClip(mesh, skeleton, clip, { names, localOffsets, scale, hip: "Hips" });
mesh.skeleton.pose();
for (const track of walk.tracks) track.name = track.name.replace(/^\.bones\[(.*)\]/, "$1");
writeFileSync(output, new Uint8Array(await new GLTFExporter().parseAsync(scene, { binary: true, animations: [walk] })));
