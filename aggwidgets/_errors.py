"""The errors that users meet. Each message names the cause and the way out."""


class InputError(ValueError):
    """An argument, a formula or a file that can't be used."""


class KernelError(InputError):
    """A kernel that can't be read, or isn't a valid rate on the sizes in use."""


class StuckError(KernelError):
    """The process can reach a state in which no pair can merge."""


class OutOfReachError(InputError):
    """The work is past a method's limit of time or memory."""


class NotAvailableError(ValueError, AttributeError):
    """A quantity that a method doesn't have, such as a mean-field variance."""
