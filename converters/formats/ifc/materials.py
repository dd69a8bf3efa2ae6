"""What a material's name says that it is, and which layers of a build-up are its structure."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import groupby
from typing import Literal, NamedTuple

Material = Literal["finish", "masonry", "concrete", "steel", "timber", "unknown"]
# A layer: its material, its thickness, and whether the model says that it bears.
Ply = tuple[str, float, bool]

# IFC has only names. These are without accents. The first that matches counts: "concrete screed" is a finish,
# "concrete block" is masonry, and "Stahlbeton" is concrete.
_WORDS: list[tuple[Material, str]] = [
    (
        "finish",
        r"screed|estrich|dekvloer|afwerk|\bchape\b|massetto|recrecido|contrapiso|wylewka|jastrych|avjamning|стяжк|"
        r"(?<!structural )topping|blinding|sauberkeit|magerbeton|gefalle|afschot|levell?ing|concrete.?fill|schuttung|"
        r"insul|isol|damm|aisla|izola|eriste|утепл|断熱|保温|polystyr|\b[ex]ps\b|\bp[iu]r\b|wool|wolle|foam|schuim|"
        r"membran|bitum|vapou?r|damp|folie|abdicht|waterproof|roofing|dakbedek|asphalt|gravel|\bkies\b|grind\b",
    ),
    (
        "masonry",
        r"masonry|brick|block|\bcmu\b|mauer|ziegel|kalksand|kalkzand|\bks\b|metsel|baksteen|betonst|brique|parpaing|"
        r"maconn|ladrillo|bloque|alvenaria|tijolo|muratura|laterizi|tegel(?:sten|vagg)|кирпич|砖|"
        r"porenbeton|gasbeton|cellenbeton|cellulaire|aerated|\baac\b|ytong",
    ),
    (
        "concrete",
        r"concret|beton|hormig|calcestruzzo|betao|zelbet|бетон|\bжб\b|コンクリ|混凝土|砼|콘크리트|"
        r"(?<![a-z\d])(?:c ?\d\d ?/ ?\d\d|rcc?|stb)(?![a-z\d])|in.?situ|precast|hollow.?core|kanaalplaat|breedplaat",
    ),
    (
        "finish",
        r"finish|tile|fliese|tegel|carrelage|ceram|keram|carpet|teppich|tapijt|parquet|parkett?|laminate\b|vinyl|lino|"
        r"flooring|belag|terrazzo|plaster|putz|stuc|\brender|enduit|platre|yeso|gyps|gips|drywall|mortar|mortel|grout|"
        r"ceiling|plafond|\bair\b|\bluft|lucht|spouw|cavity|glass|\bglas\b|glaz|paint|\bsand\b|soil|grass|zin[ck]|"
        r"cladding|underlay|\bstuds?\b|furring|モルタル|タイル|石膏",
    ),
    (
        "steel",
        r"steel|stahl|staal|\bstal\b|acier|acero|acciaio|metal|alumin|\biron\b|сталь|鋼|鉄骨|钢|"
        r"\bs ?(?:235|275|355|460)|\b(?:he[abm]|ipe|un?p|[rsc]hs|hss|u[bc]) ?\d|\bw\d+x\d|wide flange",
    ),
    (
        "timber",
        r"timber|wood|lumber|holz|hout|\bbois\b|madera|madeira|legno|\btra\b|drewn|дерев|木|glulam|\bclt\b|\blvl\b|"
        r"\bosb\b|\bbsh\b|\bkvh\b|\bgl ?\d\d|joist|\b(?:oak|pine|spruce)\b",
    ),
]
_PRECAST = r"precast|pre.?fab|hollow.?core|plank|kanaalplaat|systeemvloer|fertigteil|hohldiele|spannbeton|alveol|hdf\b"
_LIGHT = r"light.?weight|leichtbeton|lichtbeton|beton leger|aligerado"
_PARTITION = r"partition|trennwand|leichtbau|trockenbau|cloison|tabique|scheidingswand|non.?(?:load.?)?bearing|nichttr"
_GROUND = r"on.?grade|on.?ground|ground.?bearing|foundation|\braft\b|bodenplatte|sohle|fundament|funderin|radier|solera"


def _says(pattern: str, text: str) -> bool:
    plain = "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not "\u0300" <= c <= "\u036f")
    return bool(re.search(pattern, unicodedata.normalize("NFC", plain).replace("_", " ")))


def named(text: str) -> Material:
    return next((material for material, pattern in _WORDS if _says(pattern, text)), "unknown")


def is_precast(text: str) -> bool:
    return _says(_PRECAST, text)


def is_lightweight(text: str) -> bool:
    return _says(_LIGHT, text)


def is_partition(text: str) -> bool:
    return _says(_PARTITION, text)


def is_on_ground(text: str) -> bool:
    return _says(_GROUND, text)


def material_of(materials: Sequence[str], words: str) -> Material:
    """That of its structure. Where the materials do not tell, the element's own name may."""
    found = set(map(named, materials))
    order: tuple[Material, ...] = ("concrete", "masonry", "steel", "timber")
    if known := [material for material in order if material in found]:
        return known[0]
    return "finish" if found == {"finish"} else named(words)


class BuildUp(NamedTuple):
    above: list[Ply]
    core: list[Ply]
    below: list[Ply]


def thickness_of(layers: Sequence[Ply]) -> float:
    return sum(thickness for _, thickness, _ in layers)


def build_up(layers: Sequence[Ply], rises: bool | None) -> BuildUp:
    """The core is the thickest run of layers that bear, or else of concrete; or else the thickest that is no finish."""
    plies = [ply for ply in layers if ply[1] > 0]
    kinds = [named(name) for name, _, _ in plies]
    bears = [flag and kind != "finish" for (_, _, flag), kind in zip(plies, kinds, strict=True)]
    if not any(bears):
        bears = [kind == "concrete" for kind in kinds]
    # Lightweight concrete on ordinary concrete is a fill.
    dense = [flag and not is_lightweight(ply[0]) for flag, ply in zip(bears, plies, strict=True)]
    bears = dense if any(dense) else bears
    runs = [list(run) for flag, run in groupby(range(len(plies)), bears.__getitem__) if flag]
    runs = runs or [[index] for index, kind in enumerate(kinds) if kind != "finish"]
    if not runs:
        return BuildUp(plies, [], [])
    run = max(runs, key=lambda each: thickness_of([plies[index] for index in each]))
    first, core, last = plies[: run[0]], plies[run[0] : run[-1] + 1], plies[run[-1] + 1 :]
    # Exporters differ on which way the layers run, but a screed is always on top.
    floors = [_says(_ON_TOP, " ".join(name for name, _, _ in side)) for side in (first, last)]
    return (
        BuildUp(last, core, first) if (floors[1] if floors[0] != floors[1] else rises) else BuildUp(first, core, last)
    )


_ON_TOP = r"screed|estrich|dekvloer|chape|massetto|topping|carpet|teppich|parquet|parkett|fliese|flooring|roofing"
