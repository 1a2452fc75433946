"""The errors a user can act on. Each message names the cause and the remedy."""


class RaymotifError(Exception):
    """The base of raymotif's errors. The command shows its message alone, and exits with its `exit_code`."""

    exit_code = 1


class InputError(RaymotifError, ValueError):
    """A file or an option cannot be used."""

    exit_code = 2


class BudgetExhaustedError(RaymotifError):
    """The ledger has less left than the release asks for."""

    exit_code = 3


class PrivacyWarning(UserWarning):
    """Something the owner of the graph should read before publishing."""
