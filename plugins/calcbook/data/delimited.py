"""Cuts a text file into cells, finding out what separates them."""

import csv
import re
from collections.abc import Iterator
from functools import cache
from itertools import islice

from calcbook.data.cells import EMPTY, read_cell
from calcbook.data.grid import SPACES, Grid, Row, check_size
from calcbook.data.headings import carries_unit, is_unit
from calcbook.data.spaced import split_at_spaces, words_of
from calcbook.diagnostics import CalcError

_SEP_LINE = re.compile(r'"?sep=([^\w"])"?[,;\t ]*', re.IGNORECASE)
_FENCE = re.compile(r"^```\w*$", re.MULTILINE)  # Copied along with a table from a Markdown page.
_COMMENT = re.compile(r"\s*(?:[#%!](?:\s|$)|//)")
_SAMPLE_LINES, _SAMPLE_WIDTH = 100, 2000
_NO_SEPARATOR = "\0"  # Decoded text never holds one.


def split_text(text: str, place: str, *, is_csv: bool) -> Grid:
    """`is_csv` tells that the file's name promises separators, so a space is more likely part of a cell."""
    bare = text.lstrip("\ufeff")
    lines = (_FENCE.sub("", bare) if "```" in bare else bare).split("\n")
    if declared := _SEP_LINE.fullmatch(lines[0]):
        lines[0] = ""
    separator = declared[1] if declared else _find_separator(lines, place, is_csv)
    check_size(len(lines) + (len(text.split()) if separator == SPACES else text.count(separator)), place)
    if separator == SPACES:
        return Grid(place, split_at_spaces(lines, place), SPACES)
    read = cache(read_cell)
    rows = [Row(number, list(map(read, texts))) for number, texts in _records(lines, separator, place)]
    return Grid(place, [row for row in rows if row.lead is not EMPTY], separator.strip(_NO_SEPARATOR))


def _records(lines: list[str], separator: str, place: str) -> Iterator[tuple[int, list[str]]]:
    # The strict mode of csv refuses a space after a closing quote. So an open quote is found by what it swallows.
    reader = csv.reader([*[f"{line}\n" for line in lines], "end"], delimiter=separator, skipinitialspace=True)
    number, count = 1, len(lines)
    try:
        for texts in reader:
            last = reader.line_num
            if last > number and (last > count or _swallows_rows(texts, separator)):
                raise CalcError(
                    f"{place} row {number}: a quote opens a cell and is not closed on that row",
                    'close it, or write a quote that is part of the text as `""` inside a quoted cell',
                )
            yield number, texts
            if last == count:
                return
            number = last + 1
    except csv.Error as problem:
        raise CalcError(
            f"{place} row {number}: a cell is longer than the limit of {csv.field_size_limit():,} characters",
            "is a quote left open?",
        ) from problem


def _swallows_rows(texts: list[str], separator: str) -> bool:
    """Whether a cell of several lines holds rows of the table, as it does between two ditto marks."""
    inside = [line.split(separator) for text in texts if "\n" in text for line in text.split("\n")]
    return any(len(parts) >= max(len(texts), 2) and _digits_in(parts) for parts in inside)


def _find_separator(lines: list[str], place: str, is_csv: bool) -> str:
    wanted = (line[:_SAMPLE_WIDTH] for line in lines if line.strip() and not _COMMENT.match(line))
    sample = list(islice(wanted, _SAMPLE_LINES))
    splits = {separator: [_split(line, separator) for line in sample] for separator in "\t;,"}
    separator = _elect(splits)
    rows = splits[separator]
    divided = [at for at, texts in enumerate(rows) if len(texts) > 1]
    undivided = [at for at, texts in enumerate(rows) if len(texts) == 1 and divided and at > divided[0]]
    spaced_digits = sum(_digits_in(words_of(sample[at])) for at in undivided if _is_mostly_numbers(sample[at]))
    if not divided or spaced_digits > sum(_digits_in(rows[at]) for at in divided):
        return _spaces_or_nothing(sample, place, is_csv)
    # Commas above the header of a lone column belong to a title.
    header = next((at for at in undivided if at < divided[-1] and _gives_unit(rows[at][0])), -1)
    if separator == "," and all(_commas_are_in_numbers(sample[at], is_csv) for at in divided if at > header):
        if all(read_cell(line).is_number for line in sample):
            raise _two_readings(place, sample[divided[0]], "commas", ",")
        return _spaces_or_nothing(sample, place, is_csv)
    if separator == "\t" and not is_csv and any(_is_several_numbers(text) for texts in rows for text in texts):
        return SPACES
    return separator


def _spaces_or_nothing(sample: list[str], place: str, is_csv: bool) -> str:
    if not is_csv:
        return SPACES
    spaced = [line for line in sample if len(words_of(line)) > 1]
    if spaced and all(read_cell(line).is_number for line in sample):
        raise _two_readings(place, spaced[0], "spaces", " ")
    labelled = [line for line in spaced if not read_cell(line).is_number and _is_mostly_numbers(line)]
    has_columns = any(map(_is_several_numbers, spaced)) or (labelled and len(spaced) == len(sample))
    return SPACES if has_columns else _NO_SEPARATOR


def _two_readings(place: str, line: str, separators: str, separator: str) -> CalcError:
    return CalcError(
        f"{place} has no header, and a row such as `{line.strip()}` could be one number or several",
        f"add a header, or a first line `sep={separator}` if {separators} separate columns, or `sep=;` if they do not",
    )


def _split(line: str, separator: str) -> list[str]:
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))


def _elect(splits: dict[str, list[list[str]]]) -> str:
    """Each line votes for what leaves most of its digits in numbers: `D;1,5` has two by `;`, and one by `,`."""
    digits = {each: [_digits_in(texts) if len(texts) > 1 else 0 for texts in rows] for each, rows in splits.items()}
    most = [max(counts) for counts in zip(*digits.values(), strict=True)]

    def merit(separator: str) -> tuple[int, int]:
        votes = sum(0 < count == best for count, best in zip(digits[separator], most, strict=True))
        # A tab after each comma is padding.
        return votes, sum(len(texts) > 1 and not texts[0].endswith((",", ";")) for texts in splits[separator])

    return max(splits, key=merit)


def _digits_in(texts: list[str]) -> int:
    return sum(sum(map(str.isdigit, text)) for text in texts if read_cell(text).is_number)


def _gives_unit(text: str) -> bool:
    return carries_unit(text) or is_unit(text)


def _is_mostly_numbers(line: str) -> bool:
    words = words_of(line)
    return 2 * sum(read_cell(word).is_number for word in words) >= len(words)


def _is_several_numbers(text: str) -> bool:
    words = words_of(text)
    return len(words) > 1 and all(read_cell(word).is_number for word in words) and not read_cell(text).is_number


def _commas_are_in_numbers(line: str, is_csv: bool) -> bool:
    return all(read_cell(word).is_number for word in words_of(line) if is_csv or "," in word)
