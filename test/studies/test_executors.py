"""A study has the same rows on any executor, and keeps them when it is cut short."""

import os
import subprocess
import sys
import textwrap
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pytest
from support.studies import AWAY

from fence_patrol import FencePatrolError, compare, load_fleet, sweep
from fence_patrol.rules.retreat import Retreat

SMALL = {'sizes': 2, 'fleets': 6, 'periods': 20}


@pytest.mark.parametrize('kind', [ThreadPoolExecutor, ProcessPoolExecutor])
def test_the_standard_executors_give_the_same_rows(kind):
    rules, fleet = ['talk', 'mine.py:Away'], load_fleet('identical')
    with kind(2) as executor:
        assert sweep(rules=rules, executor=executor, **SMALL) == sweep(rules=rules, **SMALL)
        there, here = (
            compare(fleet, rules, runs=2, periods=20, executor=e) for e in (executor, None)
        )
    assert (there, there.runs) == (here, here.runs)


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_rows_with_rules_from_a_file_and_from_main():
    pytest.importorskip('distributed')
    script = """
        if __name__ == '__main__':
            from distributed import Client, LocalCluster
            from fence_patrol import compare, load_fleet, sweep

            class Slower(Away):  # The workers never run this block, as with a notebook's cell.
                def react(self, touch):
                    return 0.9 * super().react(touch)

            rules, fleet = ['creep', 'mine.py:Away', Slower], load_fleet('identical')
            local = {'host': '127.0.0.1', 'dashboard_address': None, 'local_directory': '.'}
            local['scheduler_kwargs'] = {'dashboard': False, 'dashboard_address': '127.0.0.1:0'}
            with LocalCluster(n_workers=2, threads_per_worker=2, **local) as cluster:
                with Client(cluster) as client:
                    for study in (
                        lambda **on: sweep(sizes=3, rules=rules, fleets=3, periods=20, **on),
                        lambda **on: compare(fleet, rules, runs=3, periods=20, **on),
                    ):
                        there, here = study(executor=client.get_executor()), study()
                        assert (there, there.runs) == (here, here.runs)
                        print(len(there.runs), there.notes)
    """
    Path('study.py').write_text(AWAY + textwrap.dedent(script))
    printed = subprocess.check_output([sys.executable, 'study.py'], text=True, timeout=300)
    assert printed == '9 []\n12 []\n'


@pytest.mark.parametrize('threads', [0, 2])
def test_ctrl_c_keeps_the_rows_that_were_done(threads):
    def interrupt(done):
        if done >= 0.5:
            raise KeyboardInterrupt

    with ThreadPoolExecutor(2) as pool:
        with pytest.warns(UserWarning, match='stopped after 3 of 6 runs'):
            study = sweep(**SMALL, executor=pool if threads else None, progress=interrupt)
        whole = sweep(**SMALL, executor=pool)
    assert study.interrupted and [row for row in whole if row in study] == study


class Crashes(Retreat):
    def react(self, touch):
        os._exit(1)


def test_a_worker_that_dies_costs_only_the_rows_to_come():
    with ProcessPoolExecutor(1) as pool, pytest.warns(UserWarning) as caught:
        study = sweep(rules=['reverse', Crashes], executor=pool, **SMALL)
    assert study == sweep(**SMALL)
    assert 'a worker failed' in str(caught[0].message)


def test_a_class_that_cannot_travel_is_refused_with_the_reason():
    class Local(Retreat):
        pass

    with ProcessPoolExecutor(1) as pool, pytest.raises(FencePatrolError, match='can be pickled'):
        sweep(rules=Local, executor=pool, **SMALL)
