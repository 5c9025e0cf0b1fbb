import numpy as np
import pytest
from scipy.integrate import quad
from sigma_bezier.core.tables.outlines import is_airfoil, repeats_start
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
        ("0,north\n1,south", "no row.*Line 1: 'north'"),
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


def table(text, **options):
    """`/` stands for a line end."""
    return parse_table("\n".join(line.strip(" ") for line in f" {text} ".split(" / ")).encode(), **options)


FLAT, SOLID = [[10, 0], [0, 10]], [[10, 0, 7], [0, 10, 8]]


@pytest.mark.parametrize("decimal", ["AUTO", "COMMA"])
@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0,5 101,3 / 1,5 102,8 / 2,5 104,1", [[0.5, 101.3], [1.5, 102.8], [2.5, 104.1]]),
        ("0,5 101 / 1,5 102", [[0.5, 101], [1.5, 102]]),
        ("0,5 101,3 200,1 / 1,5 102,8 300,2", [[0.5, 101.3, 200.1], [1.5, 102.8, 300.2]]),
        ("A 0,5 101,3 / B 1,5 102,8", [[0.5, 101.3], [1.5, 102.8]]),
        ("1,2 / 3,4", [[1, 2], [3, 4]]),
    ],
)
def test_decimal_commas_between_spaces(text, values, decimal):
    assert table(text, decimal=decimal).values.tolist() == values


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("id,x,y / 1,10,0 / 2,0,10", FLAT),
        (",x,y / 0,10,0 / 1,0,10", FLAT),
        (",a,b / 0,10,0 / 1,0,10", FLAT),
        (",0,1 / 0,10,0 / 1,0,10", FLAT),
        ('"","x","y" / "1",10,0 / "2",0,10', FLAT),
        ("x y / 1 10 0 / 2 0 10", FLAT),
        ("x,y,heading / 10,0,0 / 0,10,1.5", FLAT),
        ("# x_m,y_m,left_m,right_m / 10,0,3,3 / 0,10,3,4", FLAT),
        ("# s_m; x_m; y_m; psi_rad; vx_mps / 0; 10; 0; 1; 5 / 1; 0; 10; 1; 5", FLAT),
        ("vx,vy,vz,posX,posY / 1,2,3,10,0 / 4,5,6,0,10", FLAT),
        ("x,y,z,code / 10,0,,a / 0,10,,b", FLAT),
        ("10,0,north / 0,10,south", FLAT),
        ("time,x,y,z / 0,10,0,7 / 1,0,10,8", SOLID),
        ("when,x,y,z / 2024-05-01 12:00,10,0,7 / 2024-05-01 12:01,0,10,8", SOLID),
        ("name,x,y,z / old gate,10,0,7 / 12,0,10,8", SOLID),
        ("Run 3 of 4 / name\tx\ty\tz / pole 1\t10\t0\t7 / well\t0\t10\t8", SOLID),
        ('x,y,z,remark / 10,0,7,"wet, 2 m" / 0,10,8', SOLID),
        ("x y z remark / 10 0 7 by pole 3 / 0 10 8", SOLID),
        ("10,0,7,start / 0,10,8", SOLID),
        ("x,y,height / 10,0,7 / 0,10,8", SOLID),
        ("x,anything,z / 10,0,7 / 0,10,8", SOLID),
        ("# x and y / 10 0 7 / 0 10 8", SOLID),
        ("X Y plot / 10 0 7 / 0 10 8", SOLID),
        ("# columns: t, x, y, z / 0 10 0 7 / 1 0 10 8", SOLID),
        ("t (s) z (m) x (m) y (m) / 0 7 10 0 / 1 8 0 10", SOLID),
        ("stamp tx ty tz qx qy qz qw / 1.5 10 0 7 0 0 0 1 / 1.6 0 10 8 0 0 0 1", SOLID),
        ("#t [ns],v_AB_x,v_AB_y,p_AB_R_x [m],p_AB_R_y [m],p_AB_R_z [m] / 1,2,3,10,0,7 / 2,2,3,0,10,8", SOLID),
        ("%t,a.orientation.x,a.orientation.y,a.position.x,a.position.y / 1,0,1,10,0 / 2,0,1,0,10", FLAT),
        ("Point,Northing,Easting,Elevation,Description / 1,0,10,7,OAK / 2,10,0,8,", SOLID),
        ("P,N,E,Z,D / 1,0,10,7,OAK / 2,10,0,8,ELM", SOLID),
        ("lat,lon,alt / 0,10,7 / 10,0,8", SOLID),
        ("n,e / 10,0 / 0,10", FLAT),
        ("# Y up, X right, Z forward / 10,0,7 / 0,10,8", SOLID),
    ],
)
def test_the_header_picks_the_coordinates(text, values):
    assert table(text).values.tolist() == values


