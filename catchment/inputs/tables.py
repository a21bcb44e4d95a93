"""A delimited text file as a header and cells, each cell traceable to its line."""

import csv
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from catchment.errors import InputError
from catchment.inputs.text import read_lines

# A space comes last and the comma next to last, as both also occur inside cells.
_SEPARATORS = ("\t", ";", "|", ",", " ")
# Providers' preambles run to dozens of lines; the limit keeps a refusal quick.
_MAX_PREAMBLE_LINES = 1000
_NUMBER_OR_DATE = re.compile(r"[-+]?[.,]?\d[-\d.,/: ]*")
_DIGIT = re.compile(r"\d")

#: Given a row's names, the column that labels the rows; None if the row is not a header.
KeyFinder = Callable[[Sequence[str]], int | None]


@dataclass(frozen=True)
class Table:
    """Cells as they were written. Giving them a meaning is left to the readers."""

    path: Path
    preamble: tuple[str, ...]  # every line above the header, from line 1
    header_line: int
    names: tuple[str, ...]
    columns: tuple[tuple[str, ...], ...]
    lines: tuple[int, ...]  # each row's line in the file
    notices: tuple[str, ...]

    def label(self, column: int) -> str:
        """A column as messages name it."""
        return quote(self.names[column]) if self.names[column] else f"number {column + 1}"

    def cell_error(self, row: int, column: int, problem: str) -> InputError:
        """An error about one cell. `problem` continues the sentence that its value starts."""
        return InputError(
            f"{self.path}, line {self.lines[row]}, column {self.label(column)}: "
            f"{quote(self.columns[column][row])} {problem}"
        )

    def header_error(self, problem: str) -> InputError:
        return InputError(f"{self.path}, line {self.header_line}: {problem}")


class _Header(NamedTuple):
    position: int  # among the file's lines, from 0
    separator: str
    names: list[str]
    key: int


def quote(text: str, limit: int = 60) -> str:
    """Text from a file, made short and printable for a message."""
    return repr(text if len(text) <= limit else text[:limit] + "...")


def simplify(name: str) -> str:
    """A name's letters and digits alone, so that `Tmax (°C)` and `tmax_c` are the same."""
    name = unicodedata.normalize("NFKC", name).lower().replace("%", "percent")
    return re.sub(r"[^a-z0-9]", "", name)


def read_table(path: Path, find_key: KeyFinder, expected_header: str) -> Table:
    """Read the table whose header `find_key` recognises; `expected_header` is for messages."""
    lines = read_lines(path)
    header_index, separator, names, key = _find_header(path, lines, find_key, expected_header)
    rows = [row for row in _rows(path, lines, header_index + 1, separator) if row[1] != names]

    if rows and _is_unit_row(rows[0][1], key):
        units = rows.pop(0)[1]
        for column, unit in enumerate(units[: len(names)]):
            if unit and column != key:
                names[column] += f" ({unit})"
    notices = []
    while rows and _is_footer(rows[-1][1], key):
        line = rows.pop()[0]
        notices.append(f"{path}, line {line}: skipped {quote(lines[line - 1])}, below the table.")
    if not rows:
        raise InputError(f"{path}: there are no rows below the header. Add the values.")

    width = len(names)
    while not names[width - 1] and not any(any(cells[width - 1 :]) for _, cells in rows):
        width -= 1
    cells = [c if len(c) == width else _fit_row(path, line, c, width) for line, c in rows]
    return Table(
        path=path,
        preamble=tuple(lines[:header_index]),
        header_line=header_index + 1,
        names=tuple(names[:width]),
        columns=tuple(zip(*cells, strict=True)),
        lines=tuple(line for line, _ in rows),
        notices=tuple(notices[::-1]),
    )


