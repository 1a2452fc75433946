# The public names. Editors and type checkers read this file, and so does `__init__.py` when it runs.

from .analysis import communities as communities
from .analysis import cut as cut
from .analysis import evaluate as evaluate
from .analysis import mixing as mixing
from .analysis import plan as plan
from .analysis import sparsify as sparsify
from .api import Answers as Answers
from .api import Outcome as Outcome
from .api import Release as Release
from .api import UnwrittenError as UnwrittenError
from .api import batch as batch
from .api import inspect as inspect
from .api import ledger_init as ledger_init
from .api import ledger_show as ledger_show
from .api import query as query
from .api import release as release
from .api import resample as resample
from .api import statement as statement
from .errors import BudgetExhaustedError as BudgetExhaustedError
from .errors import InputError as InputError
from .errors import PrivacyWarning as PrivacyWarning
from .errors import RaymotifError as RaymotifError

__version__: str