@pytest.mark.parametrize("columns", ["c, a", "C a", "3,1", "3 1", [3, 1], ("c [m]", 1), np.array([3, 1])])
def test_columns_beat_the_header(columns):
    assert table("a,x,c [m],y / 0,1,10,2 / 10,3,0,4", columns=columns).values.tolist() == FLAT


def test_options_beat_guesses():
    assert table("0,5 101,3 / 1,5 102,8", delimiter="comma").values.tolist() == [[0, 5101, 3], [1, 5102, 8]]
    assert table("1 234,5 / 2 345,6", decimal="POINT").values.tolist() == [[1234, 5], [2345, 6]]
    assert table("10:0 / 0:10", delimiter=":").values.tolist() == FLAT
    assert table("1,0,10,7,OAK / 2,10,0,8", columns="3,2,4").values.tolist() == SOLID


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("1 10 0 7 / 2 0 10 8", {}, r"1 \| 10 \| 0 \| 7\. Set columns"),
        ("a,b,c,d / 1,10,0,7 / 2,0,10,8", {}, r"a \| b \| c \| d.*1 \| 10 \| 0 \| 7\. Set columns"),
        ("1,5,6,OAK / 2,7,8,ELM / 3,9,9,ASH", {}, "Set columns"),
        ("a,b / 1,2 / 3,4", {"columns": "a,z"}, r"No column is called 'z'.*a \| b"),
        ("a,a,b / 1,2,3 / 3,4,5", {"columns": "a,b"}, "both called 'a'"),
        ("1,2 / 3,4", {"columns": "x,y"}, "no header"),
        ("1,2 / 3,4", {"columns": "1,3"}, "no column 3"),
        ("1,2 / 3,4", {"columns": "1,1"}, "twice"),
        ("a,1,2 / b,3,4", {"columns": "1,2"}, "Line 1: 'a' is not a number"),
        *[("1,2 / 3,4", {"columns": bad}, "two or three") for bad in ("0,1", "1", 2, [1.0, 2.0], [True, 2], "1 2 3 4")],
        *[("1,2 / 3,4", {"delimiter": bad}, "Unknown delimiter") for bad in ("ab", "1", ".", 5)],
        ("1,2 / 3,4", {"delimiter": ";"}, "no row"),
        ("0 0 / 1 1 / upper side / 2 0", {}, "Line 3: 'upper' is not a number"),
        ("0,0 / 1,1 / note / 2,0", {}, "Line 3 is text between the rows"),
        ("t x y z / 0 1 2 3 / 1 2 3 4 / 2 3", {}, "Line 4 has 2 cell"),
        ("t x y w / 0 1 2 3 / 1 3 4 / 2 3 4 5", {}, "Line 3 has 3 cell"),
        ("x,y,z / 0,1,2 / 1,2 / 2,3", {}, "Line 3 has 2 cell"),
        ("name,x,y / a,1,oops / b,2,3 / c,3,4", {}, "Line 2: 'oops'"),
        ("about 0,1 / 1,2 / 2,3", {}, "Line 1: 'about 0'"),
        ("0,1 / 1,2 / about 2,3", {}, "Line 3: 'about 2'"),
        ('x,y,note / 0,1,"two / lines" / 1,oops,', {}, "Line 4: 'oops'"),
        ("x,y,note / 0,1,a\0b / 1,2,c", {}, "not text: save"),
        ("name x y / a 1 oops / b 2 3 / c 3 4", {}, "Line 2: 'oops'"),
        ("0 1 / 1 2 / 2 oops", {}, "Line 3: 'oops'"),
        ("O.5 1 / 1 2 / 2 3", {}, "Line 1: 'O.5'"),
        ("0,2 | 2,8 / 1,9 | --1,0 / 2,3 | 0,5", {}, "Line 2: '--1,0'"),
        ("0,0 / 1,0 /  / 5,5", {"split_blocks": True}, "Line 4 is a block of one point"),
    ],
)
def test_refusals_name_the_cause(text, options, cause):
    with pytest.raises(ValueError, match=cause):
        table(text, **options)


