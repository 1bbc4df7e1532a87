"""Compares a build with the release: its rigs, its baked files, its JSON fields and its reference.

tests/compat.sh runs this as `stored.py check|record RIGBAKE FOLDER`, where FOLDER holds the release's files.
"""

import json
import math
import re
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import reference

HERE = Path(__file__).resolve().parent
RIGS = HERE / "rigs.jsonl"
FIELDS = HERE / "fields.txt"

# The files in baked/, and the flags that the release baked small.lua with.
BAKED = {
    "portable.glb": [],
    "portable.gltf": [],
    "compressed.glb": ["--engine", "three", "--quantize", "--meshopt"],
}
# The recorded frames, as fractions of a clip. They are uneven, to miss the symmetric poses of a loop.
MOMENTS = (0.3, 0.85)
# To keep the records small, a frame keeps this many values of each sort: node positions, vertices and so on.
VALUES_PER_SORT = 4
# For values that are not lengths, relative to their size. Lengths take the bake's own tolerance.
RELATIVE_TOLERANCE = 1e-3


class Broken(Exception):
    """Something that the release offered no longer works."""


@dataclass
class Build:
    """A rigbake binary, run in the release's folder."""

    binary: Path
    folder: Path

    def attempt(self, *arguments: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run([self.binary, *arguments], cwd=self.folder, capture_output=True, encoding="utf-8")

    def run(self, *arguments: str) -> str:
        result = self.attempt(*arguments)
        if result.returncode != 0:
            raise Broken(f"rigbake {' '.join(arguments)} failed:\n{result.stderr}")
        return result.stdout

    def bake(self, source: str, *flags: str) -> Any:
        """Bakes to out.glb, and returns the report."""
        return json.loads(self.run("bake", source, "-o", "out.glb", "--report", "-", *flags))

    def sample(self, source: str, clip: str, times: list[float]) -> list[Any]:
        moments = [f"--time={time!r}" for time in times]
        lines = self.run("sample", source, "--vertices", "--clip", clip, *moments).splitlines()
        return [json.loads(line) for line in lines]


def values(sample: Any) -> dict[str, list[float]]:
    """Every value of a sample, by a name that starts with its sort."""
    found = {}
    for sort in ("avars", "properties"):
        for name, value in sample[sort].items():
            found[f"{sort} {name}"] = value if isinstance(value, list) else [value]
    for index, node in enumerate(sample["nodes"]):
        for sort in ("world_position", "world_rotation", "world_scale", "weights"):
            if sort in node:
                found[f"{sort} {index}"] = node[sort]
        for vertex, position in enumerate(node.get("positions", [])):
            found[f"positions {index}.{vertex}"] = position
    return found


def chosen_values(sample: Any, first: Any, turn: int) -> dict[str, list[float]]:
    """A few values of each sort, evenly spread over those that have moved. Each turn picks different ones."""
    now, start = values(sample), values(first)
    chosen = {}
    for sort in sorted({name.split()[0] for name in now}):
        names = [name for name in now if name.split()[0] == sort]
        names = [name for name in names if math.dist(now[name], start[name]) > 1e-6] or names[:1]
        stride = math.ceil(len(names) / VALUES_PER_SORT)
        for name in names[turn * stride // len(MOMENTS) :: stride]:
            chosen[name] = now[name]
    return chosen


def layout_values(sample: Any) -> dict[str, list[float]]:
    """Each node's position and each mesh's first vertex, so that what never moves is checked too."""
    wanted = re.compile(r"world_position \d+|positions \d+\.0")
    return {name: value for name, value in values(sample).items() if wanted.fullmatch(name)}


def record_rig(build: Build, source: str) -> Any:
    is_strict = build.attempt("bake", source, "--dry-run", "--strict").returncode == 0
    report = build.bake(source)
    clips: dict[str, list[Any]] = {}
    for clip in report["clips"]:
        times = [min(round(at * (clip["frames"] - 1)) / clip["fps"], clip["duration"]) for at in MOMENTS]
        first, *samples = build.sample(source, clip["name"], [0.0, *times])
        chosen = [chosen_values(sample, first, turn) for turn, sample in enumerate(samples)]
        if not clips:
            chosen[0] |= layout_values(samples[0])
        clips[clip["name"]] = [
            {"time": time, "values": {name: [round(number, 6) for number in value] for name, value in kept.items()}}
            for time, kept in zip(times, chosen, strict=True)
        ]
    return {"source": source, "strict": is_strict, "tolerance": report["tolerance"], "clips": clips}


def is_near(name: str, found: list[float], expected: list[float], tolerance: float) -> bool:
    if len(found) != len(expected):
        return False
    sort, distance = name.split()[0], math.dist(found, expected)
    if sort in ("world_position", "positions"):
        return distance <= tolerance
    if sort == "world_rotation":
        # A quaternion and its negative are one rotation.
        distance = min(distance, math.dist(found, [-number for number in expected]))
    return distance <= RELATIVE_TOLERANCE * max(1.0, math.hypot(*expected))


def compare_samples(build: Build, source: str, rig: Any) -> None:
    for clip, moments in rig["clips"].items():
        samples = build.sample(source, clip, [moment["time"] for moment in moments])
        for moment, sample in zip(moments, samples, strict=True):
            found = values(sample)
            for name, expected in moment["values"].items():
                if not is_near(name, found.get(name, []), expected, rig["tolerance"]):
                    where = f"{source}, clip {clip} at {moment['time']:.3f} s"
                    raise Broken(f"{where}: {name} is {found.get(name)}, and was {expected}")


def check_rig(build: Build, rig: Any) -> None:
    source = rig["source"]
    report = build.bake(source, *(["--strict"] if rig["strict"] else []))
    clips = [clip["name"] for clip in report["clips"]]
    if clips != list(rig["clips"]):
        raise Broken(f"its clips are {clips}, and were {list(rig['clips'])}")
    compare_samples(build, source, rig)
    if not source.endswith(".lua"):
        build.run("inspect", source)
        compare_samples(build, "out.glb", rig)


def field_paths(value: Any, path: str) -> Iterator[str]:
    """The path and type of each field. Nulls are left untyped, and names that a script chose are left out."""
    if isinstance(value, dict):
        for key, member in value.items():
            yield f"{path}.{key}"
            if key not in ("avars", "properties"):
                yield from field_paths(member, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            yield from field_paths(item, f"{path}[]")
    elif value is not None:
        yield f"{path}: " + {bool: "boolean", str: "string"}.get(type(value), "number")


def fields(build: Build) -> set[str]:
    """The fields of reports and samples, from runs that between them fill in the optional ones."""
    small = (build.folder / "small.lua").read_text(encoding="utf-8")
    variants = {
        "warned.lua": 'print(undefined) scene:add_clip("Loop", { base = clip, loop = true })',
        "skinned.lua": 'local free = scene:add_mesh("Free", tube.shape) free:deform("twist", { angle = twist }) '
        'free:bake_as("skin", { joints = 2 })',
    }
    found = set()
    for name, addition in variants.items():
        (build.folder / name).write_text(small.replace("return scene", f"{addition} return scene"), encoding="utf-8")
        found |= set(field_paths(build.bake(name), "report"))
    (build.folder / "load.lua").write_text('local unused = undefined return require("rigbake").load()')
    batch = build.attempt("bake", "load.lua", "-i", "baked/portable.glb", "-i", "absent.glb", "--report", "-")
    found |= set(field_paths(json.loads(batch.stdout), "batch"))
    return found | set(field_paths(build.sample("baked/portable.glb", "Move", [0.5])[0], "sample"))


def check_fields(build: Build) -> None:
    if missing := set(FIELDS.read_text(encoding="utf-8").splitlines()) - fields(build):
        raise Broken("these are gone: " + ", ".join(sorted(missing)))


def check_reference(build: Build) -> None:
    build.run("reference", "today")
    has_viewer = re.search(r"^ +view ", build.run("--help"), re.MULTILINE) is not None
    if not has_viewer:
        print("note: this build has no viewer, so `view` and `render` are not checked")
    skipped = () if has_viewer else ("view", "render")
    if breaks := list(reference.breaks(build.folder / "docs/reference", build.folder / "today", skipped)):
        raise Broken("\n".join(breaks))


def record(build: Build) -> None:
    for name, flags in BAKED.items():
        build.run("bake", "small.lua", "-o", str(HERE / "baked" / name), *flags)
    shutil.copytree(HERE / "baked", build.folder / "baked")
    # The other Lua files in assets/ are modules.
    sources = [f"scripts/{path.name}" for path in sorted((build.folder / "scripts").glob("*.lua"))]
    sources += ["assets/character.lua", "assets/character.glb", *(f"baked/{name}" for name in BAKED)]
    lines = [json.dumps(record_rig(build, source), separators=(",", ":")) for source in sources]
    RIGS.write_text("\n".join(lines) + "\n", encoding="utf-8")
    FIELDS.write_text("\n".join(sorted(fields(build))) + "\n", encoding="utf-8")


def check(build: Build) -> bool:
    shutil.copytree(HERE / "baked", build.folder / "baked")
    rigs = [json.loads(line) for line in RIGS.read_text(encoding="utf-8").splitlines()]
    checks: dict[str, Callable[[], None]] = {rig["source"]: partial(check_rig, build, rig) for rig in rigs}
    checks["JSON fields"] = partial(check_fields, build)
    checks["the reference"] = partial(check_reference, build)
    failures = 0
    for name, run in checks.items():
        try:
            run()
        except Broken as problem:
            failures += 1
            print(f"FAILED {name}: {problem}")
    print(f"compat: {len(checks) - failures} passed, {failures} failed")
    return failures == 0


def main() -> None:
    mode, binary, folder = sys.argv[1:]
    build = Build(Path(binary), Path(folder))
    shutil.copy(HERE / "small.lua", build.folder)
    if mode == "record":
        record(build)
    elif not check(build):
        sys.exit(1)


if __name__ == "__main__":
    main()
