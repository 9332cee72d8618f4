"""Builds the tree of a calc's statements: each block takes what follows it, up to its `end`, for its steps."""

from collections.abc import Sequence
from itertools import accumulate
from typing import TypeAlias

from msgspec import Struct, field
from msgspec.structs import replace

from calcbook import limits
from calcbook.diagnostics import CalcError
from calcbook.syntax import statements as st

# The words that open a block, and whether its `end` may be in a later fence. It then takes the prose's statements too.
SPANS_FENCES = {"if": True, "schedule": False, "iterate": False, "choose": False}
_IN_A_PIECEWISE = "in a piecewise value, each `if` follows its value on the same line"


class Opening(Struct, frozen=True):
    """The first line of a block, with its keyword. It still opens one if the rest of it cannot be read."""

    word: str
    statement: st.Block | st.Broken


class Else(Struct, frozen=True):
    """The first line of a later branch. It still starts one if the rest of it cannot be read."""

    statement: st.Branch | st.Broken


class End(Struct, frozen=True):
    """The word `end` on a line of its own. Where no block is open it is a name, which `statement` shows."""

    statement: st.Statement


FenceLine: TypeAlias = st.Statement | Opening | Else | End


class _OpenBlock(Struct):
    """A block that awaits its `end`. Of an `if`, the `head` is the latest branch, which follows the `earlier` ones."""

    word: str
    head: st.Block | st.Broken
    steps: list[st.Statement] = field(default_factory=list)
    earlier: list[st.Statement] = field(default_factory=list)

    def refuse(self, fault: CalcError) -> None:
        first = self.earlier[0] if self.earlier else self.head
        if not isinstance(self.head, st.Broken):
            self.head = st.Broken(fault, st.defined_by(self.head), span=first.span, item=first.item)

    def turn_to(self, branch: st.Branch | st.Broken) -> None:
        self.earlier += self._with_steps()
        self.head, self.steps = branch, []

    def closed(self, item: int) -> list[st.Statement]:
        """Returns the block with its steps. One that cannot run leaves its names, and the faults among its steps."""
        parts = [*self.earlier, *self._with_steps()]
        if faults := [part for part in parts if isinstance(part, st.Broken)]:
            return _broken(faults[0], [part for part in parts if part is not faults[0]])
        if branches := tuple(part for part in parts if isinstance(part, st.Branch)):
            return [st.If(branches, item, span=branches[0].span, item=branches[0].item)]
        return parts

    def _with_steps(self) -> list[st.Statement]:
        if isinstance(self.head, st.Broken):
            return _broken(self.head, self.steps)
        return [replace(self.head, steps=tuple(self.steps))]


def _broken(head: st.Broken, steps: Sequence[st.Statement]) -> list[st.Statement]:
    names = dict.fromkeys(name for part in (head, *steps) for name in st.defined_by(part))
    return [replace(head, names=tuple(names)), *(step for step in st.walk(steps) if isinstance(step, st.Broken))]


class TreeBuilder:
    """Takes the fences and the prose's statements of a page in order, and gives the top level of their tree."""

    def __init__(self) -> None:
        self._top: list[st.Statement] = []
        self._open: list[_OpenBlock] = []
        self._excess = 0  # The blocks that are open past the limit of nesting.
        self._item = 0  # The latest fence.

    def add_fence(self, lines: Sequence[FenceLine], item: int) -> None:
        self._item = item
        # For each line, how many blocks that are open above it this fence goes on to close.
        changes = (isinstance(line, End) - isinstance(line, Opening) for line in reversed(lines))
        spare_ends = list(accumulate(changes, lambda spare, change: max(0, spare + change), initial=0))
        for line in lines:
            ends_ahead = spare_ends.pop()
            if isinstance(line, Opening):
                if ends_ahead < self._must_end_in_fence():
                    self._end_fence()  # The `end` that is missing is taken to be that of the earlier block.
                self._start(line.word, replace(line.statement, item=item))
            elif isinstance(line, Else):
                self._turn(replace(line.statement, item=item))
            elif isinstance(line, End) and self._open:
                self._end(line.statement)
            else:
                self.add(line.statement if isinstance(line, End) else line, item)
        self._end_fence()

    def add(self, statement: st.Statement, item: int) -> None:
        self._steps.append(replace(statement, item=item))

    def finish(self) -> tuple[st.Statement, ...]:
        while self._open:
            self._close_unended()
        return tuple(self._top)

    @property
    def _steps(self) -> list[st.Statement]:
        return self._open[-1].steps if self._open else self._top

    def _must_end_in_fence(self) -> int:
        """Returns how many blocks are open that may not outlast this fence, themselves or through one around them."""
        first = next((at for at, block in enumerate(self._open) if not SPANS_FENCES[block.word]), None)
        return 0 if first is None else len(self._open) - first

    def _start(self, word: str, head: st.Block | st.Broken) -> None:
        if len(self._open) < limits.BLOCK_DEPTH:
            self._open.append(_OpenBlock(word, head))
            return
        self._excess += 1
        message = f"these blocks are nested past the limit of {limits.BLOCK_DEPTH} levels"
        self._open[-1].refuse(CalcError(message, "does an `end` lack above?", span=head.span))

    def _turn(self, branch: st.Branch | st.Broken) -> None:
        if self._excess:
            return
        block = self._open[-1] if self._open else None
        if block is None or block.word != "if":
            hint = "write `if condition` above it, and one `end` after the last branch"
            if block is not None and any(outer.word == "if" for outer in self._open):
                hint = f"close the `{block.word}` above it with `end` first"
            fault = CalcError("this `else` belongs to no `if`", hint)
            self._steps.append(st.Broken(fault, (), span=branch.span, item=branch.item))
            return
        if isinstance(block.head, st.Branch) and block.head.condition is None:
            hint = "`else` comes last; if it is that of an inner `if`, close that with `end` first"
            block.refuse(CalcError("this branch follows `else`, and can never apply", hint, span=branch.span))
        block.turn_to(branch)

    def _end(self, end: st.Statement) -> None:
        if self._excess:
            self._excess -= 1
            return
        if isinstance(end, st.Broken):
            self._open[-1].refuse(end.fault)
        self._close()

    def _close(self) -> None:
        statements = self._open.pop().closed(self._item)
        self._steps.extend(statements)

    def _close_unended(self) -> None:
        block, self._excess = self._open[-1], 0
        noun = block.word if block.word == "schedule" else f"`{block.word}`"
        hint = "write `end` after its last line"
        if not SPANS_FENCES[block.word] or self._must_end_in_fence():
            block.refuse(CalcError(f"this {noun} is never closed", f"{hint}, in the same fence"))
        else:
            block.refuse(CalcError(f"this {noun} is never closed", hint, _IN_A_PIECEWISE))
        self._close()

    def _end_fence(self) -> None:
        for _ in range(self._must_end_in_fence()):
            self._close_unended()


def fence_tree(lines: Sequence[FenceLine]) -> tuple[st.Statement, ...]:
    """Returns the statements of one fence, as if it were a page of its own."""
    builder = TreeBuilder()
    builder.add_fence(lines, 0)
    return builder.finish()
