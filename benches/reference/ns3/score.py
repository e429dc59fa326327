#!/usr/bin/env python3
"""Scores a solver against packet-level results.

    score.py FOLDER [--only PREFIX,...] [--cases] -- COMMAND... {}

COMMAND solves the scenario `{}` and prints the JSON result. A flow's error is
|ln(predicted / simulated)|, a case's error is the mean over its flow entries, and a family's is the
mean over its cases. Rates below 0.5% of the slowest link count as that floor, so that a starved
flow does not dominate.
"""

import argparse
import json
import math
import subprocess
import sys
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from statistics import mean

from simulate import RATE, Json, quantity

Errors = dict[str, float] | None  # by the result's key; None if the solver gave no answer


def log_error(predicted: float, simulated: float, floor: float) -> float:
    return abs(math.log(max(predicted, floor) / max(simulated, floor)))


def score_case(path: Path, command: list[str]) -> Errors:
    """The errors of one scenario, or None if the solver gave no answer."""
    run = subprocess.run(
        [word.replace("{}", str(path)) for word in command],
        capture_output=True,
        text=True,
        check=False,
    )
    return compare(path, json.loads(run.stdout)) if run.returncode == 0 else None


def compare(path: Path, result: Json) -> Errors:
    """The errors of a `result` against the one that is stored beside the scenario at `path`."""
    predicted = {flow["name"]: flow for flow in result["flows"]}
    simulated = json.loads(path.with_suffix(".ns3.json").read_text())["flows"]
    links = json.loads(path.read_text())["links"]
    floor = 0.005 * min(quantity(link["rate"], RATE) for link in links)
    errors = {}
    for key, least in (("throughput_bps", floor), ("rtt_s", 1e-6), ("loss", 1e-3)):
        values = [
            log_error(predicted[flow["name"]][key], flow[key], least)
            for flow in simulated
            if flow.get(key) is not None and predicted[flow["name"]].get(key) is not None
        ]
        if values:
            errors[key] = mean(values)
    return errors


def scenarios(folder: Path) -> list[Path]:
    return [path for path in sorted(folder.glob("*.json")) if not path.name.endswith(".ns3.json")]


def score(folder: str, command: list[str], only: Sequence[str] = ()) -> dict[str, Errors]:
    """Maps each case's name to its errors."""
    paths = [path for path in scenarios(Path(folder)) if path.name.startswith(tuple(only) or "")]
    return {path.stem: score_case(path, command) for path in paths}


def average(cases: list[Errors], key: str) -> float:
    values = [errors[key] for errors in cases if errors and key in errors]
    return mean(values) if values else math.nan


def row(label: str, cases: list[Errors]) -> str:
    solved = sum(errors is not None for errors in cases)
    return (
        f"{label:24} solved {solved:3}/{len(cases):<3}"
        f" throughput {average(cases, 'throughput_bps'):.3f}"
        f"  rtt {average(cases, 'rtt_s'):.3f}  loss {average(cases, 'loss'):.3f}"
    )


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folder")
    parser.add_argument("--only", default="", help="name prefixes, separated by commas")
    parser.add_argument("--cases", action="store_true", help="print a row for each case too")
    parser.add_argument("command", nargs="+")
    args = parser.parse_args()
    results = score(args.folder, args.command, [p for p in args.only.split(",") if p])
    families: dict[str, list[Errors]] = defaultdict(list)
    for name, errors in results.items():
        families[name.split("-")[0]].append(errors)
        if args.cases:
            print(row(name, [errors]))
    for family, cases in families.items():
        print(row(family, cases))
    print(row("all", list(results.values())))
    return 0 if results and None not in results.values() else 1


if __name__ == "__main__":
    sys.exit(main())
