"""Exports models, solves them with Storm in exact arithmetic, and compares the fractions."""

import json

import sys
import tempfile

from fractions import Fraction
from pathlib import Path

import stormpy
from common import prodform, timed

AWKWARD = """
kind = "cluster"
servers = { module = "123456789012345678901/98765432109876543210", init = 0.00003 }
classes.ctmc = { servers = ["module", "init"], jobs = 2, route = { "é\\n" = 0.25, ctmc = 0.75 } }
classes."é\\n" = { servers = ["init"], route = { ctmc = 1 } }
"""
ONE_SERVER = 'kind = "cluster"\nservers.s = 2\nclasses.c = { servers = ["s"], arrival = 1 }'


def storm(model, rewards):
    """The number of states, and the long-run mean of each reward."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.sm")
        path.write_text(prodform("export - --format prism", model))
        program = stormpy.parse_prism_program(path, prism_compatibility=True)
    queries = stormpy.parse_properties(";".join(f'R{{"{name}"}}=? [ S ]' for name in rewards), program)
    chain = stormpy.build_model[stormpy.Rational](program, queries)
    results = (stormpy.model_checking(chain, query).get_value(chain.initial_states[0]) for query in queries)
    return chain.nr_states, [Fraction(str(result)) for result in results]


def fractions(answer):
    """prodform's exact values, by the name of their reward."""
    if answer["kind"] == "rigid":
        return {"max_throughput": Fraction(answer["system"]["max_throughput"]["exact"])}
    if answer["kind"] == "chain":
        means = {f"mean_{name}": value for name, value in answer["system"].items() if name != "states"}
        rates = {f"throughput_{name}": value["throughput"] for name, value in answer["transitions"].items()}
        return {name: Fraction(value["exact"]) for name, value in (means | rates).items()}
    safe = lambda name: "".join(c if c.isascii() and c.isalnum() else "_" for c in name)
    return {
        f"{metric}_{safe(name)}": Fraction(metrics[metric]["exact"])
        for name, metrics in answer["classes"].items()
        for metric in ("mean_jobs", "throughput", "active")
    }


def main():
    example = lambda name: prodform(f"example {name}")
    closed = lambda jobs: example("closed-queue").replace("jobs = 3", f"jobs = {jobs}")
    erlang = '{ law = "erlang", phases = 2, mean = 1 }'
    bursty = '{ law = "hyperexponential", probabilities = ["1/6", "5/6"], means = [5, 0.2] }'
    # A name, the model, and how many of its rewards to compare.
    cases = [
        ("closed-queue, 3 jobs", closed(3), None),
        ("closed-queue, 5 jobs", closed(5), 1),
        ("closed-queue, 6 jobs", closed(6), 1),
        ("closed-network", example("closed-network"), None),
        ("keywords as names, long rates", AWKWARD, None),
        ("rigid jobs with very long rates", Path("verify/faults/prism-long-rates.toml").read_text(), None),
        ("swap-tandem", example("swap-tandem"), None),
        ("closed-cycle", example("closed-cycle"), None),
        ("loss-network", example("loss-network"), None),
        ("blocking-tandem, c = 5", example("blocking-tandem"), None),
        ("blocking-tandem, c = 15", example("blocking-tandem").replace("c = 5", "c = 15"), 1),
        ("rigid-erlang", example("rigid-erlang"), None),
        ("the same, hyperexponential", example("rigid-erlang").replace(erlang, bursty), None),
        ("rigid-map", example("rigid-map"), None),
        ("the same, Erlang-2", example("rigid-map").replace("service = 1", f"service = {erlang}"), None),
    ]
    table = ["| Model | States | Fractions | Equal | Storm | `solve` | Ratio |", "| --- " * 7 + "|"]
    agreed = True
    for name, model, count in cases:
        answer, solving = timed(lambda: prodform("solve - --exact --json", model))
        ours = dict(list(fractions(json.loads(answer)).items())[:count])
        (states, theirs), storming = timed(lambda: storm(model, ours))
        equal = theirs == list(ours.values())
        agreed &= equal
        times = " | ".join(f"{1000 * seconds:,.0f} ms" for seconds in (storming, solving))
        table.append(f"| {name} | {states} | {len(ours)} | {'yes' if equal else 'NO'} | {times} | {storming / solving:,.0f}× |")

    # A capped open chain has no counterpart in `solve`, so it is held against M/M/1/5.
    capped = storm(ONE_SERVER, ["empty"])[1] == [1 / sum(Fraction(1, 2**n) for n in range(6))]
    print("", *table, sep="\n")
    print(f"\nThe capped open chain {'agrees' if capped else 'DISAGREES'} with M/M/1/5.")
    return 0 if agreed and capped else 1


sys.exit(main())
