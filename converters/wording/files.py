"""What is said of a result file that could not be written or replaced, and of a fault in the program."""

from slabline.solver.errors import InputError

TO_REPORT = "Run slabline doctor, and report what it prints with the details that SLABLINE_DEBUG=1 gives."


def reason_of(error: OSError) -> str:
    return error.strerror or str(error)


def unwritten_text(name: str, error: Exception) -> str:
    if isinstance(error, OSError):
        return f"{name} could not be written ({reason_of(error)}). Make room, or choose another folder with --out."
    if isinstance(error, InputError):
        return f"{name} could not be written: {error}"
    return f"{name} could not be written ({type(error).__name__}: {error}). This is a fault in Slabline. {TO_REPORT}"


def held_text(name: str, reason: str, beside: str | None) -> str:
    return (
        f"{name} could not be replaced ({reason}), and is NOT of this run. "
        + (f"Use {beside}. " if beside else "")
        + "Close the program that has it open before the next run."
    )
