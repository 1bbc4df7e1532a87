"""Times Rigbake and its peers as whole processes, and prints a Markdown table. See docs/benchmarks.md."""

import argparse
import os
import sys
import tempfile
from pathlib import Path

import table
from bench import PROJECT, Bench, Row
from workloads import drag, idle, keys, knight, live, mush, pond, retarget, scale, size, skin, smooth, tube, twins

WORKLOADS = {
    "knight": knight.run,
    "tube": tube.run,
    "mush": mush.run,
    "idle": idle.run,
    "keys": keys.run,
    "size": size.run,
    "skin": skin.run,
    "pond": pond.run,
    "smooth": smooth.run,
    "retarget": retarget.run,
    "scale": scale.run,
    "live": live.run,
    "drag": drag.run,
    "twins": twins.run,
}
# These need nothing from outside the project.
SELF_CONTAINED = ["twins", "scale", "smooth"]


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rigbake", required=True, type=Path, metavar="BIN", help="a release build")
    parser.add_argument("--shared", type=Path, metavar="DIR", help="the folder of cases, models and motion")
    parser.add_argument("--only", action="append", choices=WORKLOADS, help="one workload; repeat it for more")
    parser.add_argument("--runs", type=int, default=3, metavar="N", help="runs for each median (default: 3)")
    parser.add_argument("--no-judge", action="store_true", help="skips the validator and three.js")
    args = parser.parse_args()
    if args.runs < 1:
        parser.error("--runs must be at least 1")
    if not args.rigbake.is_file():
        parser.error(f"{args.rigbake} is not a file; run `cargo build --release`")
    if args.shared is None:
        args.only, args.shared = args.only or SELF_CONTAINED, PROJECT
        if not set(args.only) <= set(SELF_CONTAINED):
            parser.error(f"without --shared, the workloads are {', '.join(SELF_CONTAINED)}")
    if not args.shared.is_dir():
        parser.error(f"{args.shared} is not a folder")
    return args


def main() -> int:
    args = arguments()
    os.environ["RIGBAKE"] = str(args.rigbake.resolve())
    os.environ["PATH"] = f"{PROJECT / 'benches/node_modules/.bin'}{os.pathsep}{os.environ['PATH']}"
    with tempfile.TemporaryDirectory(prefix="rigbake-bench-") as scratch:
        bench = Bench(args.rigbake.resolve(), args.shared.resolve(), Path(scratch), args.runs)
        for name in args.only or WORKLOADS:
            bench.workload = name
            try:
                WORKLOADS[name](bench)
            except Exception as error:
                print(f"{name} failed: {error}", file=sys.stderr)
                bench.add(Row("failed", failure=f"{type(error).__name__}: {error}"))
        if not args.no_judge:
            bench.judge()
    print(table.markdown(bench))
    return int(any(row.failure for row in bench.rows))


if __name__ == "__main__":
    sys.exit(main())
