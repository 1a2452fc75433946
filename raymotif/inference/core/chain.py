"""Langevin sampling of the latent model, given the noisy answers.

The log-odds of an edge is aᵢ + aⱼ + c·⟨xᵢ, xⱼ⟩: popularities a, positions x = u/√(‖u‖² + ½) near the unit
sphere, and a contrast c. A few dimensions count negatively in ⟨·,·⟩, for groups that link to each other
and not among themselves. Public attributes add the terms of `covariates`.
"""

from __future__ import annotations

import math

import numpy as np

from raymotif.inference.attributes.covariates import Bonuses, Homes
from raymotif.inference.core.evidence import Evidence
from raymotif.inference.core.pair_pass import NEVER
from raymotif.inference.core.passes import ParallelMap, State, whole_pass
from raymotif.inference.core.priors import Anchored, Mixture
from raymotif.inference.tiles import padded

# Dimensions. With the two columns for popularity, a row fills one cache line or two.
NARROW, WIDE = 14, 30
_MOMENTUM, _STEP = 0.9, 0.3
# Below 1: finite steps add heat, and a model that is too warm makes too few triangles.
_TEMPERATURE = 0.8
# Any cooler, and under weak answers the learned spread of the popularities would wither.
_POPULARITY_TEMPERATURE = 0.95
_CONTRAST_RANGE = 0.5, 30.0
_CURVATURE_EVERY = 4
_DENSITY_RATE = 0.35
_BURN_IN = 0.4
# Of the variance of the first positions, that which the members of a group have in common.
_GROUP_SHARE = 0.2


def sample_states(
    evidence: Evidence,
    dimensions: int,
    steps: int,
    count: int,
    rng: np.random.Generator,
    helpers: ParallelMap,
) -> list[State]:
    """Run one chain, and keep `count` states from after its burn-in."""
    chain, states = _Chain(evidence, dimensions, steps, rng), []
    kept = set(np.linspace(steps - 1, _BURN_IN * steps, count).astype(int))
    for step in range(steps):
        if step == steps // 8 and evidence.shows_structure:
            chain.prior = Mixture(chain.points, evidence.groups, rng)
        chain.advance(step % _CURVATURE_EVERY == 0, helpers)
        if step in kept:
            states.append(chain.state())
    return states


