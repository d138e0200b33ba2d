"""Remembers what was worked out from a large value, for as long as that value lives."""

import weakref
from collections.abc import Callable
from typing import Generic, TypeVar

T = TypeVar("T")


class Remembered(Generic[T]):
    """`functools.cache` would hash the value and keep it alive. The value must not change."""

    def __init__(self) -> None:
        self._by_identity: dict[int, T] = {}

    def of(self, value: object, work_out: Callable[[], T]) -> T:
        if id(value) not in self._by_identity:
            self._by_identity[id(value)] = work_out()
            weakref.finalize(value, self._by_identity.pop, id(value), None)
        return self._by_identity[id(value)]
