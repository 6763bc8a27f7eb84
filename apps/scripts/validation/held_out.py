"""The cases that set a constant, again with sizes, liquids and motions that set none. The bounds are the same.

Do not choose a constant by these. One that was used so belongs with the fitted cases, and needs a new one here.
"""

from collections.abc import Callable
from functools import partial

from matplotlib.axes import Axes

from validation import closed_forms, kitchen, laboratory, wetting
from validation.runs import Figure

CASES: dict[str, Callable[[Axes], list[Figure]]] = {
    "a nudged shot glass": partial(laboratory.nudge, spacing=0.0025, radius=0.022, depth=0.033),
    "a nudged saucepan": partial(laboratory.nudge, spacing=0.007, radius=0.085, depth=0.049),
    "a glass held at 35°": partial(kitchen.tilt, spacing=0.005, degrees=35, fill=3.7e-4, duration=20),
    "a glass held at 68°": partial(kitchen.tilt, spacing=0.003, degrees=68, fill=1.6e-4, duration=20),
    "a shallow tank of 0.9 m": partial(kitchen.shallow_settle, spacing=0.028, length=0.9, depth=0.168),
    "a deep tank of 0.27 m": partial(kitchen.settle, spacing=0.015, length=0.27, depth=0.21),
    "a nearly full glass that tumbles": partial(kitchen.shake, spacing=0.005, fill=3.6e-4, tumble_degrees=150),
    "a third of a glass that tumbles": partial(kitchen.tumble, spacing=0.0045, fill=1.5e-4, degrees=110),
    "a squat sealed jar": partial(kitchen.full_jar, radius=0.034, height=0.036, flow=1.2e-4),
    "a jet from a wide hole": partial(closed_forms.torricelli, spacing=0.005, hole=0.026, radius=0.08),
    "a wax puck": partial(kitchen.leaves_floor, spacing=0.003, kind="cylinder", size=(0.03, 0.018), density=880),
    "a wooden slab": partial(kitchen.leaves_floor, spacing=0.005, size=(0.05, 0.02), density=650),
    "a mug at 55°": partial(wetting.mug, spacing=0.0035, tilt_degrees=55, contact_degrees=60),
    "a drop of 32 µl": partial(wetting.cap, angles=(55, 90), side=0.004),
    "a puddle of mercury": partial(wetting.puddle, spacing=0.0008, angles=(135,), tension=0.485, density=13530),
    "a puddle of wine": partial(wetting.puddle, spacing=0.0007, angles=(70,), tension=0.047, density=990),
}
