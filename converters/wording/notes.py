"""What a run tells its user beside the numbers."""

from dataclasses import dataclass, field
from typing import Any

from slabline.converters.wording.sentence import Sentence, Text


class Doubt(Sentence):
    """A warning that the drawing may be misread. `init` asks it as a question, in that topic of its page."""

    def __init__(self, topic: str, template: str, *values: Any) -> None:
        super().__init__(template, *values)
        self.topic = topic


@dataclass
class Notes:
    # What was read, merged and ignored.
    read: list[Text] = field(default_factory=list)
    # Defaults that stood in for what the job left out.
    assumed: list[Text] = field(default_factory=list)
    warnings: list[Text] = field(default_factory=list)

    def __add__(self, later: "Notes") -> "Notes":
        return Notes(self.read + later.read, self.assumed + later.assumed, self.warnings + later.warnings)
