import openpyxl
import pytest

import rbd


@pytest.fixture
def csv_file(tmp_path):
    def write(text, encoding="utf-8", name="table.csv"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return write


@pytest.fixture
def read(csv_file):
    return lambda text, **options: rbd.load(csv_file(text), **options)


@pytest.fixture
def problems(read):
    def lines(text, **options):
        with pytest.raises(rbd.ModelError) as caught:
            read(text, **options)
        return [str(problem) for problem in caught.value.problems]

    return lines


@pytest.fixture
def workbook(tmp_path):
    """Saves sheets of rows with openpyxl, once `edit` has had the workbook."""

    def write(edit=lambda book: None, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        edit(book)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return write
