"""Whether the noise will drown a query's answers, judged before the charge and from public values alone."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from raymotif.motifs import Motif
from raymotif.privacy.mechanisms.cuts import least_radius

# The cut for each member of a set that few networks of people pass. In a survey it is a tenth of this.
_LARGE_CUT_A_MEMBER = {"edge": 10, "triangle": 30, "wedge": 300}


def drowned_warning(
    motif: Motif, sets: Sequence[np.ndarray], epsilon: float, public_vertex_count: int | None, unit: float
) -> str | None:
    """A warning if even the narrowest likely interval is wider than a large cut of the middle set."""
    radius = least_radius(motif, sets, epsilon, public_vertex_count)
    size = float(np.median([len(members) for members in sets]))
    if radius <= _LARGE_CUT_A_MEMBER[motif.name] * size:
        return None
    fewer = "Ask about fewer sets, " if len(sets) > 1 else "Ask about a larger set, "
    other = "" if motif.name == "edge" else ", use --motif edge"
    return (
        f"The noise is likely to drown the answers. At ε = {epsilon:g} for {len(sets):,} "
        f"{'sets' if len(sets) > 1 else 'set'}, each 95% interval reaches about {radius * unit:,.0f} or "
        f"more to either side, which is wide for the {motif.name} cut of a set of {size:,.0f} vertices. "
        f"{fewer}raise --epsilon{other}, or make a release and use `raymotif cut` on it."
    )
