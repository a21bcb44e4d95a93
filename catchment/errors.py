"""The two ways in which a command can fail."""


class InputError(ValueError):
    """Bad input. The message names the file or setting, the cause and the mend."""


class RunError(RuntimeError):
    """A simulation that broke a budget, or made a NaN or a negative pool."""
