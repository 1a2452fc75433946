"""`raymotif query`."""

import sys
import time
from typing import Annotated

from raymotif.cli import flags
from raymotif.cli.display import as_json_text, say, say_notices, show_paid_result, tell
from raymotif.cli.flags import argument, option
from raymotif.cli.reading import with_reading_options
from raymotif.errors import RaymotifError
from raymotif.io.options import ReadOptions

_PAUSE_SECONDS = 10


@with_reading_options
def query(
    graph: Annotated[str, argument("The private graph: a file or a URI.")],
    epsilon: Annotated[float, option("E", "The privacy budget, for all the sets together.")],
    reading: ReadOptions,
    sets: flags.Sets = None,
    labels: flags.Labels = None,
    motif: Annotated[str, option("NAME", "triangle, wedge or edge.")] = "triangle",
    ledger: flags.Ledger = None,
    dataset: flags.Dataset = None,
    insecure_seed: flags.InsecureSeed = None,
    as_json: flags.Json = False,
    label: flags.Label = None,
) -> None:
    """Answer with noise how many motifs cross between chosen sets and the rest. This spends budget."""
    from raymotif.options import ReleaseOptions
    from raymotif.process.interrupts import interrupts_held
    from raymotif.queries.answers import NOT_PRIVATE
    from raymotif.queries.asking import answer, prepare
    from raymotif.queries.kept import keeping_answers
    from raymotif.releasing.request import Request

    options = ReleaseOptions(epsilon, motif=motif, insecure_seed=insecure_seed)
    request = Request(graph, options, reading, ledger=ledger, dataset=dataset, label=label)
    prepared = prepare(request, {path: path for path in sets or ()}, labels, lambda text: say_notices([text]))
    if prepared.warning:
        tell(f"Warning: {prepared.warning}")
        _wait_for_second_thoughts()
    with (
        interrupts_held(lambda: say("Showing the answers first, since they are paid for.")),
        keeping_answers() as keep,
    ):
        answers = keep(answer(prepared))
        shown = show_paid_result(as_json_text(answers.to_dict()) if as_json else str(answers))
        if not answers.private:
            tell(f"Warning: {NOT_PRIVATE}")
        if not shown:
            raise RaymotifError(
                "Standard output could not be written, so the answers are shown above instead."
            )


def _wait_for_second_thoughts() -> None:
    """On a terminal only. It asks no question, since a script may have a terminal too."""
    if not (sys.stderr and sys.stderr.isatty()):
        return
    try:
        tell(f"Press Ctrl-C within {_PAUSE_SECONDS} seconds to spend nothing.")
        time.sleep(_PAUSE_SECONDS)
    except KeyboardInterrupt as stop:
        stop.add_note("This run has spent nothing.")
        raise
