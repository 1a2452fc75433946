"""How `paper` splits its budget. It depends on the options alone."""

from __future__ import annotations

import math

from raymotif.motifs import EDGE
from raymotif.options import ReleaseOptions
from raymotif.privacy.budget import Charge, share
from raymotif.privacy.paper.bounds import FAILURE_CHANCE

DEFAULT_DELTA = 1e-6
DEFAULT_REPETITIONS = math.ceil(math.log(3 / FAILURE_CHANCE, 3))

# Twelfths of ε and halves of δ, in the order of spending.
_SHARES = {
    "total": (2, 0),
    "caps": (2, 0),
    "sensitivity": (2, 1),
    "anchors": (2, 0),
    "steps": (3, 1),
    "selection": (1, 0),
}
_EDGE_SHARES = {"total": (2, 0), "steps": (9, 2), "selection": (1, 0)}


def delta_of(options: ReleaseOptions) -> float:
    return DEFAULT_DELTA if options.delta is None else options.delta


def repetitions_of(options: ReleaseOptions) -> int:
    return options.repetitions or DEFAULT_REPETITIONS


def charges_of(options: ReleaseOptions) -> dict[str, Charge]:
    shares = _EDGE_SHARES if options.motif == EDGE.name else _SHARES
    return {
        name: Charge(name, share(options.epsilon, twelfths, 12), share(delta_of(options), halves, 2))
        for name, (twelfths, halves) in shares.items()
    }
