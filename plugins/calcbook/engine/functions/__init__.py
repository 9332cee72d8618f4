"""The built-in functions, as one table that is evaluated, printed, and listed in the manual.

To add one, give it a kernel and a `Builtin` row in the file of its group.
"""

from calcbook.engine.functions import (
    conditions,
    elementary,
    fits,
    gathering,
    lists,
    matrices,
    rounding,
    special,
    tables,
    trigonometry,
)
from calcbook.engine.functions.builtin import Builtin
from calcbook.engine.values import Binding, Function
from calcbook.syntax import tree

GROUPS: dict[str, tuple[Builtin, ...]] = {
    "Element by element": (*elementary.FUNCTIONS, *trigonometry.FUNCTIONS, *rounding.FUNCTIONS),
    "Lists": (*lists.FUNCTIONS, *gathering.FUNCTIONS, *conditions.FUNCTIONS),
    "Fitted curves": fits.FUNCTIONS,
    "Matrices": matrices.FUNCTIONS,
    "Solvers": special.SOLVERS,
    "Symbolic": special.SYMBOLIC,
    "Data": (*special.DATA, *tables.FUNCTIONS),
}
BUILTINS: dict[str, Builtin] = {function.name: function for group in GROUPS.values() for function in group}

# These print as signs. The list cannot grow: a released calc may have a function of any other name.
_RESERVED = frozenset(
    {"sqrt", "abs", "floor", "ceil", "sum", "inv", "transpose", "norm", "integral", "root", "diff", "integrate"}
)

# Those of format 1. In a `show`, or as a parameter, any other name may be a released calc's own function.
_OF_FORMAT_1 = _RESERVED.union(
    ("exp", "ln", "log10", "sinh", "cosh", "tanh", "erf", "sin", "cos", "tan", "asin", "acos", "atan", "atan2"),
    ("round", "min", "max", "cumsum", "mean", "len", "reverse", "join", "linspace", "interp", "interp_clamped"),
    ("solve", "det", "diag", "identity", "dot", "cross", "eigvals", "eigvecs"),
    ("simplify", "expand", "factor", "isolate", "read", "lookup"),
)

# For the functions of spreadsheets and other languages, by their names in lower case.
ADVICE = {
    "log": "say which: `ln` is the natural logarithm, and `log10` the common one",
    "avg": "write `mean`",
    "average": "write `mean`",
    "ceiling": "write `ceil`",
    "count": "write `len`",
    "if": "write `a if condition else b`",
    "and": "write `a and b`",
    "or": "write `a or b`",
    "pi": "write `pi`, without brackets",
    "prev": "`prev(x)` takes one name, which an `iterate` or a `schedule` starts with `from x = ...`",
    "int": "write `floor`",
    "product": "write `prod`",
    **dict.fromkeys(("linest", "slope", "intercept", "trend", "regress"), "write `line = polyfit(xs, ys, 1)`"),
    "sgn": "write `sign`",
    "clip": "write `clamp(x, least, greatest)`",
    "std": "`stdev` is the standard deviation of a sample, with n − 1",
    "roundup": "write `ceil(x, step)`, with a step such as `50 mm` and not a count of digits",
    "rounddown": "write `floor(x, step)`, with a step such as `50 mm` and not a count of digits",
    "mround": "write `round(x, step)`",
    "sumproduct": "write `sum(a * b)`",
    "sumif": "write `sum(v[condition])`",
    "index": "an element is `v[1]`",
    "mmult": "write `A @ B`",
    "minverse": "write `inv`",
    "mdeterm": "write `det`",
    **dict.fromkeys(("pow", "power"), "write `a^b`"),
    **dict.fromkeys(("vlookup", "xlookup"), "write `lookup(table, key).column`"),
    **{f"arc{name}": f"write `a{name}`" for name in ("sin", "cos", "tan")},
    **dict.fromkeys(("radians", "degrees"), "an angle carries its unit: write `30 deg`, and `-> rad` to show it so"),
}


def callee_of(name: str, binding: Binding | None) -> Function | Builtin | None:
    """Returns what a call of this name runs, given what the name stands for. Only a function hides a built-in."""
    if binding is not None and isinstance(binding.value, Function):
        return binding.value
    return BUILTINS.get(name)


def builtin_of(node: tree.Expr) -> Builtin | None:
    """Returns the built-in function that a resolved node calls, if it calls one."""
    if isinstance(node, tree.Call):
        return BUILTINS[node.name] if node.callee == "builtin" else None
    if isinstance(node, tree.Loop) and node.callee == "own":
        return None
    return BUILTINS.get(node.function) if isinstance(node, tree.Loop | tree.Box) else None


def is_addition(name: str) -> bool:
    """Whether this is a built-in function that format 1 does not have."""
    return name in BUILTINS and name not in _OF_FORMAT_1


def is_reserved(name: str) -> bool:
    """Whether no function may be defined with this name. A calc's own function wins over any other built-in."""
    return name in _RESERVED
