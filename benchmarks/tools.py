"""Each tool's way through a case. `python -m benchmarks.tools TOOL TASK CASE SEED` times one, and prints JSON.

A function here does its imports and makes its lifetimes, and returns the work that is timed. Before that, every
tool does the same task on a small case, so that what it imports or compiles on first use is not timed.
"""

import gc
import itertools
import json
import math
import resource
import statistics
import sys
import time
import timeit
from collections.abc import Callable
from functools import partial
from typing import Any

import networkx as nx
import numpy as np

from benchmarks.cases import Case, case_named
from benchmarks.memory import peak_kilobytes

Work = Callable[[], Any]


def times_of(case: Case, task: str) -> Any:
    return np.linspace(0, 2 * case.time, 1000) if task == "curve" else case.time


def rbd_work(case: Case, task: str) -> Work:
    import rbd

    nodes = {node: rbd.Exponential(rate=rate) for node, rate in case.node_rates.items()}
    links = {link: rbd.Exponential(rate=rate) for link, rate in case.link_rates.items()}

    def diagram() -> rbd.Diagram:
        if case.is_all_terminal:
            return rbd.from_networkx(nx.Graph(case.edges), all_terminal=True, links=links)
        if case.ends:
            return rbd.from_networkx(nx.Graph(case.edges), *case.ends, nodes=nodes, links=links)
        return rbd.Diagram(nodes | {node: rbd.Vote(k) for node, k in case.votes.items()}, case.edges)

    def birnbaum(system: rbd.Probability) -> list[float]:
        ranking = system.importance(case.time, ["birnbaum"])
        return [ranking[node]["birnbaum"] for node in nodes]

    def paths() -> list[str]:
        sets = rbd.path_sets(diagram())
        return [str(sets.count), str(len(list(itertools.islice(sets, 10))))]

    def cost() -> float:
        """Ranking over evaluating, in turns, so that the machine's moods fall on both alike."""
        system = rbd.Probability(diagram())
        system.reliability(case.time)
        works = partial(system.importance, case.time, ["birnbaum"]), partial(system.reliability, case.time)
        rounds = ([timeit.timeit(work, number=3) for work in works] for _ in range(15))
        return statistics.median(ranking / value for ranking, value in rounds)

    return {
        "birnbaum": lambda: birnbaum(rbd.Probability(diagram())),
        "max-min": lambda: rbd.Possibility(diagram()).reliability(2000),
        "cost": cost,
        "paths": paths,
    }.get(task, lambda: rbd.Probability(diagram()).reliability(times_of(case, task)))


def repyability_work(case: Case, task: str) -> Work:
    from repyability import Network, NonRepairableRBD
    from surpyval import Exponential

    nodes = {node: Exponential.from_params([rate]) for node, rate in case.node_rates.items()}
    links = {link: Exponential.from_params([rate]) for link, rate in case.link_rates.items()}

    def system() -> Any:
        if case.ends:
            named = {f"link {i}": (*link, links.get(link, 0.0)) for i, link in enumerate(case.edges)}
            return Network(named, *case.ends, nodes=nodes or None)
        return NonRepairableRBD(case.edges, nodes, k=case.votes or None)

    def birnbaum() -> list[Any]:
        measures = system().birnbaum_importance(case.time)
        return [measures[node] for node in nodes]

    return birnbaum if task == "birnbaum" else lambda: system().sf(times_of(case, task))


def graphillion_work(case: Case, task: str) -> Work:
    from graphillion import GraphSet

    def work() -> Any:
        GraphSet.set_universe(case.edges, traversal="bfs", source=case.ends and case.ends[0])
        working = {link: math.exp(-rate * case.time) for link, rate in case.link_rates.items()}
        terminals = {node for edge in case.edges for node in edge} if case.is_all_terminal else case.ends
        return GraphSet.reliability(working, list(terminals or ()))

    return work


def relibmss_work(case: Case, task: str) -> Work:
    import relibmss

    def work() -> Any:
        # It knows Boolean functions and no graphs, so it is given the order of a sweep from the source.
        graph, manager = nx.DiGraph(case.edges), relibmss.BDD()
        order = list(nx.topological_sort(graph))[1:]
        variables = {node: manager.defvar(node) for node in order if node in case.node_rates}
        reached = {"source": manager.const(True)}
        for node in order:
            inputs = [reached[feeder] for feeder in graph.predecessors(node)]
            fed = manager.kofn(case.votes[node], inputs) if node in case.votes else manager.Or(inputs)
            reached[node] = variables[node] & fed if node in variables else fed
        return reached["sink"].prob({node: math.exp(-rate * case.time) for node, rate in case.node_rates.items()})

    return work


def file_work(path: str, ends: list[str]) -> Work:
    """A network with links of 0.9 between two ends, or else a fault tree with its cut sets."""
    import rbd

    def tree() -> list[float]:
        diagram = rbd.load(path)
        return [rbd.Probability(diagram).unreliability(), rbd.cut_sets(diagram).count]

    def network(file: str, source: str, sink: str) -> Any:
        return rbd.Probability(rbd.load(file, source=source, sink=sink, links=0.9)).reliability()

    if not ends:
        return tree
    network("models/backbone.gml", "Harbour", "Summit")  # so that the imports are not timed
    return partial(network, path, *ends)


TOOLS = {"rbd": rbd_work, "RePyability": repyability_work, "Graphillion": graphillion_work, "relibmss": relibmss_work}


def prepare(tool: str, task: str, title: str, seed: int) -> Work:
    case = case_named(title, seed)
    # The grid is just large enough for RePyability to compile its search and its evaluation with numba.
    small = f"grid(6), {title.rpartition(', ')[2]}" if case.ends else "directed_grid(10)"
    TOOLS[tool](case_named(small, 0), task)()
    work = TOOLS[tool](case, task)
    gc.collect()  # of what the preparation has left
    return work


def main(tool: str, task: str, title: str, *more: str) -> None:
    work = file_work(title, list(more)) if task == "file" else prepare(tool, task, title, int(more[0]))
    before = peak_kilobytes()
    start, cpu_start = time.perf_counter(), time.process_time()
    answer = work()
    seconds = {"seconds": time.perf_counter() - start, "cpu_seconds": time.process_time() - cpu_start}
    if tool == "rbd":
        from rbd.structure.worker_process import stop_idle_worker

        stop_idle_worker()  # a child's memory is counted once it has ended
    peak = peak_kilobytes() + resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    megabytes = {"megabytes": peak / 1024, "added_megabytes": (peak - before) / 1024}
    print(json.dumps({"answer": np.ravel(answer).tolist(), **seconds, **megabytes}))


if __name__ == "__main__":
    main(*sys.argv[1:])
