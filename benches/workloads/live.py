"""From a save under `rigbake watch` to the new pose and the new file, debounce included."""

import json
import os
import select
import signal
import statistics
import subprocess
import time
from pathlib import Path

from bench import Bench, Row, replace_once
from process import Command, Cost, Failure, reap

PATIENCE_SECONDS = 30
# The clip drives this function, so its first call is the first pose of the saved script.
PROBE = """
local is_announced = false
clip:drive(scene:node("b_Tail01_012").euler.z, function(t)
  if not is_announced then
    is_announced = true
    print("posed {save}.")
  end
  return {save} * t
end)
return scene
"""


def save(script: Path, source: str, number: int) -> float:
    """Saves by rename, as editors do, a script whose motion differs from the last. Gives the moment."""
    draft = script.parent.parent / "draft.lua"
    draft.write_text(replace_once(source, "return scene", PROBE.format(save=number)))
    moment = time.perf_counter()
    draft.replace(script)
    return moment


def version(path: Path) -> int | None:
    return path.stat().st_mtime_ns if path.exists() else None


def await_bake(pipe: int, number: int, output: Path, old: int | None) -> tuple[float, float]:
    """The moments of the new pose and the new file, to a millisecond."""
    deadline, log = time.perf_counter() + PATIENCE_SECONDS, b""
    posed = written = None
    while posed is None or written is None:
        has_ended = False
        if select.select([pipe], [], [], 0.001)[0]:
            text = os.read(pipe, 1 << 16)
            log, has_ended = log + text, not text
        now = time.perf_counter()
        if has_ended or now > deadline:
            raise Failure(f"save {number} gave no new pose and file: {log.decode(errors='replace')}")
        if posed is None and f"posed {number}.".encode() in log:
            posed = now
        if written is None and version(output) != old:
            written = now
    return posed, written


def run(bench: Bench) -> None:
    script, output = bench.scratch / "live/fox_glance.lua", bench.scratch / "live.glb"
    script.parent.mkdir(exist_ok=True)
    output.unlink(missing_ok=True)
    model = json.dumps(str(bench.model("Fox")), ensure_ascii=False)
    source = replace_once(bench.case("fox_glance").read_text(), '"../models/characters/Fox.glb"', model)
    save(script, source, 0)

    command: Command = [bench.rigbake, "watch", script, "-o", output]
    to_pose, to_file = [], []
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as watcher:
        assert watcher.stdout
        try:
            await_bake(watcher.stdout.fileno(), 0, output, None)
            for number in range(1, bench.runs + 1):
                # Lets the watcher go idle, as it would between a person's saves.
                time.sleep(0.3)
                old = version(output)
                saved = save(script, source, number)
                posed, written = await_bake(watcher.stdout.fileno(), number, output, old)
                to_pose.append(posed - saved)
                to_file.append(written - saved)
        finally:
            # Popen.terminate may reap the child, which would lose its peak.
            os.kill(watcher.pid, signal.SIGTERM)
            peak = reap(watcher)

    pose = bench.add(Row("save to new pose", cost=Cost(statistics.median(to_pose), peak)))
    file = bench.add(Row("save to new file", cost=Cost(statistics.median(to_file), peak)))
    file.output_bytes, file.to_judge, file.verdict = output.stat().st_size, [script], "not run"
    for row in (pose, file):
        row.at_most(1000 * row.cost.seconds, 100, " ms")
