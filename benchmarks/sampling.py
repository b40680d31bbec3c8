"""Samples of doubtful failure rates. `python -m benchmarks.sampling TOOL` times one tool, and prints JSON.

The model is a grid of 100 blocks, which share 50 lognormal rates in pairs. Each tool builds it and takes 10,000 samples
of its unreliability from a Sobol' sequence. rbd's time includes each parameter's own range. A small run comes first,
so that what a tool imports or compiles on first use is not timed.
"""

import json
import math
import sys
import time

from scipy import stats

from benchmarks.cases import case_named
from benchmarks.commands import ERROR_FACTOR, SAMPLED, share_rates, with_doubtful_rates

SAMPLES = 10_000
WARM_UP_SAMPLES = 128


def sample_rbd(samples: int) -> dict[str, object]:
    from rbd import Diagram, sensitivity

    model = with_doubtful_rates()
    start = time.process_time()
    diagram = Diagram(model["blocks"], model["edges"], parameters=model["parameters"])
    result = sensitivity(diagram, time=model["times"][0], samples=samples)
    return {"seconds": time.process_time() - start, "answer": [result.mean, *result.percentiles.values()]}


def sample_repyability(samples: int) -> dict[str, object]:
    from repyability import NonRepairableRBD
    from surpyval import Exponential

    case, sigma = case_named(SAMPLED, 0), math.log(ERROR_FACTOR) / stats.norm.ppf(0.95)
    medians = share_rates(case)
    start = time.process_time()
    models = {node: Exponential.from_params([median]) for pair, median in medians.items() for node in pair}
    doubts = {pair: {"failure_rate": stats.lognorm(sigma, scale=median)} for pair, median in medians.items()}
    system = NonRepairableRBD(case.edges, models)
    result = system.sf_uncertainty(case.time, doubts, n_draws=samples, seed=0, sampling="sobol")
    works = [result.mean, *map(result.percentile, (95, 50, 5))]
    return {"seconds": time.process_time() - start, "answer": [1 - float(value) for value in works]}


if __name__ == "__main__":
    sample = {"rbd": sample_rbd, "RePyability": sample_repyability}[sys.argv[1]]
    sample(WARM_UP_SAMPLES)
    print(json.dumps(sample(SAMPLES)))