def _find_header(
    path: Path, lines: list[str], find_key: KeyFinder, expected_header: str
) -> _Header:
    """The line that looks like a header and has values under it.

    Titles and comments can hold the word "date" too, so a later candidate replaces an earlier one.
    A comment can be the header, as NumPy writes it, but only right above the values.
    """
    header = None
    rows_since = 0
    for index, line in enumerate(lines[:_MAX_PREAMBLE_LINES]):
        if header and not _is_comment(line):
            rows_since += 1
            # A row of units may lie between the names and the values.
            if rows_since <= 2 and _holds_values(line, header):
                break
        elif header and not _is_comment(lines[header.position]):
            continue
        candidate = _as_header(index, line, find_key)
        if candidate is None:
            continue
        if header and not _is_comment(lines[header.position]):
            is_unit_row = (
                rows_since == 1
                and not candidate.names[candidate.key]
                and sum(map(bool, header.names)) > 1
                and candidate.separator == header.separator
            )
            if is_unit_row or candidate.names == header.names:
                continue
        header, rows_since = candidate, 0
    if header:
        return header
    shown = next((index for index, line in enumerate(lines) if not _is_comment(line)), 0)
    raise InputError(
        f"{path}: found no header; line {shown + 1} reads {quote(lines[shown])}. "
        f"Put a line of column names above the values, such as {expected_header}"
    )


def _as_header(index: int, line: str, find_key: KeyFinder) -> _Header | None:
    for separator in _SEPARATORS:
        names = _split(line.lstrip("# "), separator)
        if len(names) < 2 or not any(names) or any(map(_NUMBER_OR_DATE.fullmatch, names)):
            continue
        if (key := find_key(names)) is not None:
            return _Header(index, separator, names, key)
    return None


def _holds_values(line: str, header: _Header) -> bool:
    cells = _split(line, header.separator)
    return (
        len(cells) > 1
        and _has_key(cells, header.key)
        and any(map(_NUMBER_OR_DATE.fullmatch, cells))
    )


def _has_key(cells: list[str], key: int) -> bool:
    return key < len(cells) and bool(_DIGIT.search(cells[key]))


def _is_comment(line: str) -> bool:
    return line.lstrip(' \t"').startswith("#") or not line.strip()


def _is_unit_row(cells: list[str], key: int) -> bool:
    return (
        len(cells) > 1
        and not _has_key(cells, key)
        and not any(map(_NUMBER_OR_DATE.fullmatch, cells))
    )


def _is_footer(cells: list[str], key: int) -> bool:
    """A note or a row of totals: it starts with a word, and has no date."""
    is_note = not any(cells[1:])
    return bool(cells[0]) and not cells[0][0].isdigit() and (is_note or not _has_key(cells, key))


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        line = line.strip()
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return []
    return [cell.strip() for cell in cells]


def _rows(
    path: Path, lines: list[str], start: int, separator: str
) -> Iterator[tuple[int, list[str]]]:
    """The line number and cells of each row that holds something, from index `start` on."""
    body = ("" if _is_comment(line) else line.strip(" ") for line in lines[start:])
    reader = csv.reader(body, delimiter=separator, skipinitialspace=True, strict=True)
    line = start + 1
    try:
        for raw_cells in reader:
            cells = [cell.strip() for cell in raw_cells]
            if any(cells):
                yield line, cells
            line = start + reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"{path}, line {line}: cannot split {quote(lines[line - 1])} into cells. "
            "Close or remove its quotation marks."
        ) from None


def _fit_row(path: Path, line: int, cells: list[str], width: int) -> list[str]:
    """Pad or trim a row, but only where no value could land in the wrong column."""
    if len(cells) == 1:
        return cells + [""] * (width - 1)
    if len(cells) > width and not any(cells[width:]):
        return cells[:width]
    mend = (
        "Keep the separators around empty cells, or write NA in them."
        if len(cells) < width
        else "Name every column; with decimal commas, separate the cells with semicolons."
    )
    raise InputError(f"{path}, line {line}: {len(cells)} cells, but the header has {width}. {mend}")
