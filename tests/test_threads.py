"""Threads share FLINT's precision. A deadlock ends these programs by faulthandler's alarm."""

import os
from subprocess import PIPE

import pytest
from flint import ctx

import medsym
from tests.processes import python

PRELUDE = """
import faulthandler, os, sys, threading
from concurrent.futures import ThreadPoolExecutor
import medsym
from medsym.arithmetic.balls import working_precision
faulthandler.dump_traceback_later(120, exit=True)
"""


def output_of(program):
    with python("-c", PRELUDE + program, stdout=PIPE) as process:
        output = process.communicate()[0]
    assert process.returncode == 0
    return output.split()


def test_three_threads_solve_and_verify():
    program = """
def work(name):
    for _ in range(10):
        solution = medsym.solve(medsym.load(name), 6)
        medsym.verify(solution.certificate())
    return solution.success_probability

sys.setswitchinterval(1e-5)
print(*ThreadPoolExecutor(3).map(work, ["two-states", "trine", "bb84"]))
"""
    assert output_of(program) == ["0.853553", "0.666667", "0.500000"]


def test_no_import_waits_for_the_precision():
    """Or a late import, made while holding the precision, could wait for it in turn."""
    program = """
with working_precision(53):
    print(len(list(ThreadPoolExecutor(1).map(lambda name: getattr(medsym, name), medsym.__all__))))
"""
    assert output_of(program) == [str(len(medsym.__all__))]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_fork_while_another_thread_holds_the_precision():
    program = """
import signal
holding = threading.Event()

def hold():
    with working_precision(1000):
        holding.set()
        threading.Event().wait()

threading.Thread(target=hold, daemon=True).start()
holding.wait()
if not os.fork():
    signal.alarm(100)
    print(medsym.solve(medsym.load("trine"), 6).success_probability, flush=True)
    os._exit(0)
os.wait()
"""
    assert output_of(program) == ["0.666667"]


def everything_about(name):
    ensemble = medsym.load(name)
    solution = medsym.solve(ensemble)
    assessment = medsym.certify(ensemble, measurement=solution.measurement.to_strings())
    return (
        *(solution.to_dict(), str(solution), solution.povm[0].to_strings()),
        *(medsym.verify(solution.certificate()).claims, assessment.to_dict()),
        ensemble.approx_gram().tolist(),
    )


@pytest.mark.parametrize("name", ["paper", "trine-biased", "psk3-n0.5", "two-states-close"])
def test_no_answer_depends_on_the_precision_that_another_thread_has_set(name):
    expected = everything_about(name)
    with ctx.workprec(2):
        assert everything_about(name) == expected
