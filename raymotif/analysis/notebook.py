"""How an evaluation and a plan show in a notebook. Each is drawn from its `to_dict()`."""

from typing import Any

from raymotif.analysis import tables
from raymotif.releasing.notebook import card
from raymotif.stored.receipt import amounts_by_charge


def evaluation_html(scores: tables.Scores) -> str:
    rows = {
        f"Cut error for the {scores['motif']} motif": tables.cut_error_headline(scores),
        "Verdict": f"{scores['grade']}. {scores['verdict']}",
        **{
            name: f"{original} in the original, {synthetic} in the synthetic graph"
            for name, original, synthetic in tables.total_rows(scores)
        },
        **dict(tables.exposure_rows(scores)),
        "Communities kept": tables.percent(scores["communities_kept"]),
        "Degree error": tables.percent(scores["degree_error"]),
        "Vertices that stay in their community": tables.percent(scores["communities"]["matched_share"]),
    }
    reminder = f"{scores['warning']} Clear this output before you share the notebook."
    return card("Evaluation (NOT private)", rows, [*scores["notices"], reminder])


def plan_html(plan: dict[str, Any]) -> str:
    rows = {
        "Graph": f"{plan['vertex_count']:,} vertices, {'weighted' if plan['weighted'] else 'unweighted'}",
        "Method": plan["method"],
        "Budget": amounts_by_charge(plan),
        "Noise": " ".join(plan["noise"]),
        "Memory": tables.memory(plan["memory_bytes"]),
        "Would be refused": plan["refusal"],
        "Suggested method": f"{plan['suggested_method']}. {plan['suggestion_reason']}",
    }
    return card("Plan", rows, [plan["epsilon_meaning"], *plan["warnings"]])
