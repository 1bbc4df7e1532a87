import assert from "node:assert/strict";
import { Raycaster, Vector3 } from "three";
import { judgedShared, model, script, worldPosition } from "./cases.js";
import { judge } from "./judge.js";
import { Player } from "./player.js";

judgedShared("the knight's feet keep their animated height above uneven ground", async () => {
  const body = `local positions, triangles = {}, {}
    for row = 0, 20 do
      for column = 0, 20 do
        local x, z = column / 10 - 1, row / 10 - 1
        table.insert(positions, { x, 0.3 + 0.1 * x - 0.05 * math.sin(6 * z), z })
        if row > 0 and column > 0 then
          table.insert(triangles, { #positions, #positions - 21, #positions - 22 })
          table.insert(triangles, { #positions, #positions - 22, #positions - 1 })
        end
      end
    end
    local ground = scene:add_mesh("Ground", rig.shape({ positions = positions, triangles = triangles }))
    scene:joint("hips"):constrain("on_top", { mesh = ground, keep_offset = true, offset = -0.04 })
    for _, name in ipairs({ "foot.l", "foot.r" }) do
      local foot, goal = scene:joint(name), scene:add_locator("Goal " .. name)
      scene:drive(goal.position, foot.animated_position)
      goal:constrain("on_top", { mesh = ground, keep_offset = true })
      foot:constrain("two_bone_ik", { target = goal })
    end`;
  const knight = model("characters/Knight.glb");
  const source = await Player.open(knight);
  const [gaps, grounds] = [[], []];
  const each = (moment, player) => {
    source.seek("Walking_A", moment.time);
    for (const name of ["foot.l", "foot.r"]) {
      const animated = worldPosition(source.node(name));
      const [hit] = new Raycaster(animated.clone().setY(9), new Vector3(0, -1, 0)).intersectObject(player.node("Ground"));
      grounds.push(hit.point.y);
      gaps.push(worldPosition(player.node(name)).distanceTo(animated.setY(animated.y + hit.point.y)));
    }
  };
  const result = await judge(script(body), ["-i", knight, "--clip", "Walking_A"], { each });
  assert.deepEqual(result.report.warnings, []);
  assert.equal(gaps.length, 2 * 33);
  assert.ok(Math.max(...grounds) - Math.min(...grounds) > 0.1);
  assert.ok(Math.max(...gaps) <= result.report.tolerance, `a foot is off by ${Math.max(...gaps)}`);
  return result;
});
