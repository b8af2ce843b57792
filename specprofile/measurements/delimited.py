"""CSV and TSV: a header row with patches below it, or wavelengths down the rows."""

import re
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from specprofile.errors import warn
from specprofile.limits import MAX_BANDS
from specprofile.measurements import cells
from specprofile.measurements.decoding import numbered_lines
from specprofile.measurements.fields import is_colour_name, label_role, plain, wavelength_of
from specprofile.measurements.inks import is_ink_name
from specprofile.measurements.table import Table, parse_number, shown

Line = tuple[int, str]

_TITLE_LINES = 100
_WAVELENGTH = re.compile(r"(SPECTRAL_|WAVE_?LENGTHS?_?|LAMBDA_?|WL_?)?(IN_)?(NM)?")
_SUMMARY = re.compile(r"(grand )?totals?|sum|average|avg|mean|min|max|median|std ?dev", re.I)


def parse_delimited(text: str, source: str, unit: str = "line") -> Table | None:
    """The table in the text, or None if no row names columns that are known."""
    table = Table(source, unit=unit)
    lines = _whole_rows(numbered_lines(text, source))
    top = list(islice(lines, _TITLE_LINES + 10))
    found = _find_header(top) or _find_wavelength_column(top)
    if found is None:
        return None
    start, separator, names = found
    table.add_fields((name.strip() for name in names), down=names[0] == "nm")
    for _, line in top[:start]:
        key, *values = [cell.strip() for cell in cells.split(line[:2000], separator)] or [""]
        title = " ".join(filter(None, [key, *values]))
        table.add_keyword("#", title.lstrip("# "))
        if pair := re.fullmatch(r"#?\s*([A-Za-z_ ]+)[:=](.+)", title):
            key, values = pair[1], [pair[2]]
        if value := " ".join(values).strip():
            table.add_keyword(plain(key), value)
    _read_rows(table, chain(top[start:], lines), separator)
    if table.rows and not text.endswith("\n"):
        _check_last_value(table)
    return table


def _whole_rows(lines: Iterator[Line]) -> Iterator[Line]:
    """Join the lines of a quoted cell that holds line breaks."""
    for number, line in lines:
        if line.count('"') % 2 and re.search(r'(^|[\t,;|] *)"(?:[^"]|"")*+$', line[-2000:]):
            for _, more in islice(lines, 20):
                line += " " + more
                if more.count('"') % 2:
                    break
        yield number, line


def _is_data_name(name: str) -> bool:
    return len(name) < 60 and bool(wavelength_of(name) or is_colour_name(name) or is_ink_name(name))


def _find_header(top: list[Line]) -> tuple[int, str, list[str]] | None:
    """The position of the first row of data, the separator, and the names above that row."""
    best, found = 0.0, None
    for position, (_, line) in enumerate(top[:_TITLE_LINES]):
        for separator in cells.SEPARATORS:
            if separator not in line and separator != cells.SPACE:
                continue
            names = cells.trimmed(cells.split(line.lstrip("#"), separator))
            sample = names[:60]
            known = [name for name in sample if _is_data_name(name)]
            numbers = [name for name in sample if parse_number(name) is not None]
            if not known or _is_wavelength_heading(names[0]):
                continue
            # A row of data may hold a few numbers that look like bands, but not a run of them.
            if numbers and not (len(numbers) >= 5 and sum(map(_is_data_name, numbers)) >= 5):
                continue
            score = len(known) + sum(label_role(name) is not None for name in sample) / 2
            score -= 0.75 * (separator == cells.SPACE) * (len(sample) - score) + position / 1000
            if score > best and (len(known) > 1 or score > 0.6 * len(sample)):
                best, found = score, (position + 1, separator, names)
        if best >= 6:
            break
    return found


def _is_wavelength_heading(name: str) -> bool:
    return name.strip().startswith("λ") or bool(plain(name) and _WAVELENGTH.fullmatch(plain(name)))


