"""The rules of docs/architecture.md that a reader relies on, and the manual's links."""

import ast
import re
import tomllib
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parents[2]
SOURCES = {path: ast.parse(path.read_text(encoding="utf-8")) for path in (ROOT / "core").rglob("*.py")}
TOOLS = "cables tubes baking tables splines/simplifying surfaces/patches surfaces/lofts"
TOOLS += " meshes/flow meshes/shaping meshes/bridge meshes/fill"


def repeated(names):
    return [name for name, count in Counter(names).items() if count > 1]


def test_no_two_files_or_classes_share_a_name():
    assert repeated(path.name for path in SOURCES) == ["__init__.py"]
    classes = (node.name for tree in SOURCES.values() for node in tree.body if isinstance(node, ast.ClassDef))
    assert repeated(name.lstrip("_") for name in classes) == []


def test_only_the_public_face_imports_from_a_tools_folder():
    strays = []
    for path, tree in SOURCES.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.ImportFrom) and node.level and path != ROOT / "core/__init__.py":
                target = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
                tools = [ROOT / "core" / tool for tool in TOOLS.split()]
                strays += [path for tool in tools if target.is_relative_to(tool) and not path.is_relative_to(tool)]
    assert strays == []


def test_pip_installs_every_folder():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["setuptools"]["packages"]
    folders = {".".join(["sigma_bezier", *path.parent.relative_to(ROOT).parts]) for path in SOURCES}
    assert set(listed) == folders | {"sigma_bezier"}


def test_every_citation_is_in_the_references():
    cited = set(re.findall(r"\[(\w+ \d{4})\]", "".join(path.read_text(encoding="utf-8") for path in SOURCES)))
    listed = re.findall(r"^\| (\w+ \d{4}) \|", (ROOT / "docs/methods.md").read_text(encoding="utf-8"), re.MULTILINE)
    assert cited == set(listed)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_manuals_links_and_paths_lead_somewhere():
    broken = []
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        text = page.read_text(encoding="utf-8")
        for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append((page.name, name, anchor))
        paths = re.findall(r"`((?:core|scene|tests|panels|tools|benchmarks)/[\w/.]+)`", text)
        broken += [(page.name, path) for path in paths if not (ROOT / path).exists()]
    assert broken == []
