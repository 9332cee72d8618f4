"""Runs a `##` heading, which starts a section."""

from msgspec.structs import replace

from calcbook.records import model
from calcbook.records.sheet import Sheet
from calcbook.syntax import statements as st
from calcbook.syntax.options import Options


def start_section(sheet: Sheet, statement: st.Section, options: Options) -> model.Record:
    """Numbers the section. In a template's working, it is a subheading with no number."""
    heading = replace(sheet.heading(statement, options), description=statement.title)
    if sheet.surroundings.host is not None:
        return model.Subheading(heading)
    return model.Section(replace(heading, number=sheet.numbering.start_section()))
