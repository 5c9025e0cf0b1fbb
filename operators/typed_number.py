"""A number that is typed during a drag, by the rules of Blender's own transforms."""

from dataclasses import dataclass

from bpy.types import Event


@dataclass
class TypedNumber:
    """Minus and slash work at any time: they switch the sign, and between the number and its inverse."""

    digits: str = ""
    is_negative: bool = False
    is_inverse: bool = False

    def take(self, event: Event) -> bool:
        """Apply a pressed key, and say whether it was one for a number."""
        if event.type == "BACK_SPACE":
            if event.ctrl or not self.digits:
                self.digits, self.is_negative, self.is_inverse = "", False, False
            self.digits = self.digits[:-1]
        # Many keyboards have a comma on the numpad.
        elif event.type == "NUMPAD_PERIOD" or event.unicode in (".", ","):
            if "." not in self.digits:
                self.digits += "."
        elif event.unicode.isdecimal():
            self.digits += event.unicode
        elif event.unicode == "-":
            self.is_negative = not self.is_negative
        elif event.unicode == "/":
            self.is_inverse = not self.is_inverse
        else:
            return False
        return True

    @property
    def value(self) -> float | None:
        """None until there is a digit."""
        if not self.digits.strip("."):
            return None
        number = float(self.digits)
        if self.is_inverse and number:
            number = 1 / number
        return -number if self.is_negative else number

    def __str__(self) -> str:
        return ("-" if self.is_negative else "") + ("1/" if self.is_inverse else "") + self.digits
