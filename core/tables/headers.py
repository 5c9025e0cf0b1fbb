"""What a header's names mean: which columns hold the coordinates, and which ones a user asks for."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from numbers import Integral

from .numbers import is_number
from .text import DELIMITERS, split

Columns = str | Sequence[str | int] | None
Vectors = dict[tuple[str, ...], dict[str, int]]
"""For each stem, which is what is left of a name without its axis: the column of each axis."""

_NO_POSITION = 3
_BRACKETS = re.compile(r"\s*(?:\([^()]*\)|\[[^\[\]]*\])")
_LEAD = re.compile(r"\s*(?:(?:#+|%+|//+|!)(?!\s*[,;|])[ ]*)?(?:\w[\w ]*(?::|=)\s+)?")
_UNITS = "m|mm|cm|km|um|ft|in|px|deg|degrees|dd|met(?:er|re)s|feet"
_POSITION = "p|t|pos|position|coord|coords|coordinate|loc|location|trans|translation|point|world|utm|cent(?:er|re)"
# Vectors that stand beside a position: speeds, turns, normals, errors.
_OTHER = (
    r"[vaqnwdrbfs]|vel\w*|speed|acc\w*|quat\w*|rot\w*|ori\w*|ang\w*|gyro?|mag|norm\w*|dir\w*|linear|twist"
    r"|err\w*|std\w*|sd|sigma|cov|var|scale|size|force"
)
_JOINED = re.compile(rf"({_POSITION}|{_OTHER}|c)([xyz])|([xyz])({_POSITION}|{_UNITS}|c|s|val\w*)")
_EAST, _NORTH = "e|east|eastings?", "n|north|northings?"
_LONGITUDE, _LATITUDE = "lon|long|lng|longitude", "lat|latitude"
# A third column with any other name is left out, so this list is generous.
_HEIGHT = (
    r"z|h|ht|hgt|el|ele|elev\w*|alt|altitud\w*|altura|altezza|height|level|rl|up|depth"
    "|h(?:ö|oe|o)he|hoogte|hauteur|cota|quota|tiefe|высота|高程|高度|高さ|標高"
)
_INDEX = "id|idx|index|no|nr|num|number|row|pt|point|fid|unnamed"
# Words that show a line to be a title, though it has an x and a y.
_PROSE = re.compile(
    r"(?i)\b(?:and|vs|versus|against|of|in|the|for|is|are|coord(?:inate)?s|data|points|values|pairs|positions"
    r"|plane|plot|graph|table|scan|profile|curve|path|export)\b"
)
# A comment such as "Y up, X right" says where the axes point, not where their columns are.
_DIRECTION = re.compile(r"(?i)\b[xyz] (?:is )?(?:up|down|forward)\b")


def name_lists(line: str, delimiter: str) -> Iterator[list[str]]:
    """The ways to read a line as names. A header in a comment need not share the rows' delimiter."""
    bare = line[match.end() :] if (match := _LEAD.match(line)) else line
    is_comment = line.lstrip().startswith(("#", "%", "//", "!"))
    if is_comment and _DIRECTION.search(bare):
        return
    for mark in dict.fromkeys([delimiter, *DELIMITERS.values()] if is_comment else [delimiter]):
        if mark != " ":
            ways = [split(bare, mark)]
        else:
            words = re.findall(r'"[^"]*"|[^\s(\[,;]+(?:\s*(?:\([^()]*\)|\[[^\[\]]*\]))*', bare)
            ways = [re.split(r"\s{2,}|\t", bare.strip()), [] if _PROSE.search(bare) else words]
        for names in ways:
            if len(names) >= 2 and not any(map(is_number, names)):
                yield [name.strip("\"'") for name in names]


def _words(name: str) -> list[str]:
    """The lower-case parts of a name, without units: both `posX [m]` and `posx_m` give pos, x."""
    plain = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", _BRACKETS.sub(" ", name)).lower()
    words: list[str] = []
    for word in re.findall(r"[^\W\d_]+|\d+", plain):
        joined = _JOINED.fullmatch(word)
        words += filter(None, joined.groups()) if joined else [word]
    return words[:1] + [word for word in words[1:] if not re.fullmatch(_UNITS, word)]


def _has(words: Sequence[str], pattern: str) -> bool:
    return any(re.fullmatch(pattern, word) for word in words)


def _named(words: dict[int, list[str]], pattern: str) -> list[int]:
    """The columns with such a name, plainest first. One letter must stand alone: vel_n is no northing."""
    found = [
        column
        for column, parts in words.items()
        if _has(parts if len(parts) == 1 else [part for part in parts if len(part) > 1], pattern)
        and not _has([part for part in parts if not re.fullmatch(pattern, part)], _OTHER)
    ]
    return sorted(found, key=lambda column: len(words[column]))


def coordinate_sets(names: list[str], numeric: Sequence[int]) -> list[list[int]]:
    """The columns of X, Y and perhaps Z among the `numeric` ones. Several sets mean that they are equally likely."""
    words = {column: _words(names[column]) for column in numeric if column < len(names)}
    vectors = _vectors(words)
    heights = _named(words, _HEIGHT) + [axes["z"] for axes in vectors.values() if "z" in axes]
    return _whole_vectors(vectors, heights) or _map_axes(words, heights) or _loose_axes(words, vectors, heights)


