"""All privacy noise is drawn here, on integers, from one of two secure generators.

Laplace noise for up to 200,000 values at once is OpenDP's. It draws through OpenSSL's generator, which the
operating system seeds. All other noise is made from the operating system's own bytes, by `os.urandom`.

Floating-point Laplace noise gives away the value under it (Mironov, CCS 2012). Every probability here is
worked out to 50 digits and then rounded to a multiple of 2⁻⁶⁴.
"""

from __future__ import annotations

import hashlib
import math
import os
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from decimal import Context, Decimal
from functools import lru_cache

import numpy as np

_EXACT = Context(prec=50)
_WORD = 1 << 64
# OpenDP draws about 10⁵ a second, too slow for every pair of a graph.
_MOST_OPENDP_DRAWS = 200_000
_CHUNK = 1 << 22  # draws at a time, which bounds the memory
# Beyond this the noise is nil to 64 bits, and e^rate would overflow.
_LARGEST_RATE = 100.0
_OPENDP_FEATURES = threading.Lock()


class Noise:
    """A source of noise. With `insecure_seed` it repeats itself, and protects nothing."""

    def __init__(self, insecure_seed: int | None = None, stream: str = "") -> None:
        self._seed, self._stream = insecure_seed, stream
        self._seeded: np.random.PCG64 | None = None
        if insecure_seed is not None:
            digest = hashlib.sha256(f"{insecure_seed}/{stream}".encode()).digest()
            self._seeded = np.random.PCG64(int.from_bytes(digest))

    def stream(self, name: str) -> Noise:
        """An independent source. Seeded ones depend on their names alone, not on the order of drawing."""
        return Noise(self._seed, f"{self._stream}/{name}")

    def uniform(self, count: int) -> np.ndarray:
        """`count` uniform multiples of 2⁻⁵³ in [0, 1)."""
        return (self._words(count) >> np.uint64(11)) * 2.0**-53

    def below(self, bound: int) -> int:
        """An integer from 0 to `bound` - 1, each exactly as likely."""
        bits = bound.bit_length()
        while (draw := int.from_bytes(self._bytes(-(-bits // 8))) % (1 << bits)) >= bound:
            pass
        return draw

    def coins(self, chance: Decimal, count: int) -> np.ndarray:
        """Booleans that are true with `chance`, rounded up to a multiple of 2⁻⁶⁴.

        Each compares a random 64-bit word with the threshold. The first byte settles 255 in 256
        comparisons, so the other seven are drawn only for ties.
        """
        threshold = min(math.ceil(_EXACT.multiply(chance, _WORD)), _WORD - 1)
        head, tail = divmod(threshold, 1 << 56)
        first = np.frombuffer(self._bytes(count), np.uint8)
        heads = first < head
        if len(ties := np.flatnonzero(first == head)):
            heads[ties] = (self._words(len(ties)) >> np.uint64(8)) < np.uint64(tail)
        return heads

    def flips(self, epsilon: float, count: int, chunk: int = _CHUNK) -> np.ndarray:
        """Randomised response: true with chance 1/(1 + e^ε), rounded towards more noise."""
        chance = _logistic(-min(epsilon, _LARGEST_RATE))
        return _in_chunks(lambda size: self.coins(chance, size), count, chunk)

    def geometric(self, rate: float, count: int) -> np.ndarray:
        """Integers k ≥ 0 with p(k) ∝ exp(−rate·k), never truncated.

        The binary digits of such a k are independent coins. The low ones are drawn so, and the rest is
        the length of a run of heads. Rounding the coins moves each ratio p(k+1)/p(k) by under 2⁻⁵⁵, and
        the rate is lowered by more than that first.
        """
        rate = math.nextafter(min(rate, _LARGEST_RATE) - 2.0**-50, 0)
        digits = max(0, math.ceil(-math.log2(rate)))
        draws = np.zeros(count, np.int64)
        for digit in range(digits):
            draws += self.coins(_logistic(-rate * 2**digit), count) * np.int64(1 << digit)
        carry, running = _EXACT.exp(Decimal(-rate * 2**digits)), np.arange(count)
        while len(running := running[self.coins(carry, len(running))]):
            draws[running] += 1 << digits
        return draws

    def laplace(self, rate: float, count: int, chunk: int = _CHUNK) -> np.ndarray:
        """Integers with p(k) ∝ exp(−rate·|k|): OpenDP's exact sampler, or two geometric draws in bulk."""
        if self._seeded is None and count <= _MOST_OPENDP_DRAWS:
            return _opendp_laplace(rate, count)
        return _in_chunks(lambda size: self.geometric(rate, size) - self.geometric(rate, size), count, chunk)

    def choose(self, costs: Sequence[int], rate: float) -> int:
        """An index, with chance ∝ exp(−rate·cost), by rejection: P(geometric ≥ k) is exp(−rate·k)."""
        least = min(costs)
        while True:
            for allowance in self.geometric(rate, len(costs)).tolist():
                index = self.below(len(costs))
                if costs[index] - least <= allowance:
                    return index

    def normal(self, count: int) -> np.ndarray:
        """Standard normals. They alone are floats, so nothing made from them may be published as it is."""
        from scipy.special import ndtri

        return ndtri(((self._words(count) >> np.uint64(12)) + 0.5) * 2.0**-52)

    def round_at_random(self, values: np.ndarray) -> np.ndarray:
        """Stochastic rounding: each value goes up with the chance of its fractional part, else down."""
        floor = np.floor(values)
        return floor.astype(np.int64) + (self.uniform(len(values)) < values - floor)

    def _bytes(self, count: int) -> bytes:
        if self._seeded is None:
            return os.urandom(count)
        return self._seeded.random_raw(-(-count // 8)).tobytes()[:count]

    def _words(self, count: int) -> np.ndarray:
        return np.frombuffer(self._bytes(8 * count), "<u8")


@lru_cache(maxsize=256)
def _logistic(logit: float) -> Decimal:
    return _EXACT.divide(1, _EXACT.add(1, _EXACT.exp(Decimal(-logit))))


def _in_chunks(draw: Callable[[int], np.ndarray], count: int, chunk: int) -> np.ndarray:
    return np.concatenate([draw(min(chunk, count - start)) for start in range(0, max(count, 1), chunk)])


def _opendp_laplace(rate: float, count: int) -> np.ndarray:
    from opendp import domains, measurements, metrics

    space = domains.vector_domain(domains.atom_domain(T="i64")), metrics.l1_distance(T="i64")
    with _contrib_enabled():
        sampler = measurements.make_laplace(*space, scale=math.nextafter(1 / rate, math.inf))
    return np.array(sampler([0] * count), np.int64)


@contextmanager
def _contrib_enabled() -> Iterator[None]:
    """OpenDP's feature `contrib`, which its constructors need. It holds for all threads, so it is brief."""
    from opendp.mod import OpenDPException, assert_features, disable_features, enable_features

    with _OPENDP_FEATURES, ExitStack() as restoring:
        try:
            assert_features("contrib")
        except OpenDPException:
            restoring.callback(disable_features, "contrib")
            enable_features("contrib")
        yield
