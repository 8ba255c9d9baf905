"""What the words of a header, a totals row or a time label mean."""

import re
import unicodedata
from enum import Enum, auto
from functools import lru_cache


class Role(Enum):
    SIZE = auto()
    MEMBERS = auto()  # "Number of particles": a size, unless another column is the size.
    MEASURE = auto()  # Proportional to the size, such as an area.
    WIDTH = auto()  # A diameter or a radius, which isn't.
    COUNT = auto()
    NUMBER = auto()  # "Number": a count, or an identifier.
    FRACTION = auto()
    TIME = auto()
    GROUP = auto()  # "Sample" or "Image": rows that belong to different snapshots.
    IDENTIFIER = auto()
    OTHER = auto()  # Known to be none of these, such as a position.
    UNKNOWN = auto()


def words(text: str) -> list[str]:
    """The words and numbers of `text`, without case or accents.

    >>> words("ClusterGröße_2 (µm²)")
    ['cluster', 'grosse', '2', 'μm', '2']
    """
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text[:200])
    letters = unicodedata.normalize("NFKD", spaced.casefold().replace("ł", "l"))
    plain = "".join(c for c in letters if not unicodedata.combining(c))
    return re.findall(r"[^\W\d_]+|\d+|%", plain)


def _set(text: str) -> frozenset[str]:
    return frozenset(word for entry in text.split() for word in words(entry))


_SIZE = _set(
    "size sizes clustersize length lengths chainlength mass masses mer Größe Groesse Clustergröße "
    "Länge Kettenlänge Kettenlängen Masse taille longueur tamaño longitud tamanho comprimento "
    "dimensione lunghezza grootte lengte rozmiar wielkość długość velikost storlek размер длина "
    "大小 尺寸 サイズ"
)
_MEMBERS = _set(
    "monomers particles atoms molecules beads members Monomere Teilchen Partikel particules "
    "monomères partículas monómeros cząstek monomerów частиц"
)
_MEASURE = _set(
    "area areas volume volumes Fläche Flaeche Volumen aire surface superficie pole powierzchnia "
    "площадь 面积 面積"
)
_WIDTH = _set("diameter diam radius Durchmesser diamètre rayon diámetro średnica promień диаметр")
_COUNT = _set(
    "count counts frequency frequencies freq occurrences multiplicity quantity qty amount Anzahl "
    "Häufigkeit Haeufigkeit nombre effectif effectifs fréquence cantidad frecuencia recuento "
    "conteo contagem quantidade frequência conteggio frequenza aantal liczba liczność ilość počet "
    "antal количество число частота 数量 个数 個数"
)
_NUMBER = _set("number num no nr n nb número Nummer numer номер")
_CLUSTERS = _set("clusters chains aggregates droplets")
_CLUSTER = _set("cluster chain aggregate droplet particle object")
_FRACTION = _set(
    "% fraction fractions frac percent percentage pct probability prob proportion share density "
    "concentration relative rel normalised normalized cumulative cum pdf cdf Anteil Prozent "
    "pourcentage fracción porcentaje udział procent доля"
)
_TIME = _set(
    "time times timestep timestamp frame step slice minutes seconds hours Zeit temps tiempo tempo "
    "czas tijd čas tid время 时间 時間"
)
_SAMPLE = _set(
    "sample run replicate replica rep repeat realization realisation seed trial experiment Probe "
    "échantillon"
)
_GROUP = _SAMPLE | _set("snapshot series image")
_IDENTIFIER = _set("id identifier index idx label unnamed row")
_AVERAGE = _set("mean average avg Mittelwert moyenne promedio średnia среднее")
_STATISTIC = _AVERAGE | _set("median sd std stdev stddev min max minimum maximum")
_TOTAL = _set(
    "total totals subtotal sum Summe Gesamt Gesamtsumme insgesamt somme totaux suma soma totale "
    "totaal razem celkem summa итого всего сумма 合计 总计 合計 Σ"
)
_OTHER = _set(
    "x y z xm ym bx by center centre centroid com position gyration skew kurt perim perimeter "
    "circ feret angle solidity round error err stderr uncertainty largest smallest temperature "
    "comment comments note notes"
)
_PHYSICAL_UNITS = _set("nm µm um mm cm m micron microns px pixel pixels Å kg mg µg ng pg Da kDa")
_SYMBOLS = {
    ("s",): Role.SIZE,
    ("g",): Role.SIZE,
    ("n", "s"): Role.COUNT,
    ("ns",): Role.COUNT,
    ("n", "g"): Role.COUNT,
    ("t",): Role.TIME,
    ("p",): Role.FRACTION,
    ("p", "s"): Role.FRACTION,
    ("c", "s"): Role.FRACTION,
    (): Role.IDENTIFIER,
}
_GROUPINGS = _set("cluster clust aggregate agg chain droplet clump fragment component micelle")
_LABELLING = _set("label labels id ids identifier idx index") | _NUMBER
# CellProfiler's names begin with a category, and of them all only an area or a volume is a size.
_CELLPROFILER = re.compile(
    r"(?:^|_)(?:AreaShape|AreaOccupied|Children|Parent|Neighbors|Intensity|Texture|Granularity|"
    r"RadialDistribution|Correlation|Location|Distance|ImageQuality|Number(?=_Object))_(?=[A-Z])"
)
VOCABULARY = _SIZE | _MEASURE | _COUNT | _FRACTION | _TIME | _TOTAL
SIZES = (Role.SIZE, Role.MEMBERS, Role.MEASURE)
MEANINGFUL = frozenset(Role) - {Role.IDENTIFIER, Role.OTHER, Role.UNKNOWN, Role.GROUP}


