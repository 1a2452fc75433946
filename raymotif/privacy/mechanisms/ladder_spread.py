"""How far a draw from the ladder strays. It is given public or released widths only, and sees no graph."""

from __future__ import annotations

import math
from bisect import bisect_left

from raymotif.privacy.mechanisms.ladder import reach


def ladder_radius(first_width: int, widest: int, epsilon: float, chance: float) -> int:
    """The least distance that an offset exceeds, on either side, with at most `chance`."""
    rate = epsilon / 2
    fall = -math.expm1(-rate)

    def beyond(rung: int) -> float:
        """The weight on one side of all later rungs. They start at `width`, and grow by 1 up to `widest`."""
        width = min(first_width + rung, widest)
        growth = math.exp(-rate) * -math.expm1(-rate * (widest - width)) / fall
        return math.exp(-rate * (rung + 1)) * (width + growth) / fall

    allowed = chance * (beyond(0) + 1 / 2)
    last = bisect_left(range(1 << 60), True, key=lambda rung: beyond(rung) <= allowed)
    if last == 0:
        return 0
    spare = math.floor((allowed - beyond(last)) / math.exp(-rate * last))
    return reach(first_width, widest, last) - spare
