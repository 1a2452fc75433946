"""The Python front door for making releases."""

from __future__ import annotations

import warnings
from typing import Any

from raymotif.errors import PrivacyWarning
from raymotif.io import inspect
from raymotif.releasing import Listener, Request, run_release
from raymotif.result import Release

__all__ = ["Release", "inspect", "release"]


def release(graph: Any, epsilon: float, **options: Any) -> Release:
    """Make a synthetic graph that is safe to publish, and spend `epsilon` on it.

    `graph` is a path or URI, an Arrow table, a pandas or Polars frame, a NetworkX graph or a SciPy sparse
    matrix. The options are those of `raymotif release`, as keywords: `output="synthetic.csv"`,
    `repetitions=1`, `ray="off"`. A Ray that the caller has started is used and left running. Notices and
    warnings arrive as `PrivacyWarning`.
    """
    notices: list[str] = []
    result = run_release(
        Request.from_keywords(graph, {"epsilon": epsilon, **options}), Listener(notice=notices.append)
    )
    for message in [*notices, *result.receipt["warnings"]]:
        warnings.warn(message, PrivacyWarning, stacklevel=2)
    return result
