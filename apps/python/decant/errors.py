"""What Decant raises. A failure of any other kind, such as a full disk, is a plain RuntimeError."""


class InputError(ValueError):
    """A file, a name or a value is wrong. The call has changed nothing."""


class SimulationError(RuntimeError):
    """The simulation cannot go on, as when its state stops being finite. `World.restore` mends the world."""


class UnavailableError(RuntimeError):
    """This machine lacks what was asked for, such as OpenGL or CUDA."""


class SceneWarning(UserWarning):
    """The scene runs, but perhaps not as its author meant."""
