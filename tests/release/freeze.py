"""Store what a release makes of the inputs in its folder, and list the names that it offers.

Run it once, with that release installed: `python tests/release/freeze.py tests/release/VERSION`.
It uses only the public interface, so the tests list today's names with the same functions.
"""

import inspect
import io
import json
import os
import re
import sys
from contextlib import redirect_stdout
from pathlib import Path

import pandas as pd

import invsim

PLANNING = {
    "lead-times": "lead-times data/shipments.csv --ordered ordered --received received "
    "--id shipment --period month --out lead-times",
    "plan": "plan data/history.csv --lead-time lead-times/lead_times.csv --holding-cost 1 "
    "--shortage-cost 19 --moq 50 --config-for 0001 --out plan",
}
RUNS = [
    "run configs/all.yaml",
    "run configs/lost.yaml --format latex,markdown,xlsx,pdf,svg",
    "report",
]
# Each of these cases makes every table of its model.
CASES = {
    "constrained_orders": {
        "mean": 5, "sd": 2, "constraint": "moq", "moq": 6, "order_up_to": 12,
        "method": "convolution",
    },
    "integer_demand": {"arrival_rate": 1, "method": "simulation", "periods": 5000},
    "lost_sales": {"mean": 100, "sd": 30},
    "lot_sizing": {"means": [5, 9], "holding_cost": 1, "shortage_cost": 4},
    "optimal_ordering": {"mean": 2, "holding_cost": 1, "shortage_cost": 4, "lost_sales": True},
    "order_crossover": {"mean": 5, "sd": 1, "lead_time": {1: 0.5, 3: 0.5}},
    "simulation": {"mean": 10, "sd": 2, "periods": 5000},
    "supply_chain": {"stages": 2, "mean": 10, "sd": 2, "periods": 5000, "holding_cost": 1},
}  # fmt: skip
WRITTEN = [
    "lead-times/lead_times.csv",
    "lead-times/skipped.csv",
    "lead-times/summary.csv",
    "plan/plan.csv",
    "plan/replay.csv",
    "results/fidelity.csv",
]


def command(line):
    """What a command prints. It must succeed."""
    with redirect_stdout(io.StringIO()) as printed:
        try:
            invsim.main(line.split())
        except SystemExit as stop:
            assert not stop.code, line
    return printed.getvalue()


def flags():
    names = re.findall(r"^  ([a-z-]+)  ", command("--help").partition("Commands:")[2], re.M)
    for name in ["", *names]:
        owner, options = f"invsim {name}".strip(), command(f"{name} --help").partition("Options:")
        for usage in re.findall(r"^  (-.*?)(?:  |$)", options[2], re.M):
            spellings = re.findall(r"(?<!\S)--?[a-z][a-z-]*", usage)
            yield from ((owner, spelling) for spelling in spellings)
            for choices in re.findall(r"\[(.*\|.*)\]", usage):
                yield from ((owner, f"{spellings[-1]}={choice}") for choice in choices.split("|"))


def arguments():
    """Each keyword, and the position of each argument that can be given without one."""
    for name in invsim.__all__:
        if inspect.isfunction(function := getattr(invsim, name)):
            for position, given in enumerate(inspect.signature(function).parameters.values()):
                if given.kind in (given.POSITIONAL_OR_KEYWORD, given.KEYWORD_ONLY):
                    yield name, given.name
                if given.kind is given.POSITIONAL_OR_KEYWORD:
                    yield name, f"{given.name} at {position}"


def config_keys():
    """Each key by its place in a config, and each word that it takes."""
    schema = json.loads(command("schema"))

    def walk(node, place, entered):
        if not isinstance(node, dict):
            return
        if (reference := node.get("$ref")) and reference not in entered:
            yield from walk(
                schema["$defs"][reference.rpartition("/")[2]], place, {*entered, reference}
            )
        for key, inner in node.get("properties", {}).items():
            yield ".".join(place) or "config", key
            yield from walk(inner, (*place, key), entered)
        for word in node.get("enum", [node["const"]] if "const" in node else []):
            yield ".".join(place[:-1]) or "config", f"{place[-1]}={word}"
        alternatives = [inner for key in ("anyOf", "oneOf") for inner in node.get(key, [])]
        for inner in (*alternatives, node.get("items"), node.get("additionalProperties")):
            yield from walk(inner, place, entered)

    return walk(schema, (), set())


def model_columns():
    for model, case in CASES.items():
        result = getattr(invsim, model)(**case)
        for table in result.tables:
            yield from ((f"{model}.{table}", column) for column in result.table(table))


def file_columns():
    """Of the files that the commands above have written into the current folder."""
    for path in map(Path, WRITTEN):
        yield from ((path.name, column) for column in pd.read_csv(path))
    record = json.loads(Path("results/lost.run.json").read_bytes())
    yield from (("run.json", key) for key in record)
    yield from (("run.json versions", key) for key in record["versions"])


KINDS = {
    "flag": flags,
    "argument": arguments,
    "config key": config_keys,
    "model column": model_columns,
    "file column": file_columns,
}


def freeze():
    for line in (*PLANNING.values(), *RUNS):
        command(line)
    Path("plan/plan.png").unlink()  # It would be a third of the folder's size.
    for path in Path("results").rglob("*.run.json"):
        record = json.loads(path.read_bytes())
        record["path"] = Path(record["path"]).relative_to(Path.cwd()).as_posix()
        path.write_text(json.dumps(record) + "\n")
    rows = dict.fromkeys((kind, *pair) for kind, pairs in KINDS.items() for pair in pairs())
    names = pd.DataFrame(list(rows), columns=["kind", "owner", "name"])
    names.to_csv("interface.csv", index=False)


if __name__ == "__main__":
    os.chdir(sys.argv[1])
    freeze()