@pytest.mark.parametrize(
    ("text", "said", "surprising"),
    [
        ("WING 1234 / {}", "line 1, above", False),
        ("S 12 2,0 smoothed / {}", "line 1, above", False),
        ("# by hand / {}", "1 comment line", False),
        ("20-32 WING / {}", "line 1, above", True),
        ("4412 wing / {}", "line 1, above", True),
        ("Wing / -2 3 -2.5 3.5 / {}", "lines 1 to 2, above", True),
        ("2 / {}", "line 1, above", True),
        ("{} / https://example.org/wing?v=2", "line 3, below", True),
        ("{} / Camber 1.7", "line 3, below", True),
        ("{} /  / 20 May 2005 / changed 0.9 to 1.0 / 0.1 0.2 -> 0.1 0.3", "lines 4 to 6, below", True),
    ],
)
def test_what_surrounds_the_rows_is_passed_over_and_said(text, said, surprising):
    found = table(text.format("10 0 / 0 10"))
    assert found.values.tolist() == FLAT
    assert said in " ".join(found.surprises if surprising else found.notes)
    assert bool(found.surprises) == surprising


@pytest.mark.parametrize(
    "text", ["Wing,1234 / 10,0 / 0,10", "10,0 / 0,10 / First flown, 1999", "id,x,y / 1,10,0 / 2,0,10 / Total,10,10"]
)
def test_a_note_with_a_number_for_a_cell_is_a_surprise(text):
    found = table(text)
    assert found.values.tolist() == FLAT
    assert "Passed over line" in found.surprises[0]


@pytest.mark.parametrize("remarks", [('"wet, /  / 5,5,""soft"""', "dry"), ('"', '"'), ('12" oak', 'pipe 4"')])
def test_quotes_in_remarks_neither_add_nor_hide_rows(remarks):
    found = table("x,y,remark / 10,0,{} / 0,10,{} / 3,3,".format(*remarks))
    assert found.values.tolist() == [*FLAT, [3, 3]]
    assert not found.surprises


def test_the_notes_name_the_columns():
    found = table("id,y,x / 1,0,10 / 2,10,0")
    assert found.notes == ["X is column 3 (x), Y is column 2 (y)", "Left out column 1 (id)"]
    assert "degrees" in table("lat,lon / 45,7 / 46,8").notes[-1]
    assert "could be the coordinates too" in table("x1,y1,x2,y2 / 1,2,3,4 / 5,6,7,8").surprises[0]


def test_blocks():
    text = "0,0,0 / # no gap / 1,0,0 /  / 0,5,0 / 1,5,0"
    assert len(table(text).blocks) == 1
    assert "2 blocks" in table(text).surprises[0]
    assert [block[:, 1].tolist() for block in table(text, split_blocks=True).blocks] == [[0, 0], [5, 5]]
    assert not table("0,0 /  / 1,1 /  / 2,0").surprises


@pytest.mark.parametrize(("counts", "gap"), [("3. 3.", " / "), ("3 3", ""), ("3. 4.", " / ")])
def test_an_airfoil_in_two_sides_is_one_run(counts, gap):
    text = f"Wing / {counts} / {gap}0 0 / 0.5 0.1 / 1 0 / {gap}0 0 / 0.5 -0.1 / 1 0"
    found = table(text)
    assert found.values.tolist() == [[1, 0], [0.5, 0.1], [0, 0], [0.5, -0.1], [1, 0]]
    assert bool(found.surprises) == (counts == "3. 4.")
    assert [len(block) for block in table(text, split_blocks=True).blocks] == [3, 3]


def test_a_first_point_that_only_looks_like_counts_stays():
    assert len(table("2 2 / 3 1 / 4 5 / 5 0 / 6 1").values) == 5


@pytest.mark.parametrize("count", [8, 12, 16, 100])
def test_a_slim_ellipse_is_no_airfoil_but_a_teardrop_is(count):
    angles = np.linspace(0, 2 * np.pi, count + 1)
    x, y = (1 + np.cos(angles)) / 2, 0.1 * np.sin(angles)
    assert not is_airfoil(np.c_[x, y])
    assert is_airfoil(250 * np.c_[x, y * np.sqrt(1 - x)])


