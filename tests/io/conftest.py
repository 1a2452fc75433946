import csv
import gzip
import io

import pandas as pd
import polars as pl
import pytest

from tests.io.support import workbook


@pytest.fixture
def saved(tmp_path):
    """Write text or bytes to a file, and return its path."""

    def save(content, name="graph.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture(params=["csv", "semicolons", "gzip", "xlsx", "parquet", "pandas", "polars"])
def held(request, saved, tmp_path):
    """Put a table, given as CSV with a header, in each kind of container, as its usual tool would."""

    def hold(text):
        rows = list(csv.reader(io.StringIO(text)))
        if request.param == "csv":
            return saved(text)
        if request.param in ("semicolons", "gzip"):
            csv.writer(out := io.StringIO(), delimiter=";" if request.param != "gzip" else "\t").writerows(
                rows
            )
            return saved(
                gzip.compress(out.getvalue().encode()) if request.param == "gzip" else out.getvalue()
            )
        if request.param == "xlsx":
            typed = [[int(cell) if cell.isdecimal() else cell or None for cell in row] for row in rows]
            return workbook(tmp_path / "graph.xlsx", data=typed)
        if request.param == "polars":
            return pl.read_csv(text.encode())
        frame = pd.read_csv(io.StringIO(text))
        return frame if request.param == "pandas" else saved(frame.to_parquet(), "graph.parquet")

    return hold
