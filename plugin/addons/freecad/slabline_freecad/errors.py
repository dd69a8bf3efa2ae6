class SlablineError(Exception):
    """Says what is wrong and what to do. The document is as it was."""


class SolverMissing(SlablineError):
    """In a window, the workbench answers this with an offer to install one."""
