"""The projection in KL divergence onto the weights with a given total, each under its cap."""

from __future__ import annotations

import numpy as np


def project(logarithms: np.ndarray, total: float, caps: np.ndarray | None) -> np.ndarray:
    """The logarithms of min(u, κy) for the κ that gives `total`. The caps u add up to at least that."""
    shifted = logarithms - logarithms.max()
    shifted += np.log(total / np.exp(shifted).sum())
    if caps is None:
        return shifted
    log_caps = np.log(caps)
    headroom = log_caps - shifted
    if headroom.min() >= 0:
        return shifted
    # Σ min(u, κy) is the least, over k, of the k tightest caps plus κ times the other y. So κ is the
    # largest of the roots of those lines.
    order = np.argsort(headroom)
    left = total - np.concatenate([[0], np.cumsum(caps[order[:-1]])])
    log_others = np.logaddexp.accumulate(shifted[order[::-1]])[::-1]
    log_kappa = (np.log(left[left > 0]) - log_others[left > 0]).max()
    return np.minimum(shifted + log_kappa, log_caps)
