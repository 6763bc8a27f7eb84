#!/usr/bin/python3
"""Runs the cases of docs/validation.md through build/decant, and fails if a figure is outside its bounds."""

import argparse
import os
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import matplotlib.figure
from matplotlib.axes import Axes
from validation import closed_forms, held_out, kitchen, laboratory, laws, liquids, wetting
from validation.runs import Figure, backend

Case = Callable[..., list[Figure]]
PLOTTED: list[Case] = [
    laboratory.nudge,
    kitchen.swirl,
    kitchen.tilt,
    laboratory.dam_break,
    laboratory.kleefsman,
    laboratory.sloshing,
    laboratory.kramer,
    closed_forms.archimedes,
    closed_forms.huppert,
    closed_forms.torricelli,
    liquids.lock_exchange,
    liquids.rayleigh_taylor,
]
OTHERS: list[Case] = [
    laboratory.nudged_pan,
    laboratory.nudged_bucket,
    closed_forms.lift,
    closed_forms.rolling,
    kitchen.sink_or_swim,
    kitchen.leaves_floor,
    kitchen.free_jar,
    kitchen.siphon,
    kitchen.ceiling,
    kitchen.full_jar,
    kitchen.still,
    kitchen.settle,
    kitchen.shallow_settle,
    kitchen.shake,
    kitchen.tumble,
    wetting.cap,
    wetting.puddle,
    wetting.slope,
    wetting.teapot,
    wetting.coarse_teapot,
    wetting.drip,
    wetting.last_drip,
    wetting.coil,
    liquids.u_tube,
    liquids.mercury_u_tube,
    liquids.held_by_tension,
    liquids.laplace,
    liquids.three_layers,
    liquids.float_between,
    liquids.stirred_and_still,
    liquids.head,
]


def unseen_plot() -> Axes:
    return matplotlib.figure.Figure().add_subplot()


def convergence(plot: Axes, case: Case, index: int = 0, exact: float = 0) -> list[Figure]:
    """Errors at three spacings. The finest must have less than the coarsest."""
    found = [case(unseen_plot(), spacing)[index] for spacing in (0.008, 0.004, 0.002)]
    values = ", ".join(f"{figure.value:.3g}" for figure in found)
    name = f"{found[0].name} at 8, 4 and 2 mm: {values} {found[0].unit}; the last error is"
    errors = [abs(figure.value - exact) for figure in found]
    return [Figure(name, 100 * errors[-1] / errors[0], 0, 100, "% of the coarse one")]


def groups_of_cases() -> dict[str, dict[str, Case]]:
    """The names that --only takes, each with its cases by name. The longest come first, so that jobs end together."""
    refined: dict[str, Case] = {
        "finer nudge": partial(convergence, case=laboratory.nudge, index=1, exact=1),
        "finer tilt": partial(convergence, case=kitchen.tilt),
        "finer lift": partial(convergence, case=closed_forms.lift),
        "finer torricelli": partial(convergence, case=closed_forms.torricelli),
    }
    singles = {case.__name__: {case.__name__: case} for case in [*PLOTTED, *OTHERS]}
    lawful: dict[str, Case] = {case.__name__: case for case in laws.CASES}
    return {"convergence": refined, **singles, "laws": lawful, "held_out": dict(held_out.CASES)}


def main() -> int:
    groups = groups_of_cases()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=list(groups), default=list(groups))
    parser.add_argument("--jobs", type=int, default=len(os.sched_getaffinity(0)), help="cases to run side by side")
    parser.add_argument("--plot", type=Path, default=Path("validation.png"))
    parser.add_argument("--sloshing-data", type=Path, help="a CSV file of seconds and metres, under one header line")
    options = parser.parse_args()
    groups["sloshing"]["sloshing"] = partial(laboratory.sloshing, measurements=options.sloshing_data)
    cases = {name: case for group in options.only for name, case in groups[group].items()}
    plotted = [case.__name__ for case in PLOTTED if case.__name__ in cases]
    rows = max(1, (len(plotted) + 2) // 3)
    sheet = matplotlib.figure.Figure(figsize=(13, 3.2 * rows), layout="constrained")
    plots = {name: sheet.add_subplot(rows, 3, plotted.index(name) + 1) for name in plotted}
    print(f"on {backend()}", flush=True)
    failures = 0
    with ThreadPoolExecutor(options.jobs) as pool:
        results = {name: pool.submit(case, plots.get(name) or unseen_plot()) for name, case in cases.items()}
        for name, result in results.items():
            for figure in result.result():
                print(f"{'ok  ' if figure.holds() else 'FAIL'} {name}: {figure}", flush=True)
                failures += not figure.holds()
    for name, plot in plots.items():
        plot.set_title(name.replace("_", " ").capitalize())
        plot.legend()
    sheet.savefig(options.plot, dpi=80)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