def _vectors(words: dict[int, list[str]]) -> Vectors:
    """The columns with an x, y or z in their names that may be a position."""
    found: Vectors = defaultdict(dict)
    for column, parts in words.items():
        if axis := next((part for part in parts if part in ("x", "y", "z")), None):
            stem = tuple(part for part in parts if part != axis)
            found[stem].setdefault(axis, column)
    return {stem: axes for stem, axes in found.items() if _rank(stem) < _NO_POSITION}


def _height_besides(heights: list[int], taken: Collection[int]) -> list[int]:
    """One column, or none."""
    return [column for column in heights if column not in taken][:1]


def _whole_vectors(vectors: Vectors, heights: list[int]) -> list[list[int]]:
    """The likeliest of those that have both an x and a y, such as pos_x and pos_y."""
    whole = {stem: axes for stem, axes in vectors.items() if "x" in axes and "y" in axes}
    spare = _height_besides(heights, [column for axes in whole.values() for column in axes.values()])
    best_rank = min(map(_rank, whole), default=0)
    best = [axes for stem, axes in whole.items() if _rank(stem) == best_rank]
    return [[axes["x"], axes["y"], *([axes["z"]] if "z" in axes else spare)] for axes in best]


def _map_axes(words: dict[int, list[str]], heights: list[int]) -> list[list[int]]:
    """East and north, or longitude and latitude."""
    # With nothing beside them, n and e may as well be a count and an error.
    if sorted(words.values()) == [["e"], ["n"]]:
        return []
    for east_names, north_names in ((_EAST, _NORTH), (_LONGITUDE, _LATITUDE)):
        pair = _named(words, east_names)[:1] + _named(words, north_names)[:1]
        if len(set(pair)) == 2:
            return [pair + _height_besides(heights, pair)]
    return []


def _loose_axes(words: dict[int, list[str]], vectors: Vectors, heights: list[int]) -> list[list[int]]:
    """Axes whose names have nothing else in common, if each is there only once."""
    loose = [item for axes in vectors.values() for item in axes.items()]
    axes = dict(loose)
    if len(axes) != len(loose) or len(axes) < 2:
        return []
    found = [axes[axis] for axis in sorted(axes)]
    if len(found) == 2:
        found += _height_besides(heights, found)
    if "x" in axes and "y" in axes:
        return [found]
    # A section in x and z has no order of its own, so it keeps the file's. One more column may be the third axis.
    return [] if len(words) == 3 else [sorted(found)]


def _rank(stem: tuple[str, ...]) -> int:
    """How likely the columns that share this part of their names are a position: 0 is surely, more is less so."""
    if not stem:
        return 0
    # Words say more than a first letter does. Later letters name frames, as in p_RS_R_x.
    for telling in ([word for word in stem if len(word) > 1], stem[:1]):
        if _has(telling, _OTHER):
            return _NO_POSITION
        if _has(telling, _POSITION):
            return 1
    return 2


def is_index(name: str) -> bool:
    """Whether this is the name of a column that numbers the rows. A spreadsheet gives it none."""
    return all(word.isdigit() or re.fullmatch(_INDEX, word) for word in _words(name))


def are_degrees(names: list[str]) -> bool:
    """Whether the first two names are of a longitude and a latitude."""
    return _has(_words(names[0]), _LONGITUDE) and _has(_words(names[1]), _LATITUDE)


def is_in_feet(name: str) -> bool:
    return bool(re.search(r"(?i)(?<![a-z])(?:ft|feet)(?![a-z])", name))


def as_columns(columns: Columns) -> list[str | int]:
    """Two or three names, or numbers from 1. Empty if they are left to a guess."""
    if columns is None:
        return []
    items: list[object]
    if isinstance(columns, str):
        items = [item for item in re.split("[,;]" if re.search("[,;]", columns) else r"\s", columns) if item.strip()]
    else:
        items = list(columns) if hasattr(columns, "__iter__") else [columns]
    wanted: list[str | int] = []
    for item in items:
        if isinstance(item, str):
            wanted.append(int(item) if re.fullmatch(r"\s*-?[0-9]{1,9}\s*", item) else item.strip())
        elif isinstance(item, Integral) and not isinstance(item, bool):
            wanted.append(int(item))
    if len(wanted) != len(items) or len(items) not in (0, 2, 3) or any(isinstance(i, int) and i < 1 for i in wanted):
        raise ValueError(f"columns must be two or three names, or numbers from 1, not {columns!r}")
    return wanted


def find_name(name: str, names: list[str]) -> int | None:
    """The column of this name: spelled the same, or else but for case, or else but for units."""
    for key in (str, str.casefold, _words):
        if found := [column for column, other in enumerate(names) if key(name) and key(other) == key(name)]:
            if len(found) > 1:
                raise ValueError(f"Columns {found[0] + 1} and {found[1] + 1} are both called {name!r}: use a number")
            return found[0]
    return None
