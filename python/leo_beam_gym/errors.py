class BeamGymError(Exception):
    """The base of this package's errors."""


class InputError(BeamGymError, ValueError):
    """A bad setting, file, name or action. The environment is as it was."""


class ConstraintError(InputError):
    """Under ``strict=True``, an action that breaks a constraint."""


class ServerError(BeamGymError, RuntimeError):
    """The simulator was not found, has died, or failed."""
