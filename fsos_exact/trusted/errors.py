"""The ways in which an input or a certificate can fail."""


class InputError(ValueError):
    """Input that cannot be read. The message names the place and the cause."""


class LimitError(InputError):
    """Input past one of the stated limits."""


class Rejection(Exception):
    """Evidence that does not show what it should. The checker turns it into a verdict."""


def require(condition: bool, reason: str) -> None:
    """Reject the evidence unless the condition holds. Unlike `assert`, it survives `python -O`."""
    if not condition:
        raise Rejection(reason)


def quoted(text: object) -> str:
    """A stranger's text, short and free of control characters, for use in a message."""
    shown = str(text)
    return repr(shown if len(shown) <= 40 else shown[:37] + "...")
