"""Builds the tree of a calc's statements: each block takes what follows it, up to its `end`, for its steps."""

from collections.abc import Sequence
from itertools import accumulate
from typing import TypeAlias

from msgspec import Struct, field
from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.syntax import statements as st


class BlockRules(Struct, frozen=True, kw_only=True):
    """Where the steps of a kind of block may stand."""

    spans_fences: bool  # Whether its `end` may be in a later fence. It then takes the prose's statements too.
    refusal_within_itself: str  # The hint for one that stands inside another of its kind; "" if it may.


BLOCKS: dict[str, BlockRules] = {
    "schedule": BlockRules(
        spans_fences=False,
        refusal_within_itself="end the first before this one, or give one table a row for each combination",
    ),
}


class Opening(Struct, frozen=True):
    """The first line of a block, with its keyword. It still opens one if the rest of it cannot be read."""

    word: str
    statement: st.Block | st.Broken


class End(Struct, frozen=True):
    """The word `end` on a line of its own. Where no block is open it is a name, which `statement` shows."""

    statement: st.Statement


FenceLine: TypeAlias = st.Statement | Opening | End


class _OpenBlock(Struct):
    word: str
    head: st.Block | st.Broken
    steps: list[st.Statement] = field(default_factory=list)

    def refuse(self, fault: CalcError) -> None:
        if not isinstance(self.head, st.Broken):
            self.head = st.Broken(fault, (), span=self.head.span, item=self.head.item)

    def closed(self) -> list[st.Statement]:
        """Returns the block with its steps. One that cannot run leaves its names, and the faults among its steps."""
        if not isinstance(self.head, st.Broken):
            return [replace(self.head, steps=tuple(self.steps))]
        names = tuple(name for step in self.steps for name in st.defined_by(step))
        return [replace(self.head, names=names), *(step for step in st.walk(self.steps) if isinstance(step, st.Broken))]


class TreeBuilder:
    """Takes the fences and the prose's statements of a page in order, and gives the top level of their tree."""

    def __init__(self) -> None:
        self._top: list[st.Statement] = []
        self._open: list[_OpenBlock] = []

    def add_fence(self, lines: Sequence[FenceLine], item: int) -> None:
        spare_ends = list(accumulate(isinstance(line, End) - isinstance(line, Opening) for line in reversed(lines)))
        for line in lines:
            ends_ahead = spare_ends.pop()
            if isinstance(line, Opening):
                if ends_ahead < self._must_end_in_fence():
                    self._end_fence()  # The `end` that is missing is taken to be that of the earlier block.
                self._start(line.word, replace(line.statement, item=item))
            elif isinstance(line, End) and self._open:
                self._close()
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
        first = next((at for at, block in enumerate(self._open) if not BLOCKS[block.word].spans_fences), None)
        return 0 if first is None else len(self._open) - first

    def _start(self, word: str, head: st.Block | st.Broken) -> None:
        outer = next((block for block in self._open if block.word == word), None)
        if outer is not None and (hint := BLOCKS[word].refusal_within_itself):
            outer.refuse(CalcError(f"a {word} cannot stand inside another", hint, span=head.span))
        self._open.append(_OpenBlock(word, head))

    def _close(self) -> None:
        statements = self._open.pop().closed()
        self._steps.extend(statements)

    def _close_unended(self) -> None:
        block = self._open[-1]
        hint = "write `end` after its last line"
        if not BLOCKS[block.word].spans_fences:
            hint += ", in the same fence"
        block.refuse(CalcError(f"this {block.word} is never closed", hint))
        self._close()

    def _end_fence(self) -> None:
        for _ in range(self._must_end_in_fence()):
            self._close_unended()


def fence_tree(lines: Sequence[FenceLine]) -> tuple[st.Statement, ...]:
    """Returns the statements of one fence, as if it were a page of its own."""
    builder = TreeBuilder()
    builder.add_fence(lines, 0)
    return builder.finish()
