"""Help in which a switch does not look as if it took a value."""

from typing import Any

from typer.core import TyperGroup


class Commands(TyperGroup):
    """Typer shows `<bool>` after each switch, its own `--help` too, unless the placeholder is empty."""

    def get_params(self, ctx: Any) -> list[Any]:
        return _bare_switches(super().get_params(ctx))

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        if command := super().get_command(ctx, cmd_name):
            _bare_switches(command.get_params(ctx))
        return command


def _bare_switches(parameters: list[Any]) -> list[Any]:
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    return parameters
