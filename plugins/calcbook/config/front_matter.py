"""What a calc's front matter sets for it over the project's settings: its title block, and its list of symbols."""

from collections.abc import Mapping

from msgspec.structs import replace

from calcbook.config.settings import Settings, TitleBlock


def title_block_of(settings: Settings, front_matter: Mapping[str, object]) -> TitleBlock:
    """Returns the project's title block, with the fields of a calc's front matter over it, even those left empty."""
    latest = settings.revisions[-1] if settings.revisions else None
    block = settings.title_block
    block = replace(block, project=block.project or settings.name)
    if latest is not None:
        block = replace(block, revision=block.revision or latest.revision, date=block.date or latest.date)
    own = [name for name in TitleBlock.__struct_fields__ if name in front_matter and name != "logo"]
    return replace(block, **{name: field_text(front_matter[name]) for name in own})


def field_text(value: object) -> str:
    """Returns a field of front matter as it is printed. It was read as text, so YAML's words for nothing remain."""
    text = ", ".join(map(str, value)) if isinstance(value, list) else str(value).strip()
    return "" if text.lower() in ("~", "null", "false", "no", "none") else text


def has_notation(settings: Settings, front_matter: Mapping[str, object]) -> bool:
    """Whether a calc ends with the list of its symbols."""
    own = str(front_matter.get("notation", "")).lower()
    return own in ("true", "yes") if own else settings.notation
