"""What becomes of a value on its way to another process."""

from __future__ import annotations

import pickle
from typing import Any


def as_sent(value: Any) -> Any:
    """The value as Ray would deliver it, without copying the arrays that are contiguous.

    Those arrive read-only, and the others contiguous, which changes the last bit of a sum over them.
    """
    buffers: list[pickle.PickleBuffer] = []
    pickled = pickle.dumps(value, protocol=5, buffer_callback=buffers.append)
    return pickle.loads(pickled, buffers=[buffer.raw().toreadonly() for buffer in buffers])
