import assert from "node:assert/strict";
import { judgedShared, model, script, sharedCase } from "./cases.js";
import { judge } from "./judge.js";
import { Player } from "./player.js";

/** Gives a check for each frame: vertices of a node that share a position at rest still do. */
function staysClosed(name) {
  let twins;
  return (_, player) => {
    const index = player.nodes.indexOf(player.node(name));
    if (!twins) {
      const firsts = new Map();
      const rest = player.primitives(index).flatMap(({ geometry: { attributes: { position } } }) =>
        Array.from({ length: position.count }, (_, vertex) => [0, 1, 2].map((axis) => position.getComponent(vertex, axis)).join()));
      twins = rest.map((key, vertex) => firsts.get(key) ?? firsts.set(key, vertex).get(key));
      assert.ok(firsts.size < rest.length, "the mesh has no seams to check");
    }
    const positions = [];
    player.eachVertex(index, (position) => positions.push(position.clone()));
    twins.forEach((twin, vertex) => assert.ok(positions[twin].distanceTo(positions[vertex]) <= 1e-6 * positions[twin].length()));
  };
}

judgedShared("the tube takes at most 28 targets and 14 MB", async () => {
  const result = await judge(sharedCase("tube.lua"));
  assert.ok(result.player.json.meshes[0].weights.length <= 28 && result.report.bytes <= 14e6 && result.normalDegrees <= 3);
  return result;
});

judgedShared("the pond takes at most 3 targets", async () => {
  const result = await judge(sharedCase("pond.lua"));
  assert.ok(result.player.json.meshes[0].weights.length <= 3);
  return result;
});

judgedShared("a lattice on the knight's head", async () => {
  const body = `local cage = scene:add_lattice("Cage", { size = { 3, 3, 3 }, min = { -0.6, 1.1, -0.6 }, max = { 0.6, 2.4, 0.6 } })
    for i = 1, 3 do for k = 1, 3 do
      local rest = cage:rest(i, 3, k)
      scene:drive(cage:point(i, 3, k), function(t) return rest + rig.vec3(0.3 * math.sin(7 * t), 0.2 * math.cos(5 * t), 0) end)
    end end
    scene:mesh("Knight_Head"):deform("lattice", { lattice = cage })`;
  const result = await judge(script(body), ["-i", model("characters/Knight.glb")], { each: staysClosed("Knight_Head") });
  assert.ok(result.report.clips.length === 76 && result.report.meshes[0].targets > 0);
  return result;
});

judgedShared("a deformer after the fox's skin", async () => {
  const body = `scene:mesh("fox"):deform("bend", { stage = "after_skin", axis = "+z", toward = "+x", angle = function(t) return 25 * math.sin(4 * t) end })`;
  const result = await judge(script(body), ["-i", model("characters/Fox.glb")], { each: staysClosed("fox") });
  assert.ok(result.report.clips.length === 3 && result.report.meshes[0].targets > 0);
  return result;
});

judgedShared("a mesh keeps its own targets, names and clips under a deformer", async () => {
  const input = model("features/MorphStressTest.gltf");
  const body = `scene:meshes()[1]:deform("twist", { axis = "+x", angle = function(t) return 30 * math.sin(t) end })`;
  const result = await judge(script(body), ["-i", input]);
  const [source, output] = [await Player.open(input), result.player];
  const names = source.json.meshes[0].extras.targetNames;
  assert.deepEqual(output.json.meshes[0].extras.targetNames.slice(0, names.length), names);
  assert.ok(output.json.meshes[0].weights.length > names.length);
  const node = source.json.nodes.findIndex((node) => node.mesh === 0);
  const ownTargets = (player) => player.primitives(node).map((mesh) => mesh.geometry.morphAttributes.position.slice(0, names.length).map((target) => target.array));
  assert.deepEqual(ownTargets(output), ownTargets(source));
  for (const clip of result.report.clips) {
    for (let frame = 0; frame < clip.frames; frame++) {
      const [before, after] = [source, output].map((player) => {
        player.seek(clip.name, frame / clip.fps);
        return player.primitives(node)[0].morphTargetInfluences;
      });
      assert.ok(before.every((weight, target) => Math.abs(weight - after[target]) < 0.005));
    }
  }
  assert.deepEqual(output.json.animations.map((clip) => clip.name), source.json.animations.map((clip) => clip.name));
  return result;
});
