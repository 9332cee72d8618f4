"""The description of one built-in function."""

from collections.abc import Callable
from functools import cached_property

from msgspec import Struct

from calcbook.diagnostics import CalcError, plural
from calcbook.engine.values import Value, as_quantity


class Builtin(Struct, frozen=True, dict=True):
    """`usage` is also its arity: `ceil(x, [step])` takes one or two arguments, and `min(a, ...)` any number.

    It goes element by element from `paired_from` arguments on; otherwise it takes its vectors whole.
    """

    usage: str
    summary: str
    apply: Callable[..., Value]
    paired_from: int | None = None
    numbers_only: bool = True

    @cached_property
    def name(self) -> str:
        return self.usage.partition("(")[0]

    def is_elementwise(self, count: int) -> bool:
        return self.paired_from is not None and count >= self.paired_from

    def __call__(self, arguments: list[Value]) -> Value:
        most = self.usage.count(",") + 1
        least = most - self.usage.count("[") - self.usage.count("...")
        if len(arguments) < least or (len(arguments) > most and "..." not in self.usage):
            given = plural(len(arguments), "argument")
            raise CalcError(f"`{self.name}` cannot take {given}", f"it is written `{self.usage}`")
        return self.apply(*(map(as_quantity, arguments) if self.numbers_only else arguments))
