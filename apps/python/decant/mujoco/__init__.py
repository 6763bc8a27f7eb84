"""Liquid inside a MuJoCo model. Everything here is in MuJoCo's frame, with z up.

liquid = Liquid(model, data, fills={"cup": 2e-4})
mujoco.mj_step(model, data)
liquid.step()
"""

from importlib import util

if util.find_spec("mujoco") is None:
    raise ModuleNotFoundError("decant.mujoco needs MuJoCo; run: pip install mujoco", name="mujoco")

from .liquid import Liquid, SavedState  # noqa: E402

__all__ = ["Liquid", "SavedState"]
