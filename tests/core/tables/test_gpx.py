"""GPX files, written here as devices write them."""

import numpy as np
import pytest
from sigma_bezier.core.limits import MAX_TABLE_BYTES
from sigma_bezier.core.tables.gpx import parse_gpx
from sigma_bezier.core.tables.table import put_on_one_map

RIDE = [[8.0, 47.0, 400.0], [8.01, 47.0, 410.0], [8.01, 47.01, 430.0]]


def points(rows, tag="trkpt"):
    heights = [f"<ele> {row[2]} </ele>" if len(row) > 2 else "" for row in rows]
    extra = "<extensions><x:ele>9</x:ele><trkpt lat='1' lon='1'/></extensions>"
    return "\n".join(
        f'<{tag} lat="{row[1]}" lon="{row[0]}">{z}{extra}</{tag}>' for row, z in zip(rows, heights, strict=True)
    )


def track(*segments):
    return f"<trk><name>山 é</name>{''.join(f'<trkseg>{points(rows)}</trkseg>' for rows in segments)}</trk>"


def gpx(body, encoding="utf-8", declared=None, start=""):
    head = f'{start}<?xml version="1.0" encoding="{declared or encoding}"?>\n'
    root = f'<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1">{body}</gpx>'
    return (head + root).encode(encoding, "xmlcharrefreplace")


def blocks(data):
    return [block.tolist() for block in parse_gpx(data).blocks]


def test_each_segment_and_route_is_a_spline_and_waypoints_serve_if_there_is_none():
    marks, route = points(RIDE[1:], "wpt"), f"<rte>{points(RIDE[:2], 'rtept')}</rte>"
    assert blocks(gpx(marks + route + track(RIDE, [], RIDE[:1], RIDE[::-1]))) == [RIDE[:2], RIDE, RIDE[::-1]]
    assert blocks(gpx(track(RIDE[:1]) + marks)) == [RIDE[1:]]
    assert blocks(b'<g:gpx xmlns:g="g"><g:wpt lat="1" lon="2"/><g:wpt lat="3" lon="4"/></g:gpx>') == [
        [[2, 1, 0], [4, 3, 0]]
    ]


@pytest.mark.parametrize(
    "encoding",
    [
        "utf-8-sig",
        "utf-16",
        "utf-16-be",
        "utf-32",
        "utf-32-be",
        "iso-8859-1",
        "shift_jis",
        "gb18030",
        "iso-2022-jp",
        "cp500",
    ],
)
def test_any_encoding(encoding):
    assert blocks(gpx(track(RIDE), encoding)) == [RIDE]


def test_a_wrong_declaration_and_a_blank_first_line_do_no_harm():
    assert blocks(gpx(track(RIDE), declared="UTF-16")) == blocks(gpx(track(RIDE), "cp1252", "UTF-8", "\n")) == [RIDE]


def test_a_stop_counts_once_and_missing_heights_come_from_the_neighbours():
    stopped = [RIDE[0], [8, 47, 401], RIDE[1][:2], RIDE[1][:2], RIDE[2], RIDE[0]]
    assert blocks(gpx(track(stopped))) == [[RIDE[0], [8.01, 47, 415], RIDE[2], RIDE[0]]]
    assert "Left out 2 repeated points" in parse_gpx(gpx(track(stopped))).notes


def test_tracks_on_one_map_keep_their_distance():
    # A degree along the equator is 1/360 of its length, 2π × 6,378,137 m.
    tables = [parse_gpx(gpx(track([[x, 0], [x + 0.1, 0]])), project=True) for x in (179.7, -179.8)]
    put_on_one_map(tables)
    east = np.concatenate([table.values[:, 0] for table in tables])
    assert east == pytest.approx(np.array([-0.3, -0.2, 0.2, 0.3]) * 2 * np.pi * 6_378_137 / 360, abs=0.01)
    assert tables[0].notes == tables[1].notes


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (gpx(track(RIDE))[:-40], "cut short"),
        (gpx(track(RIDE), "utf-16")[:-41], "cut short"),
        (gpx("<trk/>"), "no points"),
        (gpx(track([RIDE[0]] * 3)), "two places"),
        (gpx(track([[8, 91], [8, 3]])), "Line 2: '91' is not a latitude"),
        (gpx(track([[8, 1, "high"], [8, 3]])), "not a height"),
        (gpx("<wpt lat='3'/>"), "not a longitude"),
        (gpx("<trk></rte>"), "not valid XML"),
        (gpx("", declared="runic"), "unknown encoding"),
        (b"<kml/>", "not GPX"),
        (b'<!DOCTYPE gpx [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><gpx>&b;</gpx>', "entity 'a'"),
    ],
)
def test_a_refusal_names_the_cause(data, cause):
    with pytest.raises(ValueError, match=cause):
        parse_gpx(data)


def test_the_size_limit_is_that_of_tables():
    with pytest.raises(ValueError, match="bytes"):
        parse_gpx(bytes(MAX_TABLE_BYTES + 1))