class _Chain:
    def __init__(self, evidence: Evidence, dimensions: int, steps: int, rng: np.random.Generator) -> None:
        self._evidence, self._rng, size = evidence, rng, evidence.size
        self._dimensions, self._contrast = dimensions, 2.8 * math.sqrt(dimensions)
        # A short chain must reach its contrast within its burn-in too.
        self._contrast_speed = float(np.clip(0.1 * (300 / steps) ** 2, 0.1, 0.3))
        self._signs = np.where(np.arange(dimensions) < 0.76 * dimensions, 1, -1).astype(np.float32)
        degrees = np.maximum(evidence.rough_degrees, 0.2)
        self.points = rng.standard_normal((size, dimensions + 1), np.float32)  # u, then a
        if evidence.groups is not None:
            centres = rng.standard_normal((evidence.groups.max() + 1, dimensions), np.float32) * (
                self._signs > 0
            )
            self.points[:, :-1] *= math.sqrt(1 - _GROUP_SHARE)
            self.points[:, :-1] += math.sqrt(_GROUP_SHARE) * centres[evidence.groups]
        # Random positions multiply the mean odds by e^(c²/2D), which the popularities take back.
        self.points[:, -1] = np.log(degrees / math.sqrt(degrees.sum())) - self._contrast**2 / dimensions / 4
        self.prior: Anchored | Mixture = Anchored(self.points)
        codes = evidence.codes[:, :size]
        self._bonuses, self._homes = (
            Bonuses(codes, evidence.bonuses),
            Homes(codes, dimensions + 1) if len(codes) else None,
        )
        self._velocity = np.zeros_like(self.points)
        self._log_tilts = np.zeros(size, np.float32)
        self._curvature = np.zeros((3, size), np.float32)

    def state(self) -> State:
        size, (positions, _) = self._evidence.size, self._positions()
        left, right = np.zeros((2, padded(size), self._dimensions + 2), np.float32)
        left[:size, :-2], right[:size, :-2] = positions * (self._contrast * self._signs), positions
        left[:, -1] = right[:, -2] = 1
        left[:size, -2] = right[:size, -1] = self.points[:, -1]
        left[size:, -2] = right[size:, -1] = 2 * NEVER
        tilts = np.ones(padded(size), np.float32)
        tilts[:size] = np.exp(self._log_tilts)
        bonuses = np.zeros(self._evidence.codes.shape, np.float32)
        bonuses[:, :size] = self._bonuses.by_vertex()
        return State(tilts, left, right, bonuses)

    def advance(self, measure_curvature: bool, helpers: ParallelMap) -> None:
        size = self._evidence.size
        pulls, degrees, curvature, alike = whole_pass(size, self.state(), measure_curvature, helpers)
        if measure_curvature:
            self._learn_bonuses(alike[:, :, :size], pulls[:size, -2], curvature[0, :size])
            self._curvature += 0.2 * (curvature[:, :size] - self._curvature)
            self._curvature *= np.maximum(1, curvature[0, :size] / (2 * self._curvature[0] + 1e-20))

        positions, lengths = self._positions()
        on_positions = pulls[:size, :-2] * (self._contrast * self._signs)
        radial = np.einsum("ij,ij->i", on_positions, positions)
        on_popularity, degree_curvature = self._heed_degrees(degrees[:size])
        on_popularity += pulls[:size, -2]

        gradient, stiffness = self._prior_pull()
        gradient[:, :-1] += (on_positions - positions * radial[:, None]) / lengths
        gradient[:, -1] += on_popularity
        fisher = self._curvature[0] + degree_curvature
        stiffness[:, :-1] += fisher[:, None] * (self._contrast**2 / self._dimensions) / lengths**2
        stiffness[:, -1] += fisher
        self._learn_density(on_popularity, fisher + self._curvature[0], float(degrees.sum()) / 2)
        if isinstance(self.prior, Mixture):
            self._learn_contrast(float(radial.sum()), float(on_popularity.sum()))
        self._move(gradient, _STEP / stiffness)
        if isinstance(self.prior, Mixture):
            self._keep_spread(self.prior)

    def _prior_pull(self) -> tuple[np.ndarray, np.ndarray]:
        if not (self._homes and isinstance(self.prior, Mixture)):
            return self.prior.pull(self.points)
        gradient, stiffness = self.prior.pull(self.points - self._homes.by_vertex())
        self._homes.learn(-gradient / stiffness)
        return gradient, stiffness

    def _positions(self) -> tuple[np.ndarray, np.ndarray]:
        free = self.points[:, :-1]
        lengths = np.sqrt(np.einsum("ij,ij->i", free, free) + 0.5)[:, None]
        return free / lengths, lengths

    def _heed_degrees(self, degrees: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Tilt each vertex's odds by the slope of its measured degree's likelihood.

        The pass used the last step's tilts, and such a lag makes the chain swing. So this returns what the
        change adds to the popularity's gradient, with the curvature.
        """
        if self._evidence.degrees is None:
            return np.zeros_like(degrees), np.zeros_like(degrees)
        slope, variance = self._evidence.degrees.likelihood(degrees)
        give = np.maximum(degrees - self._curvature[0], degrees / 4)  # about Σq(1 − q)
        change = (slope - self._log_tilts) * variance / (variance + 2 * give)
        self._log_tilts += change
        return give * change, give**2 / (variance + give)

    def _learn_density(self, slopes: np.ndarray, curvatures: np.ndarray, edge_count: float) -> None:
        """Shift all popularities and their prior at once. Under weak answers they would only creep.

        Positions can adapt to false answers and make them look like edges, so the measured total is a limit.
        """
        step = slopes.sum(dtype=np.float64) / (curvatures.sum(dtype=np.float64) + 1e-30)
        limits = np.log(np.array(self._evidence.edge_range) / (edge_count + 1e-9))
        shift = float(np.clip(_DENSITY_RATE * np.clip(step, *limits), -0.05, 0.05))
        self.points[:, -1] += shift
        self.prior.shift(shift)

    def _learn_bonuses(self, alike: np.ndarray, all_slopes: np.ndarray, all_curvatures: np.ndarray) -> None:
        """Leave out the slope that all pairs share: where the density is held against it, it never fades."""
        shared = all_slopes.sum(dtype=np.float64) / (all_curvatures.sum(dtype=np.float64) + 1e-30)
        slopes, curvatures = alike
        self._bonuses.learn(slopes - shared * curvatures, curvatures)

    def _learn_contrast(self, on_log_contrast: float, on_intercept: float) -> None:
        """A damped Newton step in log c, along the direction that keeps the density."""
        weight, linear, quadratic = self._curvature.sum(axis=1, dtype=np.float64).tolist()
        mean = linear / (weight + 1e-20)
        # The few imaginary observations hold c still where the answers say nothing.
        step = 0.3 * (on_log_contrast - mean * on_intercept) / (quadratic - mean * linear + 100)
        change = np.clip(step * self._contrast, -self._contrast_speed, self._contrast_speed)
        contrast = float(np.clip(self._contrast + change, *_CONTRAST_RANGE))
        self.points[:, -1] -= mean * (contrast / self._contrast - 1) / 2
        self._contrast = contrast

    def _move(self, gradient: np.ndarray, mobility: np.ndarray) -> None:
        # Momentum adds up many kicks, so uniform ones act as Gaussian ones do, and are quicker to draw.
        kicks = self._rng.random(gradient.shape, np.float32) - 0.5
        kicks[:, -1] *= math.sqrt(_POPULARITY_TEMPERATURE / _TEMPERATURE)
        self._velocity *= _MOMENTUM
        self._velocity += (
            mobility * gradient + np.sqrt(24 * (1 - _MOMENTUM) * _TEMPERATURE * mobility) * kicks
        )
        # A move that all positions share changes every pair at once, and would set the density swinging.
        self._velocity[:, :-1] -= self._velocity[:, :-1].mean(axis=0)
        np.clip(self._velocity[:, -1], -0.5, 0.5, out=self._velocity[:, -1])
        self.points += self._velocity

    def _keep_spread(self, prior: Mixture) -> None:
        """The likelihood barely sees the length of u, so a learned prior would let it drift."""
        free = self.points[:, :-1]
        factor = math.sqrt(free.size / float(np.einsum("ij,ij->", free, free)))
        free *= factor
        prior.stretch(factor)
