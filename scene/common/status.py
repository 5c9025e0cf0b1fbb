"""What the user should be told about a σ-object."""

from dataclasses import dataclass, field


@dataclass
class Status:
    """Why it is read-only, why the last change was refused, what was edited by hand, and remarks."""

    locked: str = ""
    error: str = ""
    hand_edit: str = ""
    notes: list[str] = field(default_factory=list)
