import runpy
from pathlib import Path

from matplotlib.image import imread


def test_the_papers_figures_are_drawn(tmp_path):
    runpy.run_path(str(Path(__file__).parents[2] / "examples/paper_figures.py"))["draw"](tmp_path)
    pictures = [imread(path) for path in tmp_path.glob("*.png")]
    assert len(pictures) == 3
    assert all((picture[..., 0] != picture[..., 2]).mean() > 0.005 for picture in pictures)
