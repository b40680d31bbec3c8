"""The exact calculation leaves its host as it found it, whether it finishes, times out or is interrupted."""

import os
import random
import signal
import subprocess
import sys
import textwrap
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import rbd
from rbd import progress
from rbd.structure import solver, worker_process

ROOT = Path(rbd.__file__).parents[1]
BRIDGE_CUTS = [("A", "B"), ("C", "D"), ("A", "D", "E"), ("B", "C", "E")]
needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork and signals")


def find_bridge_cuts():
    return list(rbd.cut_sets(rbd.load(ROOT / "models" / "bridge.yaml")))


def solve_hopeless_system():
    """Random triples of shared blocks, for which no variable order gives a small BDD."""
    rng = random.Random(0)
    names = [f"B{i}" for i in range(200)]
    blocks, stages = dict.fromkeys(names, 0.9), []
    for stage in range(600):
        drawings = {f"{name} in {stage}": {"same_as": name} for name in rng.sample(names, 3)}
        blocks |= drawings
        stages.append(rbd.parallel(*drawings))
    rbd.Probability(rbd.Diagram(blocks, rbd.series(rbd.parallel(*names), *stages))).reliability()


def run_script(tmp_path, text):
    """Run a script without a `__main__` guard. It has this file's functions as `here`."""
    script = tmp_path / "script.py"
    script.write_text("import os, sys, rbd\nimport tests.structure.test_worker as here\n" + textwrap.dedent(text))
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    return subprocess.run([sys.executable, script], env=environment, capture_output=True, text=True, timeout=300)


@pytest.fixture
def workers(monkeypatch):
    """The processes that the test starts."""
    started, popen = [], subprocess.Popen

    def record(*arguments, **options):
        started.append(popen(*arguments, **options))
        return started[-1]

    worker_process.stop_idle_worker()
    monkeypatch.setattr(subprocess, "Popen", record)
    return started


def test_a_calculation_changes_nothing_in_its_host(tmp_path):
    done = run_script(
        tmp_path,
        """
        import threading
        before = dict(os.environ), threading.enumerate(), threading.stack_size()
        assert here.find_bridge_cuts() == here.BRIDGE_CUTS
        assert (dict(os.environ), threading.enumerate(), threading.stack_size()) == before
        assert "oxidd" not in sys.modules
        """,
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


def test_the_worker_imports_no_numpy(tmp_path, monkeypatch, workers):
    (tmp_path / "numpy.py").write_text("raise ImportError")
    monkeypatch.syspath_prepend(tmp_path)
    shared = rbd.Diagram(
        {"A": 0.5, "B": 0.5, "C": 0.5, "A2": {"same_as": "A"}}, "source -> A -> B -> sink\nsource -> A2 -> C -> sink"
    )
    assert rbd.Probability(shared).reliability() == 0.5 * 0.75
    assert list(rbd.cut_sets(shared)) == [("A",), ("B", "C")]
    assert workers


def test_a_timeout_leaves_no_thread_and_no_process(workers, monkeypatch, capfd):
    monkeypatch.setattr(solver, "_SECONDS", 0.3)
    threads = set(threading.enumerate())
    with pytest.raises(rbd.LimitError, match=r"takes more than 0\.3 s.* --max-nodes"):
        solve_hopeless_system()
    assert set(threading.enumerate()) <= threads
    assert [worker.poll() is None for worker in workers] == [False]
    assert capfd.readouterr().err == ""


def test_progress_shows_and_ctrl_c_ends_the_worker(workers):
    def interrupt(task, share):
        if workers and task == "building the decision diagram":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), progress.watching(interrupt):
        solve_hopeless_system()
    assert [worker.poll() is None for worker in workers] == [False]
    assert find_bridge_cuts() == BRIDGE_CUTS


def test_a_worker_that_is_killed_is_a_limit_error(workers):
    def kill(task, share):
        for worker in workers:
            worker.kill()

    with pytest.raises(rbd.LimitError, match=r"ended without an answer.*out of memory"), progress.watching(kill):
        solve_hopeless_system()


def test_a_worker_that_cannot_start_is_a_limit_error(workers, monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "missing"))
    with pytest.raises(rbd.LimitError, match="could not be started"):
        find_bridge_cuts()


def test_a_worker_that_died_while_idle_is_replaced(workers):
    find_bridge_cuts()
    workers[0].kill()
    workers[0].wait()
    assert find_bridge_cuts() == BRIDGE_CUTS


def test_threads_calculate_at_once_and_leave_at_most_one_worker(workers):
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda _: find_bridge_cuts(), range(20))) == [BRIDGE_CUTS] * 20
    assert sum(worker.poll() is None for worker in workers) <= 1


@needs_fork
def test_daemonic_forked_children_calculate_beside_their_parent(tmp_path):
    done = run_script(
        tmp_path,
        """
        import multiprocessing, warnings
        warnings.simplefilter("ignore", DeprecationWarning)  # numpy's threads make Python warn of the fork
        here.find_bridge_cuts()
        with multiprocessing.get_context("fork").Pool(2) as pool:
            pending = [pool.apply_async(here.find_bridge_cuts) for _ in range(10)]
            found = [here.find_bridge_cuts() for _ in range(10)] + [result.get() for result in pending]
        assert found + [here.find_bridge_cuts()] == [here.BRIDGE_CUTS] * 21
        """,
    )
    assert (done.returncode, done.stderr) == (0, "")


def is_running(pid):
    status = Path(f"/proc/{pid}/status")
    try:
        return "zombie" not in status.read_text()
    except OSError:
        return False


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("forks", [False, True])
def test_a_busy_worker_dies_with_its_parent(tmp_path, forks):
    done = run_script(
        tmp_path,
        f"""
        import subprocess, time
        workers, popen = [], subprocess.Popen
        subprocess.Popen = lambda *a, **k: workers.append(popen(*a, **k)) or workers[-1]

        def die(task, share):
            if workers:
                keeper = os.fork() if {forks} else -1
                if keeper == 0:  # keeps the worker's pipes open
                    os.close(1), os.close(2), time.sleep(300), os._exit(0)
                print(workers[0].pid, keeper, flush=True)
                os._exit(0)

        with here.progress.watching(die):
            here.solve_hopeless_system()
        """,
    )
    worker, keeper = map(int, done.stdout.split())
    try:
        for _ in range(600):
            if is_running(worker):
                time.sleep(0.1)
        assert not is_running(worker)
    finally:
        if forks:
            os.kill(keeper, signal.SIGKILL)
