"""Slopes against calculus by hand, and the refusal to lose the record."""

import numpy as np
import pytest

from ulae_pipeline.tracing import floats, zeros
from ulae_pipeline.tracing.array import Traced, plain
from ulae_pipeline.tracing.functions import as_one_operation
from ulae_pipeline.tracing.links import Links
from ulae_pipeline.tracing.tape import Tape, recording_on


@pytest.fixture
def x():
    tape = Tape()
    with recording_on(tape):
        yield Traced(tape, tape.inputs(np.array([2.0, 3.0, 5.0]), nudges=np.full(3, 0.1)))


def slopes(figure, x):
    links, effect = Links.of(x.tape), np.zeros(x.tape.size)
    effect[figure.ids] = 1.0
    for own, operand, slope in zip(
        *(a[::-1] for a in (links.figure, links.operand, links.slope)), strict=True
    ):
        effect[operand] += effect[own] * np.nan_to_num(slope)
    return effect[x.ids].tolist()


@pytest.mark.parametrize(
    ("work", "value", "expected"),
    [
        (lambda x: x[0] * x[1] - x[2], 1, [3, 2, -1]),
        (lambda x: x[0] / x[2], 0.4, [0.2, 0, -0.08]),
        (lambda x: (x**2).sum(), 38, [4, 6, 10]),
        (lambda x: np.log(x).sum(), np.log(30), [1 / 2, 1 / 3, 1 / 5]),
        (lambda x: np.cumprod(x, axis=0)[-1], 30, [15, 10, 6]),
        (lambda x: np.where(x > 2.5, x, 0.0).mean(axis=0), 8 / 3, [0, 1 / 3, 1 / 3]),
        (lambda x: np.clip(x, 2.5, 4).sum(), 9.5, [0, 1, 0]),
        (lambda x: np.sort(-x, axis=0)[0], -5, [0, 0, -1]),
        (lambda x: np.add.reduceat(x, np.array([0, 1]))[1], 8, [0, 1, 1]),
    ],
)
def test_values_and_slopes(x, work, value, expected):
    figure = work(x)
    assert float(figure) == pytest.approx(value)
    assert slopes(figure, x) == pytest.approx(expected)


def test_a_fit_is_one_operation_on_the_inputs_that_it_uses(x):
    before = x.tape.size
    (norm,) = as_one_operation(lambda _, rows: [np.linalg.norm(rows[:, :2], axis=1)], x[None])
    assert x.tape.size == before + 1
    assert slopes(norm[0], x) == pytest.approx([2 / 13**0.5, 3 / 13**0.5, 0], rel=1e-5)


def test_only_a_close_call_is_behind_what_it_decides(x):
    def behind(limit):
        figure = np.where(x > limit, 1.0, floats(0.0)).sum()
        return Links.of(x.tape).behind(figure.ids[None])[x.ids].tolist()

    assert behind(3.05) == [False, True, False]
    assert behind(4) == [False, False, False]


def test_close_calls_serve_wherever_plain_flags_do(x):
    flags = x == 3
    assert np.maximum.accumulate(flags).tolist() == [False, True, True]
    assert (flags.sum(), flags.argmax(), flags.max(), np.cumsum(flags)[-1]) == (1, 1, True, 1)
    assert np.arange(3)[flags].tolist() == [1]


def test_the_record_cannot_be_lost_silently(x):
    with pytest.raises(TypeError, match="floats, zeros or missing"):
        np.zeros(3)[:] = x
    with pytest.raises(TypeError, match="has no rule"):
        np.median(x)
    kept = zeros(3)
    kept += x
    assert plain(kept).tolist() == [2, 3, 5]


def test_without_a_tape_arrays_are_plain():
    assert type(zeros(2)) is type(floats([1])) is np.ndarray
