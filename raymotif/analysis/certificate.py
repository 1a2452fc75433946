"""A proven upper bound on every crossing 1_Sᵀ·B·1_Sᶜ, from the dual of the max-cut SDP.

If diag(y) − B is positive semidefinite, then xᵀBx ≤ Σy for every vector x of signs. The low-rank
solver only proposes y. The proof is a Cholesky factorisation that runs to its end, so a poor proposal
can loosen the bound and never break it.
"""

from collections.abc import Iterator

import numpy as np
import scipy.sparse as sp
from scipy.linalg.lapack import dpotrf

from raymotif.sdp.low_rank import Form, maximise, random_rows
from raymotif.sdp.motif_forms import for_search

_ROWS_PER_BLOCK = 500
_MARGINS = 0.002 * 2.5 ** np.arange(10)


def crossing_bounds(
    form: Form, rng: np.random.Generator, core_size: int = 5000, sweeps: int = 100
) -> tuple[float, float]:
    """Upper bounds on the largest crossing of `form` and on the largest crossing of −`form`.

    The `core_size` heaviest rows are factorised as one dense matrix, which by default takes 200 MB.
    """
    mass = np.concatenate([abs(rows).sum(axis=1) for _, rows in _row_blocks(form)])
    in_core = np.zeros(form.size, bool)
    in_core[np.argsort(-mass, kind="stable")[:core_size]] = True
    in_core &= mass > 0
    kept, positive, negative = _split(form, in_core)
    negated = sp.csr_array((-kept.data, kept.indices, kept.indptr), kept.shape)
    return positive + _bound(kept, in_core, rng, sweeps), negative + _bound(negated, in_core, rng, sweeps)


def _row_blocks(form: Form) -> Iterator[tuple[int, sp.coo_array]]:
    """The entries of the form, a few rows at a time, each block with the number of its first row."""
    for start in range(0, form.size, _ROWS_PER_BLOCK):
        rows = slice(start, start + _ROWS_PER_BLOCK)
        parts = [sign * term[rows] for sign, term in form.matrices]
        parts += [sign * (root[rows] @ root) for sign, root in form.squares]
        block = sum(parts[1:], parts[0]).tocoo()
        block.data[block.row + start == block.col] = 0
        yield start, block


def _split(form: Form, in_core: np.ndarray) -> tuple[sp.csr_array, float, float]:
    """The pairs with an end in the core, and the most that all other pairs can add to or take from a cut."""
    kept, positive, negative = [], 0.0, 0.0
    for start, block in _row_blocks(form):
        outside = ~(in_core[block.row + start] | in_core[block.col])
        positive += block.data[outside].clip(min=0).sum() / 2
        negative -= block.data[outside].clip(max=0).sum() / 2
        block.data[outside] = 0
        block.eliminate_zeros()
        kept.append(block.tocsr())
    return sp.vstack(kept, format="csr"), float(positive), float(negative)


def _bound(b: sp.csr_array, in_core: np.ndarray, rng: np.random.Generator, sweeps: int) -> float:
    """An upper bound on B's crossings (ΣB − xᵀBx) / 4, from a y with diag(y) + B positive definite."""
    all_gains = float(b.data.clip(min=0).sum() / 2)
    if all_gains == 0:
        return 0.0
    total, proposal = b.sum(), _proposal(b, rng, sweeps)
    # Rounding lets a factorisation succeed on a matrix whose least eigenvalue, at a unit diagonal, is as
    # low as about −n(n + 1) unit roundoffs. This covers it eight times over.
    rounding = 4 * (b.shape[0] + 2) ** 2 * np.finfo(float).eps
    for margin in _MARGINS:
        y = proposal * (1 + margin)
        bound = float(total + y.sum() * (1 + rounding)) / 4
        if bound >= all_gains:
            break
        if is_positive_definite(b, y, in_core):
            return bound
    return all_gains


def _proposal(b: sp.csr_array, rng: np.random.Generator, sweeps: int) -> np.ndarray:
    """A nearly optimal dual y > 0, (n,): at the SDP's optimum V, row i of B·V is −yᵢ times row i of V."""
    negated = for_search(Form(((-1.0, b),)))
    rows = maximise(negated, random_rows(b.shape[0], rng), sweeps)
    y = np.linalg.norm(b @ rows.astype(float), axis=1)
    return y + 1e-6 * y.mean() + np.finfo(float).tiny


def is_positive_definite(b: sp.csr_array, y: np.ndarray, in_core: np.ndarray) -> bool:
    """Whether diag(y) + B has a Cholesky factor, for y > 0 and a B whose entries all touch the core.

    The block of the other vertices is diagonal, so only its Schur complement, on the core, is factorised.
    """
    core, rest = np.flatnonzero(in_core), np.flatnonzero(~in_core)
    eliminated = sp.diags_array(y[rest] ** -0.5) @ b[rest][:, core]
    transposed = eliminated.T.tocsr()
    dense = np.empty((len(core), len(core)))
    for start in range(0, len(core), _ROWS_PER_BLOCK):
        rows = slice(start, start + _ROWS_PER_BLOCK)
        dense[rows] = b[core[rows]][:, core].toarray() - (transposed[rows] @ eliminated).toarray()
    dense[np.diag_indices(len(core))] += y[core]
    _, failed_at = dpotrf(dense.T, lower=True, clean=False, overwrite_a=True)
    return bool(failed_at == 0 and np.isfinite(dense.diagonal()).all())
