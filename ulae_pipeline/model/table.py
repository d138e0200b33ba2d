"""The base of every table's schema. Warehouse tables and Dagster metadata derive from it."""

import re
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import pandera.pandas as pa
import pyarrow
from pandera import extensions

from ulae_pipeline.model.keys import Floats
from ulae_pipeline.tracing import floats
from ulae_pipeline.tracing.array import TracedDtype

_NUMPY_NAMES = {type(np.dtype(name)): name for name in ("float64", "int64", "bool")}
_NUMPY_NAMES[TracedDtype] = "float64"


class Table(pa.DataFrameModel):
    """A table's columns. A frame may leave out one typed `... | None` if it has no value."""

    class Config:
        strict = True

    @classmethod
    @cache
    def table_name(cls) -> str:
        """`statement_cells` for the class `StatementCells`."""
        return re.sub(r"(?<!^)(?=[A-Z])", "_", cls.__name__).lower()

    @classmethod
    @cache
    def dtypes_by_column(cls) -> dict[str, str]:
        """Each column's pandas type: `float64`, `int64`, `bool` or `str`."""
        known = {"float64", "int64", "bool"}
        declared = {name: str(column.dtype) for name, column in cls.to_schema().columns.items()}
        return {name: dtype if dtype in known else "str" for name, dtype in declared.items()}

    @classmethod
    @cache
    def _empty(cls) -> pd.DataFrame:
        dtypes, columns = cls.dtypes_by_column(), cls.to_schema().columns
        required = [name for name in dtypes if columns[name].required]
        return pd.DataFrame({name: pd.Series(dtype=dtypes[name]) for name in required})

    @classmethod
    def conform(
        cls, frame: pd.DataFrame | None = None, *, keep_codes: bool = False
    ) -> pd.DataFrame:
        """The frame with its columns typed and in order. Without one, the empty table."""
        dtypes = cls.dtypes_by_column()
        if frame is None:
            return cls._empty().copy(deep=False)
        names = frame.columns.tolist()
        if unknown := set(names) - set(dtypes):
            raise ValueError(f"{cls.table_name()} does not declare {sorted(unknown)}")
        coded = "category" if keep_codes else None
        # Most frames are typed already, and pandas is slow to find that out column by column.
        actual = dict(zip(names, map(_name_of, frame.dtypes.tolist()), strict=True))
        in_order = [name for name in dtypes if name in actual]
        wrong = {name for name in actual if actual[name] not in (dtypes[name], coded)}
        if not wrong and in_order == names:
            return frame.reset_index(drop=True)
        columns = {n: _typed(c, dtypes[n]) if n in wrong else c.array for n, c in frame.items()}
        return pd.DataFrame({name: columns[name] for name in in_order}, copy=False)

    @classmethod
    def stack(cls, frames: list[pd.DataFrame]) -> pd.DataFrame:
        """Several frames of this table as one."""
        filled = [as_text(frame) for frame in frames if len(frame)]
        return cls.conform(pd.concat(filled, ignore_index=True) if filled else None)


def as_text(frame: pd.DataFrame) -> pd.DataFrame:
    """The frame with any names that are held as codes spelt out."""
    coded = [n for n, dtype in frame.dtypes.items() if isinstance(dtype, pd.CategoricalDtype)]
    return frame.assign(**{name: _typed(frame[name], "str") for name in coded}) if coded else frame


def _name_of(dtype: Any) -> str:
    return _NUMPY_NAMES.get(type(dtype)) or str(dtype)  # numpy is slow to name its own


def _typed(column: pd.Series, dtype: str) -> Any:
    if column.dtype != "category" or dtype != "str":
        return column.astype(dtype).array
    # Arrow spells out millions of codes far faster than pandas does.
    names = pyarrow.array(column.cat.categories.astype("str"), pyarrow.large_string())
    codes = column.cat.codes.to_numpy()
    return pd.array(names.take(pyarrow.array(codes, mask=codes < 0)), dtype="str")


def key(description: str, **checks: Any) -> Any:
    """A column that every row has."""
    return pa.Field(description=description, **checks)


def text(description: str) -> Any:
    """Text that a row may lack."""
    return pa.Field(description=description, nullable=True)


@extensions.register_check_method(statistics=["is_wanted"])  # type: ignore[untyped-decorator]
def not_infinite(column: pd.Series, *, is_wanted: bool) -> Any:
    """One pass, where a pair of bounds would each copy the column without its gaps."""
    return ~np.isinf(column)


def measure(description: str) -> Any:
    """A finite number, or missing. Missing never means zero."""
    return pa.Field(description=description, nullable=True, not_infinite=True, ignore_na=False)


def values(frame: pd.DataFrame, name: str) -> Floats:
    """A measure as an array, all missing where the frame leaves the column out."""
    if name in frame.columns:
        return floats(frame[name].to_numpy())
    return np.broadcast_to(floats(np.nan), len(frame))
