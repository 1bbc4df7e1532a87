// Real captures on real characters, with no map. three.js reads the BVH for itself, and plays the baked files.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { AnimationMixer, LoopOnce } from "three";
import { BVHLoader } from "three/addons/loaders/BVHLoader.js";
import { degrees, shared, worldPosition } from "./cases.js";
import { rigbake, scratch, validate } from "./judge.js";
import { contacts, mean, paths, slide, soleHeight, standing } from "./motion.js";
import { Player } from "./player.js";

const motion = (path) => join(shared, "motion", path);
const options = { skip: !existsSync(motion("")) && "no shared folder" };

const WALK = "bvh/cmu_12_01_walk.bvh";
const WALK_FPS = 120;
// CMU's lengths are in inches times 0.45.
const WALK_METRES = 0.0254 / 0.45;

// One side's joints: a leg from the hip to the toe, then an arm from the shoulder to the wrist.
const [ANKLE, TOE] = [2, 3];
const LIMBS = [[0, 1], [1, 2], [4, 5], [5, 6]];
const sided = (names, sides) => sides.map((side) => names.split(",").map((name) => name.replace("*", side)));
const MOTION_BUILDER = sided("*UpLeg,*Leg,*Foot,*ToeBase,*Arm,*ForeArm,*Hand", ["Left", "Right"]);
const CHARACTERS = {
  "gltf/m2m_human_male.glb": sided("thigh_*,calf_*,foot_*,ball_*,upperarm_*,lowerarm_*,hand_*", ["l", "r"]),
  "gltf/rocketbox_male_01.glb": sided("* Thigh,* Calf,* Foot,* Toe0,* UpperArm,* Forearm,* Hand", ["Bip01 L", "Bip01 R"]),
  "gltf/kenney_human.glb": sided("*UpLeg,*Leg,*Foot,*Toes,*Arm,*ForeArm,*Hand", ["Left", "Right"]),
  "gltf/kaykit_mannequin/manny_med_mod.gltf": sided("upperleg.*,lowerleg.*,foot.*,toes.*,upperarm.*,lowerarm.*,wrist.*", ["l", "r"]),
};

let outputs = 0;

/** Runs a command that writes a model, which must be valid, and opens that. */
async function written(command, ...files) {
  const output = join(scratch, `motion${outputs++}.glb`);
  const printed = execFileSync(rigbake, [command, ...files.map(motion), "-o", output], { encoding: "utf8", stdio: "pipe" });
  assert.deepEqual([...(await validate(output))], []);
  return { printed, player: await Player.open(output) };
}

/** For each side, the joints' positions in each frame but the first, which is an added T-pose. */
function readWalk() {
  const { skeleton, clip } = new BVHLoader().parse(readFileSync(motion(WALK), "utf8"));
  const [root] = skeleton.bones;
  const mixer = new AnimationMixer(root);
  mixer.clipAction(clip).setLoop(LoopOnce, 1).play();
  const times = Array.from({ length: Math.round(clip.duration * WALK_FPS) - 1 }, (_, frame) => (frame + 1) / WALK_FPS);
  const side = (names) => paths(root, names.map((name) => root.getObjectByName(name)), times, (time) => mixer.setTime(time));
  return { times, sides: MOTION_BUILDER.map(side) };
}

for (const [character, names] of Object.entries(CHARACTERS)) {
  test(`a captured walk keeps its limbs and plants its feet on ${character}`, options, async (context) => {
    const { times, sides } = readWalk();
    const { player } = await written("retarget", character, WALK);
    const joints = names.map((side) => side.map((name) => player.node(name)));
    const { floor, scale, feet } = standing(player, joints.map((side) => side[ANKLE]));
    const seek = (time) => player.seek("cmu_12_01_walk", time);

    const [angles, slides, soles] = [[], [], []];
    for (const [side, theirs] of sides.entries()) {
      const ours = paths(player.root, joints[side], times, seek);
      const bone = (pose, [from, to]) => pose[to].clone().sub(pose[from]);
      angles.push(...LIMBS.map((limb) => mean(ours.map((pose, frame) => degrees(bone(pose, limb), bone(theirs[frame], limb))))));
      for (const [first, last] of contacts(theirs.map((pose) => pose[TOE].clone().multiplyScalar(WALK_METRES)), WALK_FPS)) {
        slides.push(scale * slide(ours.map((pose) => pose[TOE]), [first, last]));
        for (const time of times.slice(first, last + 1)) {
          seek(time);
          soles.push(scale * Math.abs(soleHeight(feet[side]) - floor));
        }
      }
    }
    const [angle, drift, sole] = [mean(angles), 100 * mean(slides), 100 * Math.max(...soles)];
    const found = `slide ${drift.toFixed(3)} cm in ${slides.length} contacts, limbs ${angle.toFixed(2)}°, soles ${sole.toFixed(2)} cm`;
    context.diagnostic(`${found}; limb by limb ${angles.map((value) => value.toFixed(1)).join(", ")}`);
    assert.ok(slides.length >= 6 && drift <= 0.5 && angle <= 4 && sole <= 1, found);
  });
}