@lru_cache(maxsize=4096)
def role_of(name: str) -> Role:
    """What a column with this header holds.

    >>> [role_of(name).name for name in ("Chain length", "Length (µm)", "Center of Mass.X")]
    ['SIZE', 'MEASURE', 'OTHER']
    """
    if _CELLPROFILER.search(name):
        is_area = re.fullmatch(r"(?!Mean_|Median_|StDev_)(\w+_)?AreaShape_(Area|Volume)", name)
        return Role.MEASURE if is_area else Role.OTHER
    name = name.replace("#", " number ")
    every = words(name)
    main = words(re.split(r"[(\[]| / | in ", name)[0]) or every
    if tuple(every) in _SYMBOLS:
        return _SYMBOLS[tuple(every)]
    head, is_fraction = set(main), _FRACTION.intersection(every)
    is_size = head & _SIZE or main == ["s"]
    may_be_time = head & _TIME or main[0] == "t"
    first_that_holds = [
        (head & (_OTHER | _STATISTIC - _AVERAGE) and not may_be_time, Role.OTHER),
        (is_fraction, Role.OTHER if head & _MEASURE else Role.FRACTION),
        (head & _AVERAGE, Role.FRACTION if head & (_COUNT | _NUMBER) else Role.OTHER),
        (head & _IDENTIFIER and not head & (_TIME | _GROUP), Role.IDENTIFIER),
        (head & _TOTAL and not head & _COUNT, Role.OTHER),
        (head & _MEMBERS and not head & (_SIZE | _MEASURE), Role.MEMBERS),
        (head & _COUNT or (head & _CLUSTERS and (head & _NUMBER or len(head) == 1)), Role.COUNT),
        (head & _MEASURE or (is_size and _PHYSICAL_UNITS.intersection(every)), Role.MEASURE),
        (is_size, Role.SIZE),
        (head & _WIDTH, Role.WIDTH),
        (head & _TIME or (main[0] == "t" and not any(map(str.isdigit, main))), Role.TIME),
        (head & _GROUP, Role.GROUP),
        (names_a_label(name) and len(head) > 1, Role.IDENTIFIER),
        (head <= _NUMBER, Role.NUMBER),
        (head <= _NUMBER | _CLUSTER, Role.IDENTIFIER),
    ]
    return next((role for holds, role in first_that_holds if holds), Role.UNKNOWN)


