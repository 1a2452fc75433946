"""The answers about the core's pairs, read without any model."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from raymotif.graph import pair_count, pair_index
from raymotif.inference.tiles import SIDE, to_matrix, to_strip
from raymotif.privacy.measurements import Measurements
from raymotif.privacy.queries.pairs import PairAnswers
from raymotif.privacy.real_values import noise_scale


def answered_total(measured: Measurements) -> float:
    if measured.weighted:
        return float(measured.answers.sum(dtype=np.float64))
    return float(
        _debiased(
            np.bitwise_count(measured.answers).sum(dtype=float), measured, pair_count(len(measured.core))
        )
    )


def unbiased_matrix(measured: Measurements) -> np.ndarray:
    """An independent, unbiased estimate of the weight of each pair of the core."""
    if measured.weighted:
        return to_matrix(len(measured.core), measured.answers)
    matrix = _debiased(to_matrix(len(measured.core), answer_bits(measured)), measured)
    np.fill_diagonal(matrix, 0)
    return matrix


def unbiased_sums(measured: Measurements) -> np.ndarray:
    """The row sums of `unbiased_matrix` for an unweighted graph, without forming it."""
    size, bits = len(measured.core), answer_bits(measured)
    yeses = np.zeros(size)
    for top in range(0, size, SIDE):
        strip = to_strip(size, bits, top)[: size - top, : size - top]
        yeses[top : top + SIDE] += strip.sum(axis=1, dtype=np.int32)
        yeses[top:] += strip.sum(axis=0, dtype=np.int32)
    return _debiased(yeses, measured, size - 1)


def unbiased_rows(measured: Measurements, places: np.ndarray) -> np.ndarray:
    """Those rows of `unbiased_matrix`."""
    size = len(measured.core)
    starts = pair_index(size, np.arange(size), np.zeros(size, np.int64))
    rows = np.empty((len(places), size), np.float32)
    for row, place in zip(rows, places, strict=True):  # one at a time stays in cache
        row[:] = _answers_at(
            measured, np.append(starts[:place] + place, starts[place] + np.arange(place, size))
        )
    rows = rows if measured.weighted else _debiased(rows, measured)
    rows[np.arange(len(places)), places] = 0
    return rows


def among(measured: Measurements, vertices: np.ndarray) -> Measurements:
    """The answers about some sorted members of the core, as if those were a whole graph."""
    places, size = np.searchsorted(measured.core, vertices), len(vertices)
    rows = (pair_index(len(measured.core), places[at], places[at + 1 :]) for at in range(size))
    answers = np.concatenate([_answers_at(measured, row) for row in rows])
    answers = answers if measured.weighted else np.packbits(answers)
    narrowed = replace(measured[PairAnswers], query=PairAnswers(np.arange(size)), value=answers)
    return Measurements(measured.domain.induced(vertices), (narrowed,))


def _answers_at(measured: Measurements, indices: np.ndarray) -> np.ndarray:
    if measured.weighted:
        return measured.answers[indices]
    return (measured.answers[indices >> 3] >> (7 - (indices & 7)).astype(np.uint8)) & 1


def nats_an_edge(epsilon: float) -> float:
    """The evidence that the answer about an edge holds, on average."""
    return epsilon * math.tanh(epsilon / 2)


def answer_variance(measured: Measurements) -> float:
    """The variance of each entry of `unbiased_matrix`."""
    return pair_variance(measured.pair_epsilon, measured.weighted)


def pair_variance(epsilon: float, weighted: bool) -> float:
    return 2 * noise_scale(epsilon) ** 2 if weighted else math.exp(-epsilon) / math.expm1(-epsilon) ** 2


def _debiased(yeses: np.ndarray, measured: Measurements, pairs: int = 1) -> np.ndarray:
    """Works in place. Each of `yeses` counts the positive answers among that many pairs."""
    odds = math.exp(-measured.pair_epsilon)
    yeses -= pairs * odds / (1 + odds)
    yeses /= math.tanh(measured.pair_epsilon / 2)
    return yeses


def answer_bits(measured: Measurements) -> np.ndarray:
    return np.unpackbits(measured.answers, count=pair_count(len(measured.core)))
