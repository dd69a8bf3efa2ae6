"""What is said of a hand method that is set beside a run. Its table is always in SI."""

from slabline.solver.checks.hand_checks import HandCheck

_LEFT_OUT = {
    None: "",
    "top steel": "It leaves out the top steel.",
    "uneven top steel": "It leaves out top steel that is not uniform.",
}


def quantity_text(check: HandCheck) -> str:
    name = check.combination
    return {
        "deflection": f"Central deflection under {name}, mm",
        "moment": f"Central moment along the {check.length:.4g} m span under {name}, kNm/m",
        "collapse factor": f"Collapse load factor on {name}",
        "load factor": f"Load factor on {name} at a deflection of {1000 * check.length:.3g} mm",
    }[check.quantity]


def note_text(check: HandCheck) -> str:
    if check.quantity == "deflection":
        return "Thin-plate theory. The computed value also has shear deformation, so it is a little greater."
    if check.quantity == "collapse factor" and check.computed is not None:
        return f"{check.work.note} The computed value is the upper bound."
    return f"{check.work.note} {_LEFT_OUT[check.left_out]}".strip()
