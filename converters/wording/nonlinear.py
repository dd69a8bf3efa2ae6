"""What is said of the nonlinear path."""

from collections.abc import Iterator

from slabline.converters.wording.sentence import Quantity, Sentence, Text
from slabline.solver.checks.bounds import Reserve
from slabline.solver.checks.record import Check
from slabline.solver.model.mesh import Mesh
from slabline.solver.model.slab import Slab
from slabline.solver.nonlinear.path import LoadPath, path_doubts
from slabline.solver.nonlinear.trace import NoEquilibrium, Step


def reserve_text(reserve: Reserve, check: Check) -> Text:
    path = reserve.path
    peak, last, name = path.peak, path.steps[-1], path.combination.name
    if last.fixed_share < 1:
        return f"The slab carries only {last.fixed_share:.0%} of the held load of {name}: {path.stop_reason}."
    template = "The nonlinear peak is a factor of {:.4g} on {}, at {:.3g}"
    text = Sentence(template, peak.load_factor, name, Quantity(peak.deflection, "mm"))
    text += f", {reserve.enhancement:.2f} times the yield-line load." if reserve.enhancement else "."
    return text + Sentence(" It ended at {:.3g}: {}.", Quantity(last.deflection, "mm"), path.stop_reason)


def failure_text(error: Exception) -> Text:
    if isinstance(error, NoEquilibrium):
        return Sentence("no equilibrium was found beyond {:.3g}.", Quantity(error.deflection, "mm"))
    return str(error)


def path_warnings(slab: Slab, mesh: Mesh, path: LoadPath) -> Iterator[Text]:
    doubts = path_doubts(slab, mesh, path)
    if doubts.surely_whole:
        yield Sentence(
            "Elements larger than the slab's thickness delay rupture. Steel may break from {}. To rely on the path "
            "beyond that, use a smaller mesh_size.",
            _reached(doubts.surely_whole),
        )
    if doubts.crushed:
        template = "Concrete crushes locally from {}. The path beyond that relies on its ductility."
        yield Sentence(template, _reached(doubts.crushed))
    if doubts.stretch:
        yield f"Steel stretches by up to {doubts.stretch:.1%}, and has no rupture_strain to stop it."
    if doubts.peaks_before_yield:
        yield (
            "The nonlinear peak comes before any steel yields, so it rests on the concrete's tensile strength or on "
            "arching. Both are brittle."
        )


def _reached(step: Step) -> Sentence:
    return Sentence("{:.3g}, at a load factor of {:.3g}", Quantity(step.deflection, "mm"), step.load_factor)
