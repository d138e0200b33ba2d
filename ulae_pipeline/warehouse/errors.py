"""Why a year-end cannot be stored or read. It imports little, so the command line can name them."""

from pathlib import Path

from ulae_pipeline.model.errors import InputError, Problem


class Blocked(Exception):
    """Something outside the study is in the way: another program, or the disk."""


def refusal(message: str, remedy: str, file: Path | None = None) -> InputError:
    name = None if file is None else str(file)
    return InputError([Problem(file=name, message=message, remedy=remedy)])
