"""What a run tells its user beside the numbers."""

from dataclasses import dataclass, field


@dataclass
class Notes:
    # What was read, merged and ignored.
    read: list[str] = field(default_factory=list)
    # Defaults that stood in for what the job left out.
    assumed: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
