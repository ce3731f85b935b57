import numpy as np
import pandas as pd
import pytest

import packcol
from packcol.correlations import registry
from packcol.studies import sweep as sweep_module
from packcol.studies import workers
from packcol.studies.table import Journal

distributed = pytest.importorskip("distributed")

CASE = packcol.load_case("olano-ternary")


def on_loopback(**options):
    return distributed.LocalCluster(
        threads_per_worker=1, host="127.0.0.1", dashboard_address=None, scheduler_port=0,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"}, **options,
    )  # fmt: skip


@pytest.fixture(scope="module")
def cluster():
    with on_loopback(n_workers=2) as local:
        yield local


def test_an_address_and_a_users_correlation_give_the_local_table(cluster):
    @packcol.correlation("on-a-cluster", "kG", constants={"scale": 0.05})
    def gas_film(state, packing, constants):
        return constants.scale * state.gas_velocity**0.7

    try:
        case, grid = CASE.replace({"model.kG": "on-a-cluster"}), {"bed.height": np.linspace(-0.01, 0.3, 200)}
        local = packcol.sweep(case, grid)
        remote = packcol.sweep(case, grid, client=cluster.scheduler_address)
    finally:
        registry.unregister("on-a-cluster")
    assert local["error"].isna().sum() == 193
    pd.testing.assert_frame_equal(remote, local, check_exact=True)


def test_a_worker_lost_midway_loses_no_case(cluster, monkeypatch):
    grid, lost = {"bed.transfer_factor": np.linspace(0.5, 1.5, 600)}, []
    local, gather = packcol.sweep(CASE, grid), sweep_module.gather

    def losing_a_worker(blocks):
        yield next(blocks)
        lost.append(next(iter(cluster.workers.values())).process.process)
        lost[0]._process.kill()
        yield from blocks

    monkeypatch.setattr(
        sweep_module, "gather", lambda blocks, inputs: gather(losing_a_worker(blocks), inputs)
    )
    with distributed.Client(cluster, set_as_default=False) as client:
        remote = packcol.sweep(CASE, grid, client=client)
    assert not lost[0].is_alive()
    pd.testing.assert_frame_equal(remote, local, check_exact=True)


def test_losing_the_last_worker_ends_the_sweep_and_it_resumes(tmp_path, monkeypatch):
    grid, out, kept = {"bed.transfer_factor": np.linspace(0.5, 1.5, 600)}, tmp_path / "table.csv", []
    add = Journal.add

    def add_and_lose_the_worker(journal, start, block):
        add(journal, start, block)
        kept.append(start)
        if len(kept) == 1:
            lonely.scale(0)

    monkeypatch.setattr(Journal, "add", add_and_lose_the_worker)
    monkeypatch.setattr(workers, "_SECONDS_WITHOUT_WORKERS", 1)
    with (
        on_loopback(n_workers=1) as lonely,
        pytest.raises(packcol.SolveError, match="last worker.* 1 s") as raised,
    ):
        packcol.sweep(CASE, grid, client=lonely.scheduler_address, out=out)
    assert raised.value.code == "cluster-failed" and not out.exists()
    before = len(kept)
    resumed = packcol.sweep(CASE, grid, out=out)
    assert kept[before] > kept[before - 1]
    pd.testing.assert_frame_equal(resumed, packcol.sweep(CASE, grid), check_exact=True)


def test_what_is_no_client_is_refused():
    with pytest.raises(packcol.InputError, match="neither a client nor an address"):
        packcol.sweep(CASE, {"bed.height": [0.1]}, client=7)


def test_uncertainty_on_a_cluster_equals_the_local_study(cluster):
    asked = {"find": "bed.height", "targets": "summary.stages>=4", "samples": 20}
    local = packcol.uncertainty(CASE, {"total_reflux.flow": "10 %"}, **asked)
    remote = packcol.uncertainty(
        CASE, {"total_reflux.flow": "10 %"}, **asked, client=cluster.scheduler_address
    )
    assert remote.to_dict() == local.to_dict()
