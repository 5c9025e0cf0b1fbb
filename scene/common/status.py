"""What the user should be told about a σ-object."""

from dataclasses import dataclass, field


class NeedsRebuild(ValueError):
    """A refusal that Rebuild would lift. `hand_edit` says what was edited by hand, if that is its cause."""

    def __init__(self, message: str, hand_edit: str = "") -> None:
        super().__init__(message)
        self.hand_edit = hand_edit


@dataclass
class Status:
    """Why it is read-only, why the last change was refused, what was edited by hand, and remarks.

    `needs_rebuild` says whether Rebuild would let the refused change through.
    """

    locked: str = ""
    error: str = ""
    hand_edit: str = ""
    notes: list[str] = field(default_factory=list)
    needs_rebuild: bool = False