def _find_wavelength_column(top: list[Line]) -> tuple[int, str, list[str]] | None:
    """Like `_find_header`, for rows that each begin with a wavelength. The names are optional."""
    for position in range(len(top) - 4):
        for separator in cells.SEPARATORS:
            first = cells.trimmed(cells.split(top[position][1], separator))
            if len(first) < 2 or not wavelength_of(first[0]) or parse_number(first[1]) is None:
                continue
            rows = (cells.split(line, separator) for _, line in top[position + 1 : position + 5])
            if all(row and wavelength_of(row[0]) for row in rows):
                above = cells.split(top[position - 1][1], separator) if position else []
                named = len(cells.trimmed(above)) == len(first)
                names = above[1 : len(first)] if named else [""] * (len(first) - 1)
                return position, separator, ["nm", *names]
    return None


def _read_rows(table: Table, lines: Iterator[Line], separator: str) -> None:
    count = len(table.fields)
    down = table.fields[0] == "nm"
    data = [i for i, name in enumerate(table.fields) if down or _is_data_name(name)]
    skipped = []
    for number, line in lines:
        if not line.strip(cells.PADDING + '"|'):
            continue
        row = cells.split(line, separator)
        if len(row) > count:
            row = row[: max(count, len(cells.trimmed(row)))]
        complete = data[-1] < len(row) <= count
        numeric = any(parse_number(row[i]) is not None for i in data if i < len(row))
        if not numeric and table.rows and len(row) <= data[0] and _is_number(row[0]):
            numeric = True  # the stump of a row, in a file that is cut short
        label = row[0].strip() if row else ""
        if label.startswith("#") and not (complete and re.fullmatch(r"#\w+", label)):
            continue
        if not numeric or _SUMMARY.fullmatch(label):
            # Units under the header, and the header again above a further page, lose nothing.
            if (table.rows or numeric) and [x.strip() for x in row[:count]] != table.fields:
                skipped.append((number, line.strip(cells.PADDING)))
            continue
        if not complete:
            cause = (
                "The file may be cut short; copy or export it again."
                if len(row) < count
                else "Correct the row; with decimal commas, separate cells by semicolons."
            )
            raise table.error_at(number, f"{len(row)} values for {count} columns. {cause}")
        table.add_row(row + [""] * (count - len(row)), number)
    if skipped:
        more = f" and {len(skipped) - 1} more like it" if len(skipped) > 1 else ""
        warn(
            f"{table.source}, {table.unit} {skipped[0][0]}: skipped {shown(skipped[0][1])}{more}, "
            "which is no patch."
        )


def _is_number(cell: str) -> bool:
    return parse_number(cell) is not None


def _check_last_value(table: Table) -> None:
    """A file with no final line end may be cut within its last number, which shows in decimals."""
    *others, last = (
        len(re.split(r"[.,]", cell + ".")[1]) if _is_number(cell) else -1
        for cell in table.texts(len(table.fields) - 1)
    )
    if len(others) >= 20 and len(set(others)) == 1 and last < others[0] and others[0] > 0:
        raise table.error(
            "the last value has fewer decimals than those above it: the file looks cut short. "
            "Copy or export it again, or if the value is whole, add a line end after it.",
            len(table) - 1,
        )


def with_bands_across(table: Table) -> Table:
    """The table itself, or if its wavelengths run down the rows, one with a row per spectrum."""
    down = [i for i, name in enumerate(table.fields) if _is_wavelength_heading(name)]
    if len(down) != 1 or len(table) < 2:
        return table
    if len(table) > MAX_BANDS:
        raise table.error(
            f"{len(table):,} bands, but the limit is {MAX_BANDS:,}. Export them at wider steps."
        )
    nm = [wavelength_of(cell) for cell in table.texts(down[0])]
    if None in nm:
        row = nm.index(None)
        raise table.error(f"{shown(table.cell(row, down[0]))} is no wavelength in nm.", row)
    kept = [i for i, name in enumerate(table.fields) if i != down[0] and label_role(name) != "id"]
    turned = Table(table.source, table.kind, table.keywords, unit="column")
    turned.add_fields(["SAMPLE_NAME", *(f"nm{wavelength}" for wavelength in nm)])
    for column, values in zip(kept, np.transpose(table.numbers(kept)) if kept else (), strict=True):
        turned.add_row([table.fields[column], *map(repr, values.tolist())], column + 1)
    return turned
