import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { judged } from "./cases.js";
import { judge, project } from "./judge.js";

for (const name of readdirSync(join(project, "scripts")).filter((name) => name.endsWith(".lua"))) {
  judged(`the example ${name}`, async () => {
    const result = await judge(join(project, "scripts", name));
    assert.deepEqual(result.report.warnings, []);
    return result;
  });
}
