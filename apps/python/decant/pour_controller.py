"""A scripted policy for decant/Pour-v0, as a baseline and a source of demonstrations."""

import math

import numpy as np
from numpy.typing import NDArray

from .pour_env import State

AIM_DM = -0.2  # short of the cup's axis, since the stream carries on
CLOSE_ENOUGH_DL = 0.02


def act(observation: NDArray[np.float32]) -> NDArray[np.float32]:
    """The action for a state observation. It keeps no memory, so one function serves any number of episodes."""
    state = State(*observation)
    slide = 10 * (AIM_DM - state.slide_dm)
    # More leaves the glass while it turns back, and the more so the stronger the stream is.
    missing_dl = state.target_dl - state.poured_dl - 1.5 * state.falling_dl
    depth_dm = state.in_glass_dl / 10 / (math.pi * state.radius_dm**2)
    brim_rad = math.atan2(state.height_dm - depth_dm, state.radius_dm)
    if missing_dl < CLOSE_ENOUGH_DL:
        tilt = -1.0
    else:
        # It hurries until the liquid nears the lip, and then keeps the stream in proportion to what is missing.
        approach = 2 * (brim_rad - state.tilt_rad)
        tilt = max(approach, 0) + min(0.1 + 0.5 * missing_dl, 0.3) - 3 * state.falling_dl
    return np.clip([slide, -1, tilt], -1, 1).astype(np.float32)
