"""A scripted policy for decant/Carry-v0, as a baseline and a source of demonstrations."""

import math

import numpy as np
from numpy.typing import NDArray

from .carry_env import MAX_ACCELERATION_M_S2, State

GRAVITY_M_S2 = 9.81
# A steady acceleration slopes the surface. A sudden one makes it swing twice as far, and the turn to braking adds more.
SAFE_SHARE_OF_SLOPE = 0.3


def act(observation: NDArray[np.float32]) -> NDArray[np.float32]:
    """The action for a state observation. It keeps the glass upright, and needs no memory."""
    state = State(*observation)
    to_goal_m = np.array([state.goal_forward_m, state.goal_up_m])
    distance_m = max(float(np.linalg.norm(to_goal_m)), 1e-9)
    limit_m_s2 = SAFE_SHARE_OF_SLOPE * GRAVITY_M_S2 * state.headroom_cm / (10 * state.radius_dm)
    # It goes as fast as it can still brake from, and closes the last centimetres in proportion.
    speed_m_s = min(math.sqrt(1.2 * limit_m_s2 * distance_m), 4 * distance_m)
    wanted = 8 * (to_goal_m * speed_m_s / distance_m - [state.forward_m_s, state.up_m_s])
    acceleration = wanted * min(1, limit_m_s2 / max(float(np.linalg.norm(wanted)), 1e-9))
    return np.asarray(np.clip([*acceleration / MAX_ACCELERATION_M_S2, -10 * state.tilt_rad], -1, 1), np.float32)
