"""The errors that users meet. Each message names the cause and the way out."""


class Refusal(Exception):
    """An error whose message says it all, so that a notebook shows no traceback."""

    def _render_traceback_(self) -> list[str]:
        """IPython shows these lines. The cell has still failed, and so stops "Run all"."""
        return [f"\x1b[31m{type(self).__name__}\x1b[0m: {self}", *getattr(self, "__notes__", ())]


class InputError(Refusal, ValueError):
    """An argument, a formula or a file that can't be used."""


class KernelError(InputError):
    """A kernel that can't be read, or isn't a valid rate on the sizes in use."""


class StuckError(KernelError):
    """The process can reach a state in which no pair can merge."""


class OutOfReachError(InputError):
    """The work is past a method's limit of time or memory."""


class NotAvailableError(Refusal, ValueError, AttributeError):
    """A quantity that a method doesn't have, such as a mean-field variance."""
