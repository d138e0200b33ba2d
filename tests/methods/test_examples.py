"""Each method's file opens with an example that was worked by hand."""

import doctest
import inspect

import pytest

from tests.methods import manual
from ulae_pipeline.api.example import example
from ulae_pipeline.methods.registry import METHODS


@pytest.mark.parametrize("name", METHODS)
def test_the_example_gives_its_answer(name):
    module = inspect.getmodule(METHODS[name].compute)
    assert f'example("{name}"' in module.__doc__
    assert doctest.testmod(module, globs={"example": example}).failed == 0


def test_the_manual_says_what_the_methods_files_say():
    remedy = "If the change is meant, run: python -m tests.methods.manual"
    assert manual.PAGE.read_text(encoding="utf-8") == manual.page(), remedy
