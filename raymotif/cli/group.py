"""What all commands do alike: how their help shows a switch, and what they say when they are stopped."""

from typing import Any

from typer.core import TyperGroup

from raymotif.cli.display import tell


class Commands(TyperGroup):
    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except (KeyboardInterrupt, SystemExit) as stop:
            if ctx.parent is None:  # a nested group leaves it to the outermost
                advice = getattr(stop, "__notes__", [])
                tell(" ".join(["Interrupted.", *advice]))
            raise

    def get_params(self, ctx: Any) -> list[Any]:
        return _bare_switches(super().get_params(ctx))

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        if command := super().get_command(ctx, cmd_name):
            _bare_switches(command.get_params(ctx))
        return command


def _bare_switches(parameters: list[Any]) -> list[Any]:
    """Typer shows `<bool>` after each switch, its own `--help` too, unless the placeholder is empty."""
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    return parameters
