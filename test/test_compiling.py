import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from fence_patrol.acceleration import compiling
from fence_patrol.stop import interrupts_held, sigterm_as_ctrl_c

needs_numba = pytest.mark.skipif(not compiling.available(), reason='numba is not installed')

# The signal comes when LLVM has consumed a module, and llvmlite has yet to note that.
INTERRUPTED = """
import gc, signal, sys
from llvmlite.binding.module import ModuleRef
from fence_patrol.acceleration import compiling

def half(number):
    return number // 2

def quarter(number):
    return half(half(number))

def detach(module, usual=ModuleRef.detach):
    if sys._getframe(1).f_code.co_name == 'link_modules':
        ModuleRef.detach = usual
        signal.raise_signal(signal.SIGINT)
    usual(module)

signal.signal(signal.SIGINT, signal.default_int_handler)
twin = compiling.compiled(quarter)
ModuleRef.detach = detach
try:
    twin(8)
except KeyboardInterrupt:
    print('abandoned' if not twin.signatures else 'finished')
gc.collect()
print(twin(8))
"""


def python(*words, **variables):
    done = subprocess.run(
        [sys.executable, *words], env={**os.environ, **variables}, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, '')
    return done.stdout.split()


@pytest.mark.slow
@needs_numba
def test_ctrl_c_inside_llvm_abandons_the_compile_and_harms_nothing(tmp_path):
    (script := tmp_path / 'interrupted.py').write_text(INTERRUPTED)
    assert python(script, NUMBA_CACHE_DIR=str(tmp_path)) == ['abandoned', '2']


@needs_numba
def test_a_numba_that_is_turned_off_or_cannot_load_is_not_used(tmp_path):
    script = 'from fence_patrol.acceleration import compiling; print(compiling.available())'
    assert python('-c', script, NUMBA_DISABLE_JIT='1') == ['False']
    (tmp_path / 'coverage.py').write_text('class CoveragePlugin: ...')  # too old to have `types`
    older = f'import sys; sys.path.insert(0, {str(tmp_path)!r}); '
    assert python('-c', older + script) == ['False']


@pytest.mark.parametrize('asks', [False, True])
def test_a_held_interrupt_comes_when_the_block_asks_for_it_or_ends(asks):
    steps = []
    with sigterm_as_ctrl_c():
        with pytest.raises(KeyboardInterrupt), interrupts_held() as let_through:
            let_through()
            signal.raise_signal(signal.SIGTERM)
            steps.append('held')
            if asks:
                let_through()
            steps.append('ended')
        assert signal.getsignal(signal.SIGTERM) is signal.default_int_handler
    assert steps == (['held'] if asks else ['held', 'ended'])


def test_another_thread_neither_holds_an_interrupt_nor_gets_it():
    def hold():
        with interrupts_held():
            return signal.getsignal(signal.SIGTERM)

    with sigterm_as_ctrl_c(), ThreadPoolExecutor(1) as pool:
        assert pool.submit(hold).result() is signal.default_int_handler
        with pytest.raises(KeyboardInterrupt), interrupts_held() as let_through:
            signal.raise_signal(signal.SIGTERM)
            error = pool.submit(let_through).exception()
    assert error is None
