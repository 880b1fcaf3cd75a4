import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from jazu.datasets import columns
from jazu.errors import BadFile
from jazu.text.tables import as_spreadsheet_text, read_table

COLUMNS = {"file": columns.FILE, "text": columns.TEXT}
ROWS = [("a.jpg", "NA"), ("b.jpg", "007"), ("c.jpg", '"слово'), ("d.jpg", "да, нет; может"), ("e.jpg", "=слово")]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "labels.csv"

    def read_bytes(data, encoding=None):
        path.write_bytes(data)
        return [tuple(row.cells.values()) for row in read_table(path, COLUMNS, encoding=encoding)]

    return read_bytes


def saved(rows, separator=",", **dialect):
    csv.writer(file := io.StringIO(), delimiter=separator, **dialect).writerows(rows)
    return file.getvalue()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1251"])
@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("top", [[], [["File", "TEXT"]], [["Разметка за май"], [], ["Файл", "Текст"], ["", ""]]])
def test_a_table_reads_the_same_however_it_was_saved(read, encoding, separator, top):
    assert read(saved([*top, *ROWS, []], separator).encode(encoding)) == ROWS


def test_a_plain_tsv_keeps_its_quotes(read):
    rows = [("a.jpg", '"сөз'), ("b.jpg", '"сөз"'), ("c.jpg", 'сөз"')]
    assert read("\n".join(map("\t".join, rows)).encode()) == rows


def test_a_kazakh_header_may_have_its_columns_in_any_order(read):
    assert read("№;Мәтін;Файл аты\n1;сөз;a.jpg".encode()) == [("a.jpg", "сөз")]


def test_an_unclear_code_page_is_named_and_can_be_given(read):
    data = "a.jpg,қала\n".encode("kz1048")
    with pytest.raises(BadFile, match=r"labels\.csv: line 1 .* --encoding"):
        read(data)
    assert read(data, "kz1048") == [("a.jpg", "қала")]


def test_a_stray_zero_byte_is_not_taken_for_utf_16(read):
    with pytest.raises(BadFile, match="not a text file"):
        read(b"a.jpg,wo\0rd\n")


_label = st.text("сөзN07\"',;=+-@ ", min_size=1, max_size=8).filter(lambda text: text == text.strip())


@given(st.lists(_label, min_size=1), st.sampled_from(",;\t"), st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
def test_any_labels_survive_a_spreadsheet(read, labels, separator, quoting):
    rows = [(f"{number}.jpg", text) for number, text in enumerate(labels)]
    guarded = [(name, as_spreadsheet_text(text)) for name, text in rows]
    assert not any(text.startswith(tuple("=+-@")) for _, text in guarded)
    assert read(saved([("file", "text"), *guarded], separator, quoting=quoting).encode()) == rows


@given(st.binary(max_size=60) | st.text('a,;\t"\n\r=', max_size=40).map(str.encode))
def test_any_file_gives_rows_or_an_error_that_names_it(read, data):
    try:
        outcome = all(len(row) == 2 for row in read(data))
    except BadFile as error:
        outcome = "labels.csv" in str(error)
    assert outcome
