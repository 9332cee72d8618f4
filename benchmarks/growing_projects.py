"""Projects and on-c-e models that can be written at any size. Each function gives the text of each file by its name."""

LAST = "9999-last.md"  # The calc that rests on all the others.


def _page(title: str, prose: str, statements: list[str]) -> str:
    return "\n".join([f"{title}\n\n{prose}\n\n```calc", *statements, "```\n"])


def _member(number: int, upstream: int) -> str:
    """Returns a calc with the same names as every other member, and some of the same values."""
    statements = [
        f"from {upstream:04} import P as P_0",
        "F_y = 355 MPa  # Yield stress",
        f"L = {4 + number % 7}.25 m  # Span",
        f"w = {1 + number / 1000:.3f} kN/m  # Line load",
        "P = P_0 + w * L  # Reaction",
        "check w * L^2 / 8 <= F_y * 1250 cm^3  # Bending",
    ]
    return _page(f"# Member {number}", f"The load is from [[{upstream:04}#P]].", statements)


def _loads() -> dict[str, str]:
    return {"0000-loads.md": _page("# Loads", "All else rests on this.", ["P = 10 kN  # Start"])}


def chain(calcs: int) -> dict[str, str]:
    """Each calc imports from the one before."""
    members = {f"{number:04}-member.md": _member(number, number - 1) for number in range(1, calcs + 1)}
    return _loads() | members | {LAST: _member(calcs + 1, calcs)}


def fan(calcs: int) -> dict[str, str]:
    """Each calc imports from the first, and the last imports from them all."""
    numbers = range(1, calcs + 1)
    members = {f"{number:04}-member.md": _member(number, 0) for number in numbers}
    checks = [f"from {number:04} import P as P_{number}\ncheck P_{number} <= 90 kN  # Bearing" for number in numbers]
    return _loads() | members | {LAST: _page("# Bearings", "Each reaction is checked.", checks)}


def long_calc(statements: int) -> dict[str, str]:
    """One calc in which each section rests on the one before, and has a function, a check, a live value and a link."""
    sections = [_page("# Column", "The load grows from storey to storey.", ["P_0 = 10 kN  # Start"])]
    for number in range(1, statements // 6 + 1):
        steps = [
            f"w = {1 + number / 1000:.3f} kN/m  # Line load",
            f"R_{number}(x) = P_{number - 1} + w * x  # Load with a span",
            f"P_{number} = R_{number}(4.25 m)  # Axial load",
            f"check P_{number} <= 9000 kN  # Compression",
        ]
        prose = f"Storey {number} takes `= P_{number - 1}` from [[#P_{number - 1}]], at a span $x$."
        sections.append(_page(f"## Storey {number}", prose, steps))
    return {LAST: "\n".join(sections)}


def long_model(statements: int) -> dict[str, str]:
    """One on-c-e model in which each section rests on the one before."""
    sections = ["[t] start | P_0 = 10*KIP\n"]
    for number in range(1, statements // 4 + 1):
        sections.append(
            f"[s] Storey {number}\n\n"
            f"[t] floor load | F_{number} = 2*KIP\n\n"
            f"[e] axial load #- 01\n    P_{number} = P_{number - 1} + F_{number}\n\n"
            f"[c] compression | ok | 2\n    P_{number} | <= | 9000*KIP\n"
        )
    return {"0100.column.txt": "\n".join([*sections, "#- formateq | 3,3 | 1.5\n#- 01 | 2,2 | KIP | 3\n"])}


def many_models(models: int) -> dict[str, str]:
    """On-c-e models that each include the first."""
    text = "#- 01 loads\n\n[t] reaction | R = P / 2\n\n#- fileop\n#- 01 | i | 0000.loads.txt |\n"
    members = {f"{number:04}.member.txt": text for number in range(1, models + 1)}
    return {"0000.loads.txt": "[t] load | P = 10*KIP\n", **members}
