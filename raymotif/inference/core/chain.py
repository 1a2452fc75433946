"""Langevin sampling of the latent-space model, given the noisy answers.

The log-odds of an edge is aᵢ + aⱼ + c·⟨xᵢ, xⱼ⟩: popularities a, positions x = u/√(‖u‖² + s) near the unit
sphere, and a contrast c. A few dimensions count negatively in ⟨·,·⟩, for groups that link to each other
and not among themselves. Public attributes add the terms of `covariates`.

The rows (u, a) follow unadjusted Langevin dynamics with momentum, under a diagonal Fisher preconditioner and
at a temperature below 1. No Metropolis step corrects them. The contrast, the prior and the attributes' terms
are not sampled but fitted as the chain runs, by stochastic approximation.
"""

from __future__ import annotations

import math

import numpy as np

from raymotif.inference.attributes.covariates import CovariateMeans, HomophilyEffects
from raymotif.inference.core.likelihood import PairLikelihood
from raymotif.inference.core.pair_pass import NEVER
from raymotif.inference.core.passes import ParallelMap, State, part_count, whole_pass
from raymotif.inference.core.priors import Anchored, Mixture
from raymotif.inference.tiles import padded
from raymotif.settings.inference import InferenceSettings


class Chain:
    """One chain of `steps` steps. `points` (size, dimensions + 1) has each vertex's u, and then its a."""

    def __init__(
        self,
        likelihood: PairLikelihood,
        dimensions: int,
        steps: int,
        rng: np.random.Generator,
        settings: InferenceSettings,
    ) -> None:
        size, chain = likelihood.size, settings.chain
        self._likelihood, self._dimensions, self._rng = likelihood, dimensions, rng
        self._settings, self._latent = chain, settings.latent
        self._step, self._anchored_steps = 0, int(chain.anchored_share * steps)
        self._parts = part_count(size, chain)

        positive = np.arange(dimensions) < self._latent.positive_share * dimensions
        self._signs = np.where(positive, 1, -1).astype(np.float32)
        self._contrast = chain.first_contrast * math.sqrt(dimensions)
        slowest, fastest = chain.largest_contrast_steps
        self._contrast_speed = float(np.clip(slowest * (chain.long_chain / steps) ** 2, slowest, fastest))
        self._points = self._first_points()
        self._prior: Anchored | Mixture = Anchored(self._points, self._latent)

        codes = likelihood.codes[:, :size]
        self._homophily = HomophilyEffects(codes, likelihood.homophily, settings.attributes)
        self._covariates = CovariateMeans(codes, dimensions + 1, settings.attributes) if len(codes) else None
        self._velocity = np.zeros_like(self._points)
        self._log_tilts = np.zeros(size, np.float32)
        self._curvature = np.zeros((3, size), np.float32)  # the running mean of `PassSums.curvature`

    def _first_points(self) -> np.ndarray:
        """Random positions that lean towards their group's, and the popularities of a Chung–Lu graph."""
        groups, dimensions = self._likelihood.groups, self._dimensions
        points = self._rng.standard_normal((self._likelihood.size, dimensions + 1), np.float32)
        if groups is not None:
            share = self._settings.first_group_share
            centres = self._rng.standard_normal((groups.max() + 1, dimensions), np.float32)
            centres *= self._signs > 0
            points[:, :-1] *= math.sqrt(1 - share)
            points[:, :-1] += math.sqrt(share) * centres[groups]
        degrees = np.maximum(self._likelihood.rough_degrees, self._settings.least_first_degree)
        # Random positions multiply the mean odds by e^(c²/2D), which the popularities take back.
        points[:, -1] = np.log(degrees / math.sqrt(degrees.sum())) - self._contrast**2 / dimensions / 4
        return points

    def state(self) -> State:
        """The present state, in the form that the kernels read."""
        size = self._likelihood.size
        positions, _ = self._positions()
        left, right = np.zeros((2, padded(size), self._dimensions + 2), np.float32)
        left[:size, :-2] = positions * (self._contrast * self._signs)
        right[:size, :-2] = positions
        left[:, -1] = right[:, -2] = 1
        left[:size, -2] = right[:size, -1] = self._points[:, -1]
        left[size:, -2] = right[size:, -1] = 2 * NEVER
        tilts = np.ones(padded(size), np.float32)
        tilts[:size] = np.exp(self._log_tilts)
        homophily = np.zeros(self._likelihood.codes.shape, np.float32)
        homophily[:, :size] = self._homophily.by_vertex()
        return State(tilts, left, right, homophily)

    def advance(self, parallel: ParallelMap) -> np.ndarray:
        """Take one step. Gives the expected degrees (size,) under the state that it started from."""
        size = self._likelihood.size
        if self._step == self._anchored_steps and self._likelihood.shows_structure:
            self._prior = Mixture(self._points, self._likelihood.groups, self._rng, self._latent)
        measure_curvature = self._step % self._settings.curvature_every == 0
        self._step += 1

        sums = whole_pass(self.state(), measure_curvature, self._parts, parallel)
        slopes = sums.gradients[:size, -2]
        if measure_curvature:
            self._learn_homophily(sums.alike[:, :, :size], slopes, sums.curvature[0, :size])
            self._learn_curvature(sums.curvature[:, :size])

        positions, lengths = self._positions()
        on_positions = sums.gradients[:size, :-2] * (self._contrast * self._signs)
        radial = np.einsum("ij,ij->i", on_positions, positions)
        on_popularity, degree_curvature = self._tilt_to_degrees(sums.degrees[:size])
        on_popularity += slopes
        fisher = self._curvature[0] + degree_curvature

        gradient, precision = self._prior_gradient()
        gradient[:, :-1] += (on_positions - positions * radial[:, None]) / lengths
        gradient[:, -1] += on_popularity
        precision[:, :-1] += fisher[:, None] * (self._contrast**2 / self._dimensions) / lengths**2
        precision[:, -1] += fisher

        self._learn_density(on_popularity, fisher + self._curvature[0], float(sums.degrees.sum()) / 2)
        if isinstance(self._prior, Mixture):
            self._learn_contrast(float(radial.sum()), float(on_popularity.sum()))
        self._move(gradient, self._settings.step_size / precision)
        if isinstance(self._prior, Mixture):
            self._keep_spread(self._prior)
        return sums.degrees[:size]

    def _positions(self) -> tuple[np.ndarray, np.ndarray]:
        """The positions x (size, dimensions), and the lengths (size, 1) by which u was divided."""
        free = self._points[:, :-1]
        lengths = np.sqrt(np.einsum("ij,ij->i", free, free) + self._latent.softening)[:, None]
        return free / lengths, lengths

    def _prior_gradient(self) -> tuple[np.ndarray, np.ndarray]:
        """The prior's gradient and precision at the points, from which a learned prior also learns."""
        if not (self._covariates and isinstance(self._prior, Mixture)):
            return self._prior.gradient(self._points)
        gradient, precision = self._prior.gradient(self._points - self._covariates.by_vertex())
        self._covariates.learn(-gradient / precision)
        return gradient, precision

    def _tilt_to_degrees(self, degrees: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Tilt each vertex's odds by the slope of its measured degree's likelihood.

        The pass used the last step's tilts, and such a lag makes the chain swing. So this gives what the
        change adds to the popularity's gradient (size,), with the curvature (size,).
        """
        if self._likelihood.degrees is None:
            return np.zeros_like(degrees), np.zeros_like(degrees)
        slope, noise = self._likelihood.degrees.gaussian_at(degrees)
        least = degrees * self._settings.least_degree_variance
        variance = np.maximum(degrees - self._curvature[0], least)  # about Σq(1 − q)
        change = (slope - self._log_tilts) * noise / (noise + 2 * variance)
        self._log_tilts += change
        return variance * change, variance**2 / (noise + variance)

    def _learn_curvature(self, measured: np.ndarray) -> None:
        """Update the running mean. It follows a sharp rise at once, since too low a one lengthens steps."""
        self._curvature += self._settings.curvature_rate * (measured - self._curvature)
        allowed = self._settings.curvature_lag * self._curvature[0] + 1e-20
        self._curvature *= np.maximum(1, measured[0] / allowed)

    def _learn_density(self, slopes: np.ndarray, curvatures: np.ndarray, edge_count: float) -> None:
        """Shift all popularities and their prior by a damped Newton step. Alone they would only creep.

        Positions can adapt to false answers and make them look like edges, so the measured total is a limit.
        """
        limits = np.log(np.array(self._likelihood.edge_range) / (edge_count + 1e-9))
        step = np.clip(_shared_step(slopes, curvatures), *limits)
        largest = self._settings.largest_density_step
        shift = float(np.clip(self._settings.density_rate * step, -largest, largest))
        self._points[:, -1] += shift
        self._prior.shift(shift)

    def _learn_homophily(self, alike: np.ndarray, all_slopes: np.ndarray, all_curvatures: np.ndarray) -> None:
        """Update the effects, without the slope that all pairs share: at a held density it never fades."""
        slopes, curvatures = alike
        self._homophily.learn(slopes - _shared_step(all_slopes, all_curvatures) * curvatures, curvatures)

    def _learn_contrast(self, on_log_contrast: float, on_intercept: float) -> None:
        """Take a damped Newton step in log c, along the direction that keeps the density."""
        weight, linear, quadratic = self._curvature.sum(axis=1, dtype=np.float64).tolist()
        mean_affinity = linear / (weight + 1e-20)
        slope = on_log_contrast - mean_affinity * on_intercept
        precision = quadratic - mean_affinity * linear + self._latent.contrast_precision
        step = self._settings.contrast_rate * slope / precision
        change = np.clip(step * self._contrast, -self._contrast_speed, self._contrast_speed)
        contrast = float(np.clip(self._contrast + change, *self._latent.contrast_range))
        self._points[:, -1] -= mean_affinity * (contrast / self._contrast - 1) / 2
        self._contrast = contrast

    def _move(self, gradient: np.ndarray, step_sizes: np.ndarray) -> None:
        """Take a Langevin step: the kick's variance is 2·(1 − momentum)·temperature·step size."""
        momentum, temperature = self._settings.momentum, self._settings.temperature
        # Momentum adds up many kicks, so uniform ones act as Gaussian ones do, and are quicker to draw.
        kicks = self._rng.random(gradient.shape, np.float32) - 0.5  # of variance 1/12
        kicks[:, -1] *= math.sqrt(self._settings.popularity_temperature / temperature)
        kicks *= np.sqrt(24 * (1 - momentum) * temperature * step_sizes)
        self._velocity *= momentum
        self._velocity += step_sizes * gradient + kicks
        # A move that all positions share changes every pair at once, and would set the density swinging.
        self._velocity[:, :-1] -= self._velocity[:, :-1].mean(axis=0)
        largest = self._settings.largest_popularity_step
        np.clip(self._velocity[:, -1], -largest, largest, out=self._velocity[:, -1])
        self._points += self._velocity

    def _keep_spread(self, prior: Mixture) -> None:
        """Scale u to a mean square of 1. The likelihood barely sees its length, which would drift."""
        free = self._points[:, :-1]
        factor = math.sqrt(free.size / float(np.einsum("ij,ij->", free, free)))
        free *= factor
        prior.stretch(factor)


def _shared_step(slopes: np.ndarray, curvatures: np.ndarray) -> np.float64:
    """The Newton step of a term that all vertices share."""
    return slopes.sum(dtype=np.float64) / (curvatures.sum(dtype=np.float64) + 1e-30)