def names_a_sample(name: str) -> bool:
    """True for "Run" or "sample B": a separate system, and no later look at the same one."""
    return role_of(name) is Role.GROUP and bool(set(words(name)) & _SAMPLE)


def is_about_clusters(name: str) -> bool:
    return bool(set(words(name)) & _GROUPINGS)


def names_a_label(name: str) -> bool:
    """True for a header that says which cluster a row belongs to.

    >>> [names_a_label(name) for name in ("Cluster", "cluster_idx", "labels", "cluster_size")]
    [True, True, True, False]
    """
    found = set(words(name)) - {"c"}  # LAMMPS puts c_ before a compute's name.
    is_label = bool(found & (_GROUPINGS | {"label", "labels"})) and found <= _GROUPINGS | _LABELLING
    return is_label and not (found & {"n", "num", "nb"} and words(name)[0] in _NUMBER)


def names_a_particle(name: str) -> bool:
    """True for "particle", "atom_id" and the like."""
    found, kinds = set(words(name)), {"particle", "atom", "bead"}
    return bool(found & kinds) and found <= kinds | _LABELLING - {"n", "num", "nb"}


def is_plain_count(name: str) -> bool:
    """False for "Pixel count" and the like, which say that something else is counted."""
    known = _COUNT | _NUMBER | _CLUSTERS | _CLUSTER | _TOTAL | _SIZE
    return all(word in known or len(word) < 4 for word in words(re.split(r"[(\[]", name)[0]))


def is_total(cell: str) -> bool:
    """True for "Total", "Grand total:", "Summe" and the like."""
    return bool(set(words(cell)[:2]) & _TOTAL) or cell == "∑"


def is_statistic(cell: str) -> bool:
    """True for "Mean", "SD" and the like, which programs append under a table."""
    return bool(set(words(cell)[:1]) & _STATISTIC)


_LABEL = re.compile(
    r"(?P<before>[^\d]*?)\s*(?P<value>\d+(?:[.,:]\d+)*(?:e[+-]?\d+)?)\s*(?P<unit>[^\W\d]*)\W*",
    re.IGNORECASE,
)
SECONDS = {"fs": 1e-15, "ps": 1e-12, "ns": 1e-9, "μs": 1e-6, "us": 1e-6, "ms": 1e-3}
for _names, _seconds in [
    ("s sec secs second seconds", 1),
    ("min mins minute minutes", 60),
    ("h hr hrs hour hours", 3600),
    ("d day days", 86400),
]:
    SECONDS.update(dict.fromkeys(_names.split(), _seconds))


def time_in(label: str) -> str | None:
    """The time that a label gives, with its unit, or None if it isn't such a label.

    >>> [time_in(label) for label in ("t = 1,5 min", "Count at 3 s", "Frame 7", "Sample 3")]
    ['1,5 min', '3 s', '7', None]
    """
    match = _LABEL.fullmatch(label.strip()) if len(label) < 80 else None
    if match is None or match["before"].endswith(" -"):
        return None
    before, unit = set(words(match["before"])), match["unit"].casefold()
    names_time = before & (_TIME | {"t", "snapshot"})
    fillers = _COUNT | _SIZE | _NUMBER | _CLUSTERS | _CLUSTER | {"at", "after", "of", "s"}
    if before - _TIME - fillers - SECONDS.keys() - {"t", "snapshot"}:
        return None
    if unit in SECONDS or (names_time and not unit):
        return f"{match['value']} {unit}".strip()
    return None


def size_in(label: str) -> str | None:
    """The size in a header such as "n_3" or "size 3", or None."""
    found = words(label)
    named = len(found) == 2 and found[0] in _SIZE | {"n", "s"}
    return found[1] if named and found[1].isdigit() else None
