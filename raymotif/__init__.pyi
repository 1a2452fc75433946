# For editors and type checkers, which cannot follow the names that `__init__.py` resolves on first use.

from raymotif.analysis import communities as communities
from raymotif.analysis import cut as cut
from raymotif.analysis import evaluate as evaluate
from raymotif.analysis import mixing as mixing
from raymotif.analysis import plan as plan
from raymotif.analysis import sparsify as sparsify
from raymotif.api import Answers as Answers
from raymotif.api import Outcome as Outcome
from raymotif.api import Release as Release
from raymotif.api import UnwrittenError as UnwrittenError
from raymotif.api import batch as batch
from raymotif.api import inspect as inspect
from raymotif.api import ledger_init as ledger_init
from raymotif.api import ledger_show as ledger_show
from raymotif.api import query as query
from raymotif.api import release as release
from raymotif.api import resample as resample
from raymotif.api import statement as statement
from raymotif.errors import BudgetExhaustedError as BudgetExhaustedError
from raymotif.errors import InputError as InputError
from raymotif.errors import PrivacyWarning as PrivacyWarning
from raymotif.errors import RaymotifError as RaymotifError

__version__: str
