"""Block tables and link tables, in CSV, TSV and XLSX.

A file is cut into sheets of cells (`delimited`, `workbook`), the sheets into tables (`layout`), each row into a record
(`entries`), and the records make a model (`reading`). Each is imported on first use, so that `cells` comes alone.
"""

from rbd.diagram.diagram import Diagram
from rbd.formats.request import Request


def read_csv(request: Request) -> Diagram:
    from rbd.formats.tables import delimited, layout, reading

    return reading.read_tables([delimited.read_sheet(request.path, request.notes, layout.holds_table)], request)


def read_xlsx(request: Request) -> Diagram:
    from rbd.formats.tables import reading, workbook

    return reading.read_tables(workbook.read_sheets(request.path, request.notes), request)


def write_csv(diagram: Diagram, notes: list[str]) -> str:
    from rbd.formats.tables import writing

    return writing.delimited_text(diagram, ",", notes)


def write_tsv(diagram: Diagram, notes: list[str]) -> str:
    from rbd.formats.tables import writing

    return writing.delimited_text(diagram, "\t", notes)


def write_xlsx(diagram: Diagram, notes: list[str]) -> bytes:
    from rbd.formats.tables import writing

    return writing.workbook_bytes(diagram)
