import pytest
from sigma_bezier.core.tables.reader import parse_table

VALUES = [[0, -1.5], [0.25, 2], [1234.5, 3e-4]]
CLEAN = "0,-1.5\n0.25,2\n1234.5,3e-4\n"
GERMAN = "0;-1,5\n0,25;2\n1234,5;3E-04\n"


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        GERMAN,
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " | "),
        CLEAN.replace(",", ", "),
        CLEAN.replace(",", "   ").replace("\n", " \n  "),
        GERMAN.replace(";", " "),
        GERMAN.replace(";", "\t"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ",,\n\n,,\n"),
        CLEAN.replace("-1", "\u22121"),
        "x,y\nm,m\n" + CLEAN,
        "Y (m),X (s)\n-1.5,0\n2,0.25\n3e-4,1234.5",
        "Run 3, 12 May 2024\n\nx,y\n" + CLEAN,
        "2024 survey\nx1,y1\n" + CLEAN,
        "Run 3\nx y\n" + CLEAN.replace(",", " "),
        "# 1,2\n" + CLEAN + "# done",
        "sep=;\nZeit;Höhe\n" + GERMAN,
        '"0","-1,5"\n"0,25","2"\n"1.234,5","0,0003"',
        '0,-1.5\n0.25,2\n"1,234.5",0.0003',
        GERMAN.replace("1234", "1\xa0234"),
        GERMAN.replace("1234", "1 234"),
        ",x,y\n,0,-1.5\n,0.25,2\n,1234.5,3e-4",
    ],
)
def test_ways_of_writing_a_table(text):
    assert parse_table(text.encode()).values.tolist() == VALUES


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp1251", "shift_jis"]
)
def test_encodings(encoding):
    table = parse_table(("Höhe;Высота 高さ °\n" + GERMAN).encode(encoding, errors="ignore"))
    assert table.values.tolist() == VALUES
    assert parse_table(CLEAN.encode(encoding)).values.tolist() == VALUES


def test_a_graph_has_two_columns_and_rising_x():
    assert [parse_table(text).is_graph for text in (b"0,1\n1,0", b"1,1\n0,0", b"0,1,2\n1,2,3")] == [True, False, False]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no row"),
        ("x\n1\n2\n", "no row.*Line 2: one number"),
        ("0,1,north\n1,2,south", "no row.*Line 1: 'north'"),
        ("x,y\n0,1\n\n1,abc\n2,3", "Line 4: 'abc' is not a number"),
        ("0,abc\n1,2\n2,3", "Line 1: 'abc'"),
        ("x,y\nO.5,1\n1,2\n2,3", "Line 2: 'O.5'"),
        ("x,y\nnan,nan\n1,2\n2,3", "Line 2: 'nan'"),
        ("x,y\n5\n1,2\n2,3", "Line 2 has 1 cell"),
        ("0,1,2\n1,,2\n2,3,4", "Line 2: a cell is empty"),
        ("0,1\n1,2,3\n2,3", "Line 2 has 3 cell"),
        ("0,1\n#N/A,#N/A\n2,3", "Line 2: '#N/A'"),
        ("0,1\n1,2\nTotal,3", "Line 3: 'Total'"),
        ("0,5,1,5\n1,5,2,5", "Line 1 has 4 cell.*2 or 3"),
        ("0,1\n1,1e999", "Line 2.*too large"),
        ("0,1\n1,1_0", "Line 2"),
        ("0;1\n1,234;2", "Line 2.*ambiguous"),
        ("0;1\n1.234;2", "Line 2.*ambiguous"),
        ("0,5;1\n1.234;2", "Line 2.*ambiguous"),
        ("0,5;1\n1.5;2", "Line 2.*another decimal mark"),
        ("PK\3\4\0\0\0\0\0\0", "not text"),
        ("1," * 10_000, "characters on line 1"),
    ],
    ids=lambda value: value[:20].replace("\0", ""),
)
def test_doubt_is_reported_with_its_line(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_table(text.encode())


def test_the_decimal_option_settles_doubt():
    assert [parse_table(b"0;1\n1,234;2", mark).values[1, 0] for mark in ("POINT", "COMMA")] == [1234, 1.234]


def test_the_size_limit():
    with pytest.raises(ValueError, match="Too many bytes"):
        parse_table(bytes(64 * 2**20 + 1))
