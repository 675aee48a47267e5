"""How the kernel says no."""


class Rejected(Exception):
    """A rule does not apply, or a term means nothing to the kernel."""


class TooLarge(Rejected):
    """The work would pass a fixed bound. Bounds count terms and digits, never seconds."""


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise Rejected(complaint)


class TooShort(Rejected):
    """Too few terms of a series are known."""
