"""What becomes of a value on its way to another process."""

from __future__ import annotations

import copyreg
import pickle
from typing import Any

from raymotif.motifs import MOTIFS, motif_named


def keep_motifs_unique() -> None:
    """Motifs are told apart with `is`, so one must arrive as the receiver's own and not as a copy."""
    for kind in map(type, MOTIFS.values()):
        copyreg.pickle(kind, lambda motif: (motif_named, (motif.name,)))


def as_sent(value: Any) -> Any:
    """The value as Ray would deliver it, without copying the arrays that are contiguous.

    Those arrive read-only, and the others contiguous, which changes the last bit of a sum over them.
    """
    buffers: list[pickle.PickleBuffer] = []
    pickled = pickle.dumps(value, protocol=5, buffer_callback=buffers.append)
    return pickle.loads(pickled, buffers=[buffer.raw().toreadonly() for buffer in buffers])
