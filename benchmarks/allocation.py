"""Fyffe's subsystems, with mixing. `python -m benchmarks.allocation TOOL WEIGHT` times one tool, and prints JSON.

Each tool builds the model and proves its optimum within a cost of 130 and the given weight. It first does so within
a smaller weight, so that what it imports or compiles on first use is not timed.
"""

import json
import sys
import time
from itertools import pairwise

from benchmarks.designs import FYFFE, FYFFE_MOST_COPIES, design_fyffe

COST = 130
WARM_UP_WEIGHT = 100


def allocate_rbd(weight: int) -> dict[str, object]:
    from rbd import Diagram, allocate

    start = time.perf_counter()
    best = allocate(Diagram(**design_fyffe()), {"cost": COST, "weight": weight}, mix=True)
    return {"seconds": time.perf_counter() - start, "answer": [best.value if best.optimal else 0]}


def allocate_repyability(weight: int) -> dict[str, object]:
    from repyability import ComponentOption, NonRepairableRBD
    from surpyval import FixedEventProbability

    start = time.perf_counter()
    options = {
        f"S{number}": [
            ComponentOption(key, works, {"cost": cost, "weight": own_weight})
            for key, (works, cost, own_weight) in enumerate(subsystem)
        ]
        for number, subsystem in enumerate(FYFFE)
    }
    blocks = {name: FixedEventProbability.from_params(0.1) for name in options}
    system = NonRepairableRBD(list(pairwise(["source", *options, "sink"])), blocks)
    best = system.allocate_redundancy(options, budget={"cost": COST, "weight": weight}, max_units=FYFFE_MOST_COPIES)
    return {"seconds": time.perf_counter() - start, "answer": [best.reliability]}


if __name__ == "__main__":
    solve = {"rbd": allocate_rbd, "RePyability": allocate_repyability}[sys.argv[1]]
    solve(WARM_UP_WEIGHT)
    print(json.dumps(solve(int(sys.argv[2]))))
