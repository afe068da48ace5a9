"""Builds the tandem's generator by hand, solves it with FLINT, and compares the mean and the time."""

import json
import sys
from fractions import Fraction

from common import prodform, timed
from flint import fmpz_mat


def generator(c):
    """The states, and the transposed generator in fifths, with its first row replaced by a total."""
    states = [(x, phase, y) for x in range(c + 1) for phase in range(1 + (x > 0)) for y in range(c + 1)]
    place = {state: i for i, state in enumerate(states)}
    matrix = fmpz_mat(len(states), len(states))
    for (x, phase, y), i in place.items():
        moves = [((x + 1, phase, y), 20 * c), ((x, phase, y - 1), 20)]
        moves += [((x - 1, 0, y + 1), 10)] if phase else [((x - 1, 0, y + 1), 9), ((x, 1, y), 1)]
        for target, rate in moves:
            if target in place:
                matrix[place[target], i] += rate
                matrix[i, i] -= rate
    for i in range(len(states)):
        matrix[0, i] = 1
    return states, matrix


def main():
    print("| c | States | Equal | FLINT | `solve` | Ratio |", "| --- " * 6 + "|", sep="\n")
    agreed = True
    for c in (15, 31):
        states, matrix = generator(c)
        total = fmpz_mat(len(states), 1, [1] + [0] * (len(states) - 1))
        law, theirs = timed(lambda: matrix.solve(total))
        mean = sum(law[i, 0] * (x + y) for i, (x, _, y) in enumerate(states))
        model = prodform("example blocking-tandem")
        answer, ours = timed(lambda: prodform(f"solve - --exact --json --set c={c}", model))
        equal = Fraction(json.loads(answer)["system"]["customers"]["exact"]) == Fraction(str(mean))
        agreed &= equal
        times = f"{1000 * theirs:,.0f} ms | {1000 * ours:,.0f} ms | {theirs / ours:.0f}×"
        print(f"| {c} | {len(states):,} | {'yes' if equal else 'NO'} | {times} |")
    return 0 if agreed else 1


sys.exit(main())
