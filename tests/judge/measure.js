// Plays a bake in an engine, and measures it against the exact rig.
import { distance, normalDegrees } from "./gaps.js";
import { atRate } from "./moments.js";
import { loadEngine } from "./players/index.js";
import { shade } from "./players/shader.js";

// Keys cannot make a jump take no time, so this many seconds on each side of one do not count.
const JUMP = 1e-3;
const JUMP_STEPS = 8;
// Each look for jumps runs the script again, so several suspects share one.
const SUSPECTS_AT_ONCE = 12;

const arm = (report) => report.diagonal / 10;

function played(player, { index, name, positions, stride, total }) {
  const matrix = player.matrix(index);
  if (!matrix) throw new Error(`the engine has no node ${name}`);
  if (!positions) return { matrix };
  const parts = player.parts(index);
  const mesh = shade(parts, stride);
  if (mesh.total !== total) throw new Error(`${name} has ${mesh.total} vertices in the engine, and ${total} in the rig`);
  return { ...mesh, isMorphed: parts.some((part) => part.targets.length > 0) };
}

/** One finding for each node at each moment. */
async function play(player, subject, report, moments) {
  const poses = await subject.poses(moments);
  const findings = [];
  for (const [place, moment] of moments.entries()) {
    // Key times are single precision, and one may have been rounded up past its frame.
    await player.seek(moment.index, Math.max(moment.time, Math.fround(moment.time)));
    for (const [slot, exact] of poses[place].entries()) {
      const shown = played(player, exact);
      const multiple = distance(exact, shown, arm(report)) / report.tolerance;
      findings.push({ moment, slot, name: exact.name, multiple, degrees: normalDegrees(exact, shown), isMorphed: shown.isMorphed });
    }
  }
  return findings;
}

function timesAround({ clip, time }) {
  return Array.from({ length: JUMP_STEPS + 1 }, (_, step) => ({ clip, time: Math.max(0, time + JUMP * ((2 * step) / JUMP_STEPS - 1)) }));
}

/** Whether the rig itself jumps near a finding: one short step is far longer than is usual there, as it is not in fast motion. */
async function isAtJump(subject, report, { moment, slot }) {
  if (moment.isFrame) return false;
  const path = (await subject.poses(timesAround(moment))).map((nodes) => nodes[slot]);
  const steps = path.slice(1).map((node, step) => distance(path[step], node, arm(report))).sort((a, b) => a - b);
  return steps.at(-1) > report.tolerance + 4 * steps[JUMP_STEPS / 2];
}

/** The findings, worst first, without the leading ones that a jump excuses. */
async function withoutJumps(subject, report, findings) {
  const sorted = findings.toSorted((a, b) => b.multiple - a.multiple);
  const isSuspect = ({ moment, multiple }) => multiple > 1 && !moment.isFrame;
  let excused = 0;
  while (excused < sorted.length && isSuspect(sorted[excused]) && (await isAtJump(subject, report, sorted[excused]))) {
    if (excused++ % SUSPECTS_AT_ONCE > 0) continue;
    const next = sorted.slice(excused, excused + SUSPECTS_AT_ONCE).filter(isSuspect);
    await subject.poses(next.flatMap(({ moment }) => timesAround(moment)));
  }
  return sorted.slice(excused);
}

/**
 * The worst distance as a `multiple` of the tolerance and `where` it was, the worst normal in `degrees` and that of
 * meshes with targets in `morphedDegrees`, and the `errors` that the engine logged. `schedule` is from moments.js.
 */
export async function measure(engine, subject, { flags = [], schedule = atRate() } = {}) {
  const { output, report } = await subject.bake(flags);
  if (report.clips.length === 0) throw new Error("the output has no clip");
  const [first] = await subject.poses([{ clip: report.clips[0].name, time: 0 }]);
  const moments = schedule(report, first.reduce((sum, node) => sum + (node.total ?? 0), 0));
  const player = await (await loadEngine(engine)).open(output, report);
  const all = await play(player, subject, report, moments).finally(() => player.close?.());
  const findings = await withoutJumps(subject, report, all);
  const [worst] = findings;
  const worstDegrees = (list) => list.reduce((most, { degrees }) => Math.max(most, degrees), 0);
  return {
    report,
    multiple: worst?.multiple ?? 0,
    where: worst ? `${worst.name} in ${worst.moment.clip} at ${worst.moment.time.toFixed(4)} s` : "nothing played",
    degrees: worstDegrees(findings),
    morphedDegrees: worstDegrees(findings.filter((finding) => finding.isMorphed)),
    errors: [...new Set(player.errors)],
  };
}

export function describe({ multiple, where, degrees, morphedDegrees, errors }) {
  const logged = errors.map((error) => `; logged ${error}`).join("");
  return `${multiple.toFixed(2)}× the tolerance (${where}), normals ${degrees.toFixed(1)}°, morphed ${morphedDegrees.toFixed(1)}°${logged}`;
}