test("a character that rests in mid-stride, and one with no knees, walk on the floor", options, async () => {
  for (const [character, ankles] of [["fbx/kenney_character.fbx", ["LeftFoot", "RightFoot"]], ["gltf/kenney_mini_male.glb", ["leg-left", "leg-right"]]]) {
    const { player } = await written("retarget", character, WALK);
    const { scale, feet } = standing(player, ankles.map((name) => player.node(name)));
    const heights = readWalk().times.map((time) => {
      player.seek("cmu_12_01_walk", time);
      return feet.map((foot) => scale * soleHeight(foot));
    });
    for (const side of [0, 1]) assert.ok(Math.abs(Math.min(...heights.map((pair) => pair[side]))) < 0.01, character);
    assert.ok(mean(heights.map((pair) => Math.min(...pair))) < 0.01, character);
  }
});

test("joints with foreign names get the same motion", options, async () => {
  const [renamed, output] = ["cmu_12_01_walk.bvh", "foreign.glb"].map((name) => join(scratch, name));
  writeFileSync(renamed, readFileSync(motion(WALK), "utf8").replace(/(ROOT|JOINT) \w+/g, (_, word, at) => `${word} 骨${at}`));
  execFileSync(rigbake, ["retarget", motion("gltf/m2m_human_male.glb"), renamed, "-o", output]);
  const { player } = await written("retarget", "gltf/m2m_human_male.glb", WALK);
  assert.deepEqual(await channelsOf(await Player.open(output)), await channelsOf(player));
});

/** Each of a file's channels, by its clip, node and path. */
async function channelsOf(player) {
  const channels = new Map();
  for (const animation of player.json.animations) {
    for (const channel of animation.channels) {
      const { node, path } = channel.target;
      channels.set(`${animation.name}/${player.json.nodes[node].name}/${path}`, await player.keys(animation, channel));
    }
  }
  return channels;
}

for (const [character, clips] of [
  ["fbx/pab_arnaud.fbx", "fbx/pab_run.fbx"],
  ["gltf/kaykit_mannequin/manny_med_mod.gltf", "gltf/kaykit_movement_basic.glb"],
]) {
  test(`the keys of ${clips} are copied to its own character`, options, async (context) => {
    const { printed, player } = await written("retarget", character, clips);
    assert.match(printed, /copied, since the skeletons are the same/);
    const [ours, theirs] = await Promise.all([player, (await written("bake", clips)).player].map(channelsOf));
    const joints = new Set(player.json.skins.flatMap((skin) => skin.joints).map((joint) => player.json.nodes[joint].name));
    const wanted = [...theirs].filter(([key]) => joints.has(key.split("/")[1]));
    assert.ok(wanted.length >= joints.size);
    for (const [key, keys] of wanted) assert.deepEqual(ours.get(key), keys, key);
    context.diagnostic(`${wanted.length} channels`);
  });
}

test("the fox's clips play on the dog", options, async (context) => {
  const [fox, { player: dog }] = [await Player.open(motion("gltf/m2m_fox.glb")), await written("retarget", "gltf/m2m_dog.glb", "gltf/m2m_fox.glb")];
  const names = dog.json.skins[0].joints.map((joint) => dog.json.nodes[joint].name);
  const bones = (player) => names.filter((name) => fox.node(name)).slice(2).map((name) => {
    return worldPosition(player.node(name)).sub(worldPosition(player.node(name).parent));
  });
  // The two rest a little differently, and keep that difference.
  const gap = (clip, time) => {
    [fox, dog].forEach((player) => player.seek(clip, time));
    const theirs = bones(fox);
    return mean(bones(dog).map((bone, index) => degrees(bone, theirs[index])));
  };
  const atRest = gap(null);
  const gaps = fox.gltf.animations.map(({ name, duration }) => mean([0.1, 0.3, 0.5, 0.7, 0.9].map((part) => gap(name, part * duration))));
  context.diagnostic(`${gaps.length} clips; bones differ by ${atRest.toFixed(1)}° at rest, and by up to ${Math.max(...gaps).toFixed(1)}° in a clip`);
  assert.deepEqual(dog.gltf.animations.map((clip) => clip.name), fox.gltf.animations.map((clip) => clip.name));
  assert.ok(Math.max(...gaps) <= atRest + 4);
});

test("FBX characters become valid glTF with their skins", options, async () => {
  for (const name of ["kenney_character", "max_skin_ascii", "pab_arnaud", "quaternius_horse", "rocketbox_male_01", "sausage_6100_ascii"]) {
    const { player } = await written("bake", `fbx/${name}.fbx`);
    assert.ok(player.json.skins.length > 0, name);
  }
});
