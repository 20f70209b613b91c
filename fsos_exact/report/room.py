"""The room that a printed proof may take."""

from __future__ import annotations

from dataclasses import dataclass

from .listing import WRITTEN_TERMS

# An estimate of a leaf's terms may be a few times too large, and a term takes some letters.
LETTERS_PER_ESTIMATED_TERM = 3


class TooLong(Exception):
    """The proof does not fit the room that it was given."""


@dataclass(frozen=True)
class Room:
    """Without a number of `letters`, only the limit on written terms holds."""

    letters: int | None

    def for_letters(self, count: int) -> None:
        if self.letters is not None and count > self.letters:
            raise TooLong

    def for_terms(self, count: int) -> None:
        WRITTEN_TERMS.enforce(count if self.letters is None else 0)
        self.for_letters(count * LETTERS_PER_ESTIMATED_TERM)
