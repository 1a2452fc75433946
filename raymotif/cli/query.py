"""`raymotif query`."""

from typing import Annotated

import typer

from raymotif.cli import flags
from raymotif.cli.display import say, say_json, say_notices
from raymotif.cli.reading import with_reading_options
from raymotif.io.options import ReadOptions


@with_reading_options
def query(
    graph: Annotated[str, typer.Argument(help="The private graph: a file or a URI.")],
    epsilon: Annotated[
        float, typer.Option(metavar="E", help="The privacy budget, for all the sets together.")
    ],
    reading: ReadOptions,
    sets: flags.Sets = None,
    labels: flags.Labels = None,
    motif: Annotated[str, typer.Option(metavar="NAME", help="triangle, wedge or edge.")] = "triangle",
    ledger: flags.Ledger = None,
    dataset: flags.Dataset = None,
    insecure_seed: flags.InsecureSeed = None,
    as_json: flags.Json = False,
) -> None:
    """Answer with noise how many motifs cross between chosen sets and the rest. This spends budget."""
    from raymotif.methods.options import ReleaseOptions
    from raymotif.queries.answers import NOT_PRIVATE
    from raymotif.queries.asking import answer, prepare
    from raymotif.releasing.request import Request
    from raymotif.runtime.interrupts import interrupts_held

    options = ReleaseOptions(epsilon, motif=motif, insecure_seed=insecure_seed)
    request = Request(graph, options, reading, ledger=ledger, dataset=dataset)
    prepared = prepare(request, {path: path for path in sets or ()}, labels, lambda text: say_notices([text]))
    with interrupts_held(lambda: say("Showing the answers first, since they are paid for.")):
        answers = answer(prepared)
        if as_json:
            say_json(answers.to_dict())
        else:
            say(str(answers), result=True)
        if not answers.private:
            say(f"Warning: {NOT_PRIVATE}")
