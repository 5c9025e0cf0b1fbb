"""Draw the curve families of Nouri and Saeidian, and the interpolation comparison. Needs Matplotlib and SciPy.

python examples/paper_figures.py [folder]
"""

import sys
from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure
from scipy.interpolate import CubicSpline, PchipInterpolator
from scipy.special import expit
from sigma_bezier.core import MonotoneInterpolator, SigmaCurve, sigma_basis

T = np.linspace(0, 1, 601)
POINTS = np.array([[0, 0], [0.6, 2], [3, 2.4], [4, 0]])
BASES = ["bernstein", "p_bezier(0.01)", "lambda_mu(10, 10)", "lambda_mu(20, 0)", "yan(-1)", "yan(1)"]
PHIS = ["cubic", "quintic", "polynomial(21)", "sine(3)", "expo_rational", "pseudo", "sine"]
# The x of the paper's Table 1, and the data of Akima (1970).
X = np.array([0, 0.292, 0.461, 0.799, 1.172, 1.409, 1.798, 2])
AKIMA = [0, 2, 3, 5, 6, 8, 9, 11, 12, 14, 15], [10, 10, 10, 10, 10, 10, 10.5, 15, 50, 60, 85]


def sweep(axes: object, **system: str) -> None:
    axes.plot(*POINTS.T, "o--", color="0.6", linewidth=0.8, markersize=4)
    for sigma in np.linspace(0, 1, 6):
        axes.plot(*SigmaCurve(POINTS, sigma=sigma, **system)(T).T, color=colormaps["plasma"](0.85 * sigma))
    axes.set(title=next(iter(system.values())), aspect="equal")
    axes.axis("off")


def bases() -> Figure:
    figure = Figure((13, 4.2), layout="constrained")
    for basis, (above, below) in zip(BASES, figure.subplots(2, len(BASES)).T, strict=True):
        sweep(above, basis=basis)
        for sigma, style in ((1, "-"), (0.5, ":")):
            below.set_prop_cycle(None)
            below.plot(T, sigma_basis(3, T, sigma=sigma, basis=basis), style)
        below.set(xticks=[0, 1], yticks=[0, 1])
    return figure


def phis() -> Figure:
    figure = Figure((13, 3.6), layout="constrained")
    for phi, (above, below) in zip(PHIS, figure.subplots(2, len(PHIS)).T, strict=True):
        sweep(above, phi=phi)
        below.plot(T, sigma_basis(1, T, sigma=0, phi=phi)[:, 1], "k")
        below.set(xticks=[0, 1], yticks=[0, 1])
    return figure


def interpolation() -> Figure:
    figure = Figure((13, 4.2), layout="constrained")
    errors, shapes = figure.subplots(1, 2)
    y, x = expit(X), 2 * T
    contenders = {
        "flat, C¹": MonotoneInterpolator(X, y, method="flat", s=0.05),
        "flat, C²": MonotoneInterpolator(X, y, method="flat", s=0.03, continuity=2),
        "sloped, C²": MonotoneInterpolator(X, y, method="sloped", zeta=0.02, eta=0.003, continuity=2),
        "PCHIP": PchipInterpolator(X, y),
        "smooth, C¹": MonotoneInterpolator(X, y),
        "smooth, C²": MonotoneInterpolator(X, y, continuity=2),
    }
    for name, f in contenders.items():
        error = abs(f(x) - expit(x))
        errors.semilogy(x, error, "--" if name == "smooth, C²" else "-", label=f"{name}: {error.max():.1e}")
    errors.set(title="Error against the logistic function, σ = 1", ylim=(1e-8, 0.1), xlim=(0, 2))
    errors.legend(loc="center left", bbox_to_anchor=(1, 0.5))

    x = 5 + 10 * T
    shapes.plot(x, CubicSpline(*AKIMA)(x), ":", color="0.5", label="cubic spline")
    shapes.plot(x, PchipInterpolator(*AKIMA)(x), "C3", label="PCHIP")
    shapes.plot(x, MonotoneInterpolator(*AKIMA, continuity=2)(x), "C5", label="smooth, C²")
    shapes.plot(*AKIMA, "ko", markersize=4)
    shapes.set(title="Akima's data", xlim=(5, 15.2))
    shapes.legend()
    return figure


def draw(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for make in (bases, phis, interpolation):
        make().savefig(folder / f"{make.__name__}.png", dpi=90)


if __name__ == "__main__":
    draw(Path(sys.argv[1] if len(sys.argv) > 1 else "build"))
