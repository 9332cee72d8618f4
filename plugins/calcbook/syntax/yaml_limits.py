"""Holds YAML to the limits before it is loaded: a few lines of aliases can stand for billions of values."""

import yaml

from calcbook import limits


def refuse_excess(text: str) -> None:
    """Refuses YAML that is past a limit. It raises the loader's own kind of error, which has the place."""
    sizes: dict[str | None, int] = {}
    opened: list[tuple[str | None, int]] = []
    size = 0
    for event in yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader)):
        problem = ""
        if isinstance(event, yaml.AliasEvent):
            size += sizes.get(event.anchor, 0)
            if any(event.anchor == name for name, _ in opened):
                problem = "an alias stands for a value that holds it"
        elif isinstance(event, yaml.ScalarEvent):
            sizes[event.anchor] = len(event.value) + 1
            size += sizes[event.anchor]
        elif isinstance(event, yaml.CollectionStartEvent):
            opened.append((event.anchor, size))
            size += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            name, start = opened.pop()
            sizes[name] = size - start
        if len(opened) > limits.NESTING:
            problem = f"it is nested past the limit of {limits.NESTING} levels"
        if size > limits.YAML_CHARACTERS:
            problem = f"with its aliases written out, it is past the limit of {limits.YAML_CHARACTERS:,} characters"
        if problem:
            raise yaml.MarkedYAMLError(problem=problem, problem_mark=event.start_mark)  # type: ignore[arg-type]
