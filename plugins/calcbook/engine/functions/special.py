"""Functions that take a formula or a file rather than values.

The formula within a solver shows its own gauges, and a symbolic call gives way to its closed form before it is run.
"""

from calcbook.engine import solvers
from calcbook.engine.functions import gauges, sensitivity
from calcbook.engine.functions.builtin import Builtin, Doubts, Solver
from calcbook.engine.functions.forms import Derivative, Extremum, FromTable, Integral, RootOf
from calcbook.engine.lookup import lookup

SOLVERS = (
    Builtin(
        "integral(f(x) for x = a .. b)",
        "Numerical integral, printed as ∫",
        None,
        elementwise_from=None,
        gauges=gauges.smooth,
        sensitivity=sensitivity.steady,
        notation=Integral(),
        solver=Solver(solvers.integral),
    ),
    Builtin(
        "root(f(x) for x = lo .. hi)",
        "The one x in the range that makes it zero, or makes `a == b` hold; also for several unknowns",
        None,
        elementwise_from=None,
        gauges=gauges.smooth,
        sensitivity=sensitivity.steady,
        notation=RootOf(),
        solver=Solver(solvers.root, seeks_zero=True),
    ),
    Builtin(
        "maximum(f(x) for x = a .. b)",
        "The greatest value anywhere in the range, or in a box of several names",
        None,
        elementwise_from=None,
        gauges=gauges.smooth,
        sensitivity=sensitivity.steady,
        notation=Extremum("max"),
        seeks="greatest",
    ),
    Builtin(
        "minimum(f(x) for x = a .. b)",
        "The least value, likewise",
        None,
        elementwise_from=None,
        gauges=gauges.smooth,
        sensitivity=sensitivity.steady,
        notation=Extremum("min"),
        seeks="least",
    ),
)
SYMBOLIC = (
    Builtin(
        "diff(f, x, [order])",
        "Derivative",
        None,
        elementwise_from=None,
        gauges=gauges.smooth,
        sensitivity=sensitivity.steady,
        notation=Derivative(),
        symbolic="derivative",
    ),
    Builtin(
        "integrate(f, x)",
        "Antiderivative, without a constant; `integrate(f for x = a .. b)` is definite",
        None,
        elementwise_from=None,
        gauges=gauges.smooth,
        sensitivity=sensitivity.steady,
        notation=Integral(may_be_indefinite=True),
        symbolic="antiderivative",
    ),
    Builtin(
        "simplify(f)",
        "A simpler form",
        None,
        elementwise_from=None,
        gauges=gauges.smooth,
        sensitivity=sensitivity.steady,
        symbolic="rewriting",
    ),
    Builtin(
        "expand(f)",
        "Multiplied out",
        None,
        elementwise_from=None,
        gauges=gauges.smooth,
        sensitivity=sensitivity.steady,
        symbolic="rewriting",
    ),
    Builtin(
        "factor(f)",
        "As a product",
        None,
        elementwise_from=None,
        gauges=gauges.smooth,
        sensitivity=sensitivity.steady,
        symbolic="rewriting",
    ),
    Builtin(
        "isolate(a == b, x)",
        "The equation solved for x; write `x > 0` for the positive of two solutions",
        None,
        elementwise_from=None,
        gauges=gauges.smooth,
        sensitivity=sensitivity.steady,
        symbolic="solution",
    ),
)
DATA = (
    Builtin(
        "read(file, [sheet])",
        'A table, or a matrix of bare numbers; `read("#label")` is one in the page, `read(job, "file")` a run\'s',
        None,
        elementwise_from=None,
        gauges=gauges.smooth,
        sensitivity=sensitivity.steady,
        reads_file=True,
        needs_units=True,
    ),
    Builtin(
        "lookup(table, key, [heading])",
        "The one row with this key in the first column, or in that with this heading; several keys give a table",
        lookup,
        elementwise_from=None,
        gauges=gauges.smooth,
        sensitivity=sensitivity.steady,
        notation=FromTable("lookup"),
        doubts=Doubts(rows="looked up"),
        numbers_only=False,
    ),
)
