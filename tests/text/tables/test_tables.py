import csv
import io
import tracemalloc

import pytest
from hypothesis import given
from hypothesis import strategies as st

from jazu.datasets import entries
from jazu.datasets.importing.image_files import has_image_suffix
from jazu.errors import BadFile
from jazu.messages import Messages
from jazu.text.file_encoding import MAX_TEXT_FILE_MB
from jazu.text.tables import TableOptions, as_spreadsheet_text, open_table
from jazu.text.tables.layout import WantedColumns

WANTED = WantedColumns({"file": entries.FILE, "text": entries.TEXT}, fit={"file": has_image_suffix})
ROWS = [("a.jpg", "NA"), ("b.jpg", "007"), ("c.jpg", '"слово'), ("d.jpg", "да, нет; может"), ("e.jpg", "=слово")]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "labels.csv"

    def read_bytes(data, encoding=None, **chosen):
        path.write_bytes(data)
        return [tuple(row.cells.values()) for row in open_table(path, WANTED, TableOptions(encoding, chosen))]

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


@pytest.mark.parametrize(
    "content",
    [
        "file\thand\twording\na.jpg\ts1\tсөз",
        "снимок;почерк;надпись\na.jpg;s1;сөз",
        "a.jpg\ts1\tсөз",
        "a.jpg,s1,сөз\nb.jpg,s2,сөз",
        "file,label,word\na.jpg,7,сөз",
        "Отчёт за май\n\nfile,hand,wording\na.jpg,s1,сөз",
    ],
)
def test_a_column_that_is_in_doubt_is_asked_for(read, content):
    with pytest.raises(BadFile, match=r"'сөз'.* --column text=COLUMN") as raised:
        read(content.encode())
    assert "column" not in Messages("ru").text(raised.value.cause).replace("--column", "")
    assert read(content.encode(), text="3")[0] == ("a.jpg", "сөз")


def test_a_column_is_chosen_by_name_or_to_the_end_of_the_row(read):
    assert read("file,text,Right One\na.jpg,x,сөз".encode(), text="right one") == [("a.jpg", "сөз")]
    assert read("a.jpg,бір,екі".encode(), text="2-") == [("a.jpg", "бір,екі")]
    with pytest.raises(BadFile, match="no column 'typo'"):
        read(b"file,text\na.jpg,x", text="typo")


@pytest.mark.parametrize("form", ["{},{}", "{} {}", "{}   {}", "{1}\t{0}", "\t{}\t{}\t", "{2};{0};{1}"])
def test_texts_stay_whole_with_no_header_and_no_quotes(read, form):
    rows = [("scan 1.jpg", "өзен,"), ("b.jpg", "бір, екі"), ("c.jpg", "сөз"), ("d.jpg", "12,5")]
    assert read("\n".join(form.format(*row, number) for number, row in enumerate(rows, 1)).encode()) == rows


@pytest.mark.parametrize("encoding", ["mac-cyrillic", "cp866", "koi8-r"])
@pytest.mark.parametrize("word", ["Москва", "моя", "Дом", "Сад", "ещё", "Я", "Ялта", "Яблоня и Чай"])
def test_another_code_page_is_never_taken_for_windows_1251(read, encoding, word):
    data = f"a.jpg,{word}\nb.jpg,река\n".encode(encoding)
    with pytest.raises(BadFile, match="--encoding"):
        read(data)
    assert read(data, encoding)[0] == ("a.jpg", word)


@pytest.mark.parametrize("word", ["Москва", "«моя»", "„дом“", "ЦУМ", "ещё — №5", "Я", "сад…", "МГУ им. Ломоносова"])
def test_windows_1251_needs_no_option(read, word):
    assert read(f"a.jpg,{word}\nb.jpg,река\n".encode("cp1251"))[0] == ("a.jpg", word)


def test_a_table_is_read_in_less_memory_than_it_takes_on_disk(tmp_path):
    (path := tmp_path / "long.tsv").write_text("".join(f"{number}.jpg\t{'сөз' * 150}\n" for number in range(10_000)))
    has_image_suffix("")  # so that the libraries which it loads are not counted
    tracemalloc.start()
    count = sum(1 for _ in open_table(path, WANTED))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert count == 10_000
    assert peak < path.stat().st_size


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with (path := tmp_path / "huge.csv").open("wb") as file:
        file.truncate(MAX_TEXT_FILE_MB * 2**20 + 1)
    with pytest.raises(BadFile, match=f"larger than {MAX_TEXT_FILE_MB} MB"):
        open_table(path, WANTED)


def test_a_tab_in_a_text_does_not_cut_it_short_in_silence(tmp_path):
    (tmp_path / "labels.tsv").write_text("file\ttext\na.jpg\tбір\tекі\nb.jpg\tүш\nc.jpg\tтөрт\n")
    assert [bool(row.problem) for row in open_table(tmp_path / "labels.tsv", WANTED)] == [True, False, False]
