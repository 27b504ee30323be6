"""Threads, processes, Ctrl-C and progress. Whatever could hang runs in a process of its own."""

import os
import shutil
import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import transnn

PRELUDE = """
import multiprocessing, os, signal, threading, time
import transnn

signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job begins without it.

def small(seed=1):
    return transnn.run("temporal", steps=20, trajectories=20_000, seed=seed, threads=2)

def endless(**keys):
    return transnn.run("temporal", trajectories=10**12, **keys)
"""


def script(text):
    done = subprocess.run(
        [sys.executable, "-W", "ignore", "-c", PRELUDE + textwrap.dedent(text)],
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def test_ctrl_c_stops_a_run_and_leaves_the_interpreter_usable():
    # The signal comes from a Python thread, which could not run if the GIL were held.
    script("""
        before = small().infected
        large = {"generator": "erdos-renyi", "nodes": 22, "mean_degree": 8}
        chain = lambda: transnn.exact("paper", network=large, transmission=0.1, steps=99)
        for work in endless, chain:
            threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
            try:
                work()
            except KeyboardInterrupt:
                continue
            raise AssertionError("it ran to its end")
        assert (small().infected == before).all()
    """)


def test_an_interrupted_run_has_saved_its_work():
    def interrupt(_stage, fraction):
        if 0 < fraction < 1:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        transnn.run("temporal", trajectories=10**12, out="out", progress=interrupt)
    with pytest.raises(transnn.InputError, match="resume"):
        transnn.run("temporal", out="out")


def test_a_forked_child_runs_on_threads_of_its_own():
    script("""
        def threads_of_a_run(_):
            def count(_stage, _fraction):
                if len(os.listdir("/proc/self/task")) >= wanted:
                    raise StopIteration
            # This thread, the task's, and a worker where there is a core for it.
            wanted = 1 + min(2, len(os.sched_getaffinity(0)))
            try:
                endless(progress=count, threads=2)
            except StopIteration:
                return True

        expected = [small(seed).infected for seed in (1, 2)]
        with multiprocessing.get_context("fork").Pool(2) as pool:
            for result, counts in zip(pool.map(small, (1, 2)), expected):
                assert (result.infected == counts).all()
            assert pool.map(threads_of_a_run, [0]) == [True]
    """)


def test_a_fork_and_an_exit_while_another_thread_runs():
    script("""
        done = small()
        sampling = threading.Event()
        note = lambda stage, fraction: 0 < fraction < 1 and sampling.set()
        threading.Thread(target=endless, kwargs={"progress": note}, daemon=True).start()
        sampling.wait()
        if os.fork() == 0:
            assert done.infected.max() > 0
            try:
                small()
            except RuntimeError as error:
                raise SystemExit("spawn" not in str(error))
            os._exit(1)
        assert os.wait()[1] == 0
    """)


def test_a_child_never_hangs_on_what_another_thread_was_doing():
    script("""
        def use():
            result = transnn.run(network=[(0, 1, 0.5)], recovery=0.5, steps=2, initial=0, seed=2)
            return result.summary, result.nodes, result.lower, result.labels

        def keep_using():
            while not finished.is_set():
                use()

        finished = threading.Event()
        use()
        threading.Thread(target=keep_using).start()
        statuses = []
        for _ in range(40):
            time.sleep(0.003)
            if os.fork() == 0:
                signal.alarm(20)
                try:
                    use()
                except RuntimeError:
                    pass
                os._exit(0)
            statuses.append(os.wait()[1])
        finished.set()
        assert not any(statuses), statuses
    """)


def test_a_locale_with_decimal_commas_changes_nothing(tmp_path, monkeypatch):
    if not shutil.which("localedef"):
        pytest.skip("it needs the package locales")
    subprocess.run(["localedef", "-i", "de_DE", "-f", "UTF-8", tmp_path / "de"], check=True)
    monkeypatch.setenv("LOCPATH", str(tmp_path))
    script("""
        import json, locale, pandas, pickle
        links = [{"source": 1.5, "target": 2, "weight": 0.125}]
        links += [{"source": 2, "target": 3, "weight": 1.125}]
        with open("graph.json", "w") as file:
            json.dump({"nodes": [{"id": 1.5}, {"id": 2}, {"id": 3}], "links": links}, file)

        def results():
            for network in "graph.json", pandas.DataFrame(links):
                result = transnn.run(network=network, transmission=0.25, model={"weights": "scale"},
                                     recovery=0.5, steps=2, initial="1.5", trajectories=64)
                again = pickle.loads(pickle.dumps(result))
                yield again.nodes.to_csv(), again.summary["input_hash"], again.summary["final"]
                folder = result.save("out", overwrite=True)
                yield transnn.run(folder / "experiment.toml").nodes.to_csv()

        expected = list(results())
        locale.setlocale(locale.LC_ALL, "de")
        assert locale.localeconv()["decimal_point"] == ","
        assert list(results()) == expected
    """)


def test_more_threads_than_cores_are_quiet():
    used = script('print(transnn.run("paper", threads=4096).summary["threads"])')
    assert 1 <= int(used) <= os.cpu_count()


def test_joblib(karate):
    joblib = pytest.importorskip("joblib")
    results = joblib.Parallel(2)(joblib.delayed(transnn.run)(**karate, seed=s) for s in (1, 2))
    assert results[1].nodes.equals(transnn.run(**karate, seed=2).nodes)


def test_runs_side_by_side(karate):
    expected = transnn.run(**karate).infected
    with ThreadPoolExecutor(4) as pool:
        for result in pool.map(lambda i: transnn.run(**karate, threads=1 + i % 3), range(40)):
            assert np.array_equal(result.infected, expected)


def test_progress_shows_only_where_it_is_wanted(capsys):
    transnn.run("paper")
    transnn.run("paper", progress=False)
    assert capsys.readouterr() == ("", "")
    transnn.run("temporal", progress=True)
    shown = capsys.readouterr().err
    assert "%" in shown
    assert shown.endswith(" \r")


def test_no_optional_library_is_imported():
    script("""
        import sys
        small().nodes
        assert not {"networkx", "igraph", "graph_tool", "matplotlib"} & set(sys.modules)
    """)
