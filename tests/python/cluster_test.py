import os
import signal
from pathlib import Path

import pytest
import tarry
from distributed import Client, LocalCluster, WorkerPlugin
from specs import CYCLES, REST, circle, files_in, wright

pytestmark = pytest.mark.filterwarnings("ignore::tarry.TarryWarning")


def sweep(name, over, each):
    return {"name": name, "do": "sweep", "over": {"r": over}, "each": each}


RUN = {"do": "simulate", "time": [0, 40], "section": {"when": "x"}, "lyapunov": 1}
STATES = sweep("states", [1, 2, 1203], {"do": "steady", "guess": {"x": 0}, "roots": 2})
ORBITS = sweep(
    "orbits", [1.7, 1.9, 40], {"do": "periodic", "from": "cycles", "near": {"r": "r"}}
)


def many_hopf_points():
    """Half of them repeat the orbits of the others."""
    explore = {"name": "all", "do": "explore", "guess": {"x": 0, "y": 0}}
    spec = circle(explore | {"vary": {"a": [-1, 23]}, "mark": {"a": 1}})
    return spec | {"parameters": {"a": -0.5, "omega": 2}, "define": {"mu": "sin(a)"}}


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as connected:
        yield connected


def assert_same_as_threads(spec, client):
    tarry.run(spec, "threads")
    results = tarry.run(spec, "cluster", client=client)
    assert files_in("cluster") == files_in("threads")
    return results


def test_each_kind_of_cell_equals_the_threaded_run(client):
    spec = wright(
        REST,
        CYCLES,
        STATES,
        ORBITS,
        RUN | {"name": "run", "history": {"x": 0.1}},
        sweep("runs", [1.6, 2, 5], RUN | {"from": "run"}),
        # Its first cells have mistakes, whose messages point into the spec.
        sweep(
            "mixed", [1, 2, 5], RUN | {"history": {"x": 1}, "time": [0, "9*(r - 1.4)"]}
        ),
    )
    results = assert_same_as_threads(spec, client)
    assert [cell.status for cell in results["mixed"].runs] == 2 * ["failed"] + 3 * [
        "ok"
    ]


@pytest.mark.parametrize("in_plane", [False, True])
def test_an_exploration_equals_the_threaded_run(client, in_plane):
    vary = {"r": [1, 1.8], "tau": [0.8, 1.2]}
    plane = {
        "parameters": {"r": 1, "tau": 1},
        "equations": {"x": "-r*x(t - tau)*(1 + x)"},
        "steps": [{"name": "all", "do": "explore", "guess": {"x": 0}, "vary": vary}],
    }

    def tasks_done():
        counts = client.run(lambda dask_worker: dask_worker.state.executed_count)
        return sum(counts.values())

    before = tasks_done()
    assert_same_as_threads(plane if in_plane else many_hopf_points(), client)
    assert tasks_done() >= before + 4


def test_a_failure_on_the_cluster_keeps_what_was_explored(client, monkeypatch):
    monkeypatch.setattr(tarry._native, "source_digest", "another")
    with pytest.raises(
        tarry.RunError, match="exploration failed.*other sources"
    ) as caught:
        tarry.run(many_hopf_points(), client=client)
    step = caught.value.results["all"]
    assert step.status == "interrupted"
    assert step.branches[0].ends == ["bound", "bound"]


def test_a_worker_is_killed_on_the_way(client, tmp_path):
    class Killer(WorkerPlugin):
        """Kills the first worker that begins its fifth task, and no other."""

        begun = 0

        def transition(self, key, start, finish, **_):
            self.begun += finish == "executing"
            if self.begun == 5:
                try:
                    (tmp_path / "killed").touch(exist_ok=False)
                except FileExistsError:
                    return
                os.kill(os.getpid(), signal.SIGKILL)

    before = set(client.run(os.getpid).values())
    client.register_plugin(Killer(), name="killer")
    results = assert_same_as_threads(wright(REST, CYCLES, ORBITS), client)
    client.wait_for_workers(2)
    client.unregister_worker_plugin("killer")
    assert Path("killed").exists()
    assert len(before - set(client.run(os.getpid).values())) == 1
    assert {cell.status for cell in results["orbits"].runs} == {"ok"}


def test_a_worker_of_another_build_is_refused(client, monkeypatch):
    monkeypatch.setattr(tarry._native, "source_digest", "another")
    with pytest.raises(
        tarry.RunError, match="orbits failed on the cluster.*other sources"
    ):
        tarry.run(wright(REST, CYCLES, ORBITS), "out", client=client)
    statuses = [step.status for step in tarry.load("out").values()]
    assert statuses == ["ok", "ok", "interrupted"]


def test_a_closed_client_is_an_error(client):
    closed = Client(client.scheduler.address, set_as_default=False)
    closed.close()
    with pytest.raises(tarry.RunError, match="states failed on the cluster"):
        tarry.run(wright(STATES), client=closed)


def test_ctrl_c_keeps_the_finished_cells(client, tmp_path):
    caller = os.getpid()

    class Presser(WorkerPlugin):
        """Presses Ctrl-C once, and then holds back the workers until it is released."""

        begun = 0

        def transition(self, key, start, finish, **_):
            import time

            self.begun += finish == "executing"
            if self.begun == 5:
                try:
                    (tmp_path / "pressed").touch(exist_ok=False)
                    os.kill(caller, signal.SIGINT)
                except FileExistsError:
                    pass
                while not (tmp_path / "released").exists():
                    time.sleep(0.01)

    client.register_plugin(Presser(), name="presser")
    try:
        with pytest.raises(tarry.Interrupted) as caught:
            tarry.run(wright(REST, CYCLES, ORBITS), client=client)
    finally:
        Path("released").touch()
        client.unregister_worker_plugin("presser")
    assert caught.value.results["orbits"].status == "interrupted"