def test_only_rounding_counts_as_a_repeat():
    square = [[0, 0], [3, 0], [3, 3], [0, 3]]
    found = [repeats_start(np.array([*square, [0, gap]], float)) for gap in (0, 1e-9, 0.01, 0.05, 1)]
    assert found == [True, True, True, False, False]


@pytest.mark.parametrize(
    "text",
    [
        "LATITUDE,N/S,LONGITUDE,E/W,HEIGHT / 40.5,N,74.00,W,98.47 / 0.25,S,1.5,E,7",
        "INDEX,LATITUDE,N/S,LONGITUDE,E/W,HEIGHT / 1,40.5,N,-74.00,W,98.47 / 2,0.25,S,1.5,E,7",
        "id,ns,lat,ew,lon,ele / 1,N,40.5,W,74.00,98.47 / 2,S,0.25,E,1.5,7",
        "lat,lon,ele / 40.5N,74.00W,98.47 m / 0.25S,1.5E,7 m",
        "lat;lon;ele / N40,5;W74,00;98,47m / S0,25;E1,5;7m",
        "40.5° N,74.00° W,98.47 / 0.25° S,1.5° E,7",
        "40.5 N 74.00 W 98.47 / 0.25 S 1.5 E 7",
        "-74 mm,40.5 mm,98.47 mm / 1.5 mm,-0.25 mm,7 mm",
    ],
)
def test_hemispheres_and_units_are_read(text):
    assert table(text).values.tolist() == [[-74, 40.5, 98.47], [1.5, -0.25, 7]]


def test_columns_in_different_units_are_a_surprise():
    assert "m and mm" in table("1 m,2 m,300 mm / 2 m,3 m,400 mm").surprises[0]


def test_a_lone_column_of_letters_is_no_hemisphere():
    assert table("x,y,code / 10,1,S / 1,10,S / 5,5,N").values.tolist() == [[10, 1], [1, 10], [5, 5]]


@pytest.mark.parametrize("last", ["3,3,9 ft", "3,3,9N"])
def test_a_cell_with_another_mark_is_refused(last):
    with pytest.raises(ValueError, match="Line 4"):
        table(f"x,y,z / 1,1,7 m / 2,2,8 m / {last}")


@pytest.mark.parametrize(("latitude", "longitude", "span"), [(49, 8.4, 0.03), (-17, 180, 0.1), (70, -40, 10)])
def test_degrees_become_metres_over_the_ground(latitude, longitude, span):
    """The oracle is the length of a meridian and of a parallel of WGS 84."""
    a, b = 6378137, 6356752.314245

    def meridian(angle):
        return (a * b) ** 2 / np.hypot(a * np.cos(angle), b * np.sin(angle)) ** 3

    steps = np.linspace(-span, span, 21)
    north = table(" / ".join(["lat,lon,ele (ft)", *(f"{latitude + s},{longitude},100" for s in steps)]), project=True)
    length = quad(meridian, *np.radians([latitude - span, latitude + span]))[0]
    assert np.allclose(north.values[[0, -1]], [[0, -length / 2, 30.48], [0, length / 2, 30.48]], rtol=2e-3, atol=1e-3)
    assert np.ptp(north.values[:, 1]) == pytest.approx(length, rel=1e-5)
    wrapped = (longitude + steps + 180) % 360 - 180
    east = table(" / ".join(["lat,lon", *(f"{latitude},{one}" for one in wrapped)]), project=True)
    parallel = a * np.cos(np.arctan(b / a * np.tan(np.radians(latitude)))) * np.radians(2 * span)
    assert np.linalg.norm(np.diff(east.values, axis=0), axis=1).sum() == pytest.approx(parallel, rel=1e-4)
    assert (np.diff(east.values[:, 0]) > 0).all() and not east.is_graph


def test_only_degrees_are_projected():
    assert table("x,y / 10,0 / 0,10", project=True).values.tolist() == FLAT
    with pytest.raises(ValueError, match="past 90"):
        table("lat,lon / 4904.2,824.1 / 4904.3,824.2", project=True)
