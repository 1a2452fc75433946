"""Judging a release and using it. Nothing here spends budget or starts Ray."""

from raymotif.analysis.evaluation import Evaluation, evaluate
from raymotif.analysis.group_mixing import Mixing, mixing
from raymotif.analysis.partition import Communities, communities
from raymotif.analysis.planning import Plan, plan
from raymotif.analysis.set_cuts import Cuts, SetCut, cut
from raymotif.analysis.sparsifier import Sparsifier, sparsify

__all__ = [
    "Communities",
    "Cuts",
    "Evaluation",
    "Mixing",
    "Plan",
    "SetCut",
    "Sparsifier",
    "communities",
    "cut",
    "evaluate",
    "mixing",
    "plan",
    "sparsify",
]
