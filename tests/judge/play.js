// Bakes scripts, plays them in an engine, and prints a line for each. It sets no limit: it fails only if one cannot play.
//
//   node tests/judge/play.js ENGINE[,ENGINE...] [--hz N | --across-clips] SCRIPT... [-- flags of `rigbake bake`]
import { relative } from "node:path";
import { parseArgs } from "node:util";
import { describe, measure } from "./measure.js";
import { acrossClips, atRate } from "./moments.js";
import { ENGINES, closeEngines } from "./players/index.js";
import { Subject } from "./subject.js";

const args = process.argv.slice(2);
const flags = args.includes("--") ? args.splice(args.indexOf("--")).slice(1) : [];
const options = { hz: { type: "string" }, "across-clips": { type: "boolean" } };
const { values, positionals: [names = "", ...scripts] } = parseArgs({ args, options, allowPositionals: true });
const engines = names.split(",");
const hz = values.hz === undefined ? undefined : Number(values.hz);
if (scripts.length === 0 || !engines.every((engine) => ENGINES.includes(engine)) || !(hz === undefined || (hz > 0 && hz < Infinity))) {
  console.error(`usage: play.js ENGINE[,ENGINE...] [--hz N | --across-clips] SCRIPT... [-- BAKE FLAGS]\nengines: ${ENGINES.join(", ")}`);
  process.exit(2);
}

const schedule = values["across-clips"] ? acrossClips : atRate(hz);
for (const script of scripts) {
  const subject = new Subject(script, flags);
  for (const engine of engines) {
    const line = await measure(engine, subject, { schedule }).then(describe, (error) => {
      process.exitCode = 1;
      return `FAILED: ${error.message.trim().replace(/\s+/g, " ")}`;
    });
    console.log(relative(".", script).padEnd(36), engine.padEnd(10), line);
  }
}
await closeEngines();
