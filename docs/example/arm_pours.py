"""A MuJoCo arm pours a set weight into a bowl. Its controller reads only the force sensor in its wrist."""

import argparse
from collections import deque
from pathlib import Path

import decant
import mujoco
import numpy as np
from decant.mujoco import Liquid

FILL_M3 = 2e-4
FRAMES_PER_SECOND = 10
WINDOW_S = 0.2  # over which the sensor is averaged, which is about one slosh
MAX_SECONDS = 40


def lathe(profile: list[tuple[float, float]]) -> bytes:
    """An OBJ file of the solid whose outline has these radii and heights."""
    count = 48
    angles = np.arange(count) * 2 * np.pi / count
    lines = [f"v {r * np.cos(a):.6f} {r * np.sin(a):.6f} {z}" for r, z in profile for a in angles]
    for row in range(1, count * (len(profile) - 1), count):
        for k in range(count):
            here, ahead = row + k, row + (k + 1) % count
            lines.append(f"f {here} {ahead} {ahead + count} {here + count}")
    return "\n".join(lines).encode()


class Robot:
    def __init__(self, liquid: str, frames: Path | None) -> None:
        meshes = {
            "glass.obj": lathe([(0, 0), (0.032, 0), (0.036, 0.1), (0.033, 0.1), (0.029, 0.006), (0, 0.006)]),
            "bowl.obj": lathe([(0, 0), (0.06, 0), (0.11, 0.07), (0.106, 0.07), (0.057, 0.005), (0, 0.005)]),
        }
        self.model = mujoco.MjModel.from_xml_string(Path(__file__).with_name("arm.xml").read_text(), meshes)
        self.data = mujoco.MjData(self.model)
        self.liquid = Liquid(self.model, self.data, fills={"glass": FILL_M3}, liquid=liquid)
        self._frames = frames
        self._window = round(WINDOW_S / self.model.opt.timestep)
        self._grams: deque[float] = deque(maxlen=2 * self._window)

    @property
    def roll_rad(self) -> float:
        return float(self.data.actuator("roll").ctrl[0])

    def turn(self, rad_s: float, seconds: float) -> None:
        """Rolls the wrist, and notes the weight that hangs from it."""
        model, data = self.model, self.data
        for _ in range(round(seconds / model.opt.timestep)):
            data.actuator("roll").ctrl = np.clip(self.roll_rad + rad_s * model.opt.timestep, 0, 2)
            mujoco.mj_step(model, data)
            self.liquid.step()
            self._grams.append(1000 * data.site("wrist").xmat[6:] @ data.sensor("wrist").data / 9.81)
            frame, late = divmod(data.time * FRAMES_PER_SECOND, 1)
            if self._frames and late < model.opt.timestep * FRAMES_PER_SECOND:
                decant.write_png(self._frames / f"{frame:04.0f}.png", self.liquid.render((480, 360), "front"))

    def weigh(self) -> tuple[float, float]:
        """The grams in the hand, and the grams a second that leave it."""
        earlier, latest = np.reshape(self._grams, (2, -1)).mean(axis=1)
        return latest, (earlier - latest) / WINDOW_S


def pour(robot: Robot, target_g: float) -> float:
    """Gives the grams that the hand has lost."""
    robot.turn(0, 1)
    start_g = robot.weigh()[0]
    while robot.data.time < MAX_SECONDS:
        held_g, flow_g_s = robot.weigh()
        missing_g = target_g - (start_g - held_g)
        # The reading is late, and the stream takes a moment to stop.
        if missing_g - WINDOW_S * flow_g_s > 0:
            robot.turn(0.008 * (np.clip(0.8 * missing_g, 3, 25) - flow_g_s), 0.02)
            continue
        # A running stream shakes the sensor, so the last word is taken at rest.
        robot.turn(-0.3, 0.2)
        robot.turn(0, 0.8)
        if target_g - (start_g - robot.weigh()[0]) < 1:
            break
    robot.turn(-0.6, robot.roll_rad / 0.6)
    robot.turn(0, 1)
    return start_g - robot.weigh()[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--grams", type=float, default=120)
    parser.add_argument("--liquid", default="wine")
    parser.add_argument("--frames", type=Path, help="a new folder for the film's pictures")
    options = parser.parse_args()
    if not 20 <= options.grams <= 170:
        parser.error("--grams must be from 20 to 170")
    if options.frames:
        options.frames.mkdir()
    robot = Robot(options.liquid, options.frames)
    whole = robot.liquid.worlds[0].statistics()
    sensed_g = pour(robot, options.grams)
    bowl_g = 1000 * robot.liquid.volume_in("bowl") * whole.mass / whole.volume
    print(f"After {robot.data.time:.1f} s the wrist has lost {sensed_g:.1f} g, and the bowl holds {bowl_g:.1f} g")


if __name__ == "__main__":
    main()
