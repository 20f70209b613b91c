"""What an exporter says when a certificate holds something that it cannot write."""

from ..trusted.errors import InputError


class Uncovered(InputError):
    """A step or a part of the statement that has no proof in the prover. Nothing is written."""

    def __init__(self, what: str) -> None:
        super().__init__(f"the export does not cover {what}")
        self.what = what
