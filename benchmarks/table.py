"""The rows of the Markdown table that the benchmarks print."""

HEADER = "| work, whole process | Calcbook | against | ratio | target |\n| --- | --- | --- | --- | --- |"


def row(work: str, ours: str, theirs: str, ratio: str, target: str, is_met: bool) -> str:
    return f"| {work} | {ours} | {theirs} | {ratio} | {target}: {'met' if is_met else 'MISSED'} |"


def faster(work: str, ours: float, peer: str, theirs: float, target: float) -> str:
    ratio = theirs / ours
    return row(work, f"{ours:.2f} s", f"{peer} {theirs:.2f} s", f"{ratio:.1f}× faster", f"{target:g}×", ratio >= target)


def slower(work: str, ours: float, theirs: float, target: float, base: str = "plugin off") -> str:
    ratio = ours / theirs
    return row(
        work, f"{ours:.2f} s", f"{base} {theirs:.2f} s", f"{ratio:.2f}× as long", f"{target:g}×", ratio <= target
    )
