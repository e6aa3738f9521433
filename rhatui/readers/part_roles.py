"""The columns of a parts list, and the field of a record that each one fills."""

from typing import NamedTuple

from rhatui.readers import roles
from rhatui.readers.tables import measures
from rhatui.readers.tables.headers import Role
from rhatui.readers.tables.measures import Measure

_MAX = r"(?:max(?:imum)?|allowed|allowable|required)"


class Target(NamedTuple):
    """`place` is the record; without a `measure` the cell is text, or a yes or no."""

    role: Role
    place: str
    key: str
    measure: Measure | None = None


def _text(key: str, label: str, names: str, place: str = "part", field: str = "") -> Target:
    return Target(Role(key, label, names, is_text=True), place, field or key)


def _number(key: str, label: str, names: str, place: str, measure: Measure) -> Target:
    return Target(Role(key, label, names), place, key, measure)


def _weibull(role: Role, key: str, measure: Measure) -> Target:
    return Target(role._replace(hints=""), "weibull", key, measure)


TARGETS = (
    _text(
        "name",
        "name",
        r"(?:part |component |device )?name|parts?|components?|devices?|bauteil|composant",
    ),
    _text(
        "part_number",
        "part number",
        r"(?:mfr |mfg |manufacturer s? ?)?(?:part ?(?:number|no|num|nr)|p ?n)|mpn|order code",
    ),
    _number(
        "quantity",
        "quantity",
        r"(?:quantit[ey]|qty|qnty|qte)(?: per board)?|count|units|number of (?:parts|units|devices)"
        r"|anzahl|menge|pcs|(?:no|number|qty|quantity) (?:used|fitted)",
        "part",
        measures.COUNT,
    ),
    _text(
        "shield", "shield", r"(?:own |al |spot )?shield(?:ing)?(?: thickness)?(?: \w+)? ?(?:al)?"
    ),
    _text(
        "manufacturer",
        "manufacturer",
        r"manufacturer|mfr|mfg|maker|vendor|supplier|hersteller|fabricant",
    ),
    _text("lot", "lot", r"lot(?: (?:number|no|id|code|date code))?|(?:date ?code|ldc|batch)"),
    _text("test_report", "test report", r"(?:test |radiation )?reports?|source"),
    _text("notes", "notes", r"notes?|comments?|remarks?"),
    _text(
        "effect", "effect", r"effects?(?: name| type)?|see(?: type)?|event type", "effect", "name"
    ),
    _text("destructive", "destructive", r"(?:is )?destructive", "effect"),
    _text("per_bit", "σ per bit", r"(?:sigma )?(?:is )?per bit", "effect"),
    _text("impact", "impact", r"impact", "effect"),
    _weibull(roles.ONSET, "onset_let", measures.LET),
    _weibull(roles.WIDTH, "width_let", measures.LET),
    _weibull(roles.SHAPE, "shape", measures.PLAIN),
    _weibull(roles.SIGMA_SAT, "sigma_sat_cm2", measures.SIGMA),
    _number("zx", "Z/X", r"z ?x|aspect ratio", "effect", measures.PLAIN),
    _number("depth_um", "depth", r"(?:sensitive )?depth", "effect", measures.MICRONS),
    _number("bits", "bits", roles.BITS.names, "effect", measures.COUNT),
    _number(
        "max_rate_per_day",
        "highest rate",
        rf"(?:{_MAX} (?:event )?rate|rate (?:limit|max|requirement))"
        r"(?: (?:events )?(?:per )?(?:day|year|month|week|hour|second|fit))?",
        "effect",
        measures.RATE,
    ),
    _number(
        "max_probability",
        "highest probability",
        rf"{_MAX} (?:mission )?prob(?:ability)?|probability (?:limit|max)",
        "effect",
        measures.SHARE,
    ),
    _number(
        "rated_krad",
        "rated dose",
        r"rated(?: (?:dose|tid))?|(?:tid|dose) (?:rating|rated|tolerance)|tid",
        "dose",
        measures.DOSE,
    ),
    _number(
        "min_survival",
        "least survival",
        r"(?:min(?:imum)?|required) survival(?: probability)?|survival",
        "dose",
        measures.SHARE,
    ),
    _text("failure_krad", "failure doses", r"failure(?: doses?)?", "lot"),
    _text("survived_krad", "doses survived", r"surviv(?:ed|ors?)(?: doses?)?", "lot"),
    _number(
        "tolerated_n_per_cm2",
        "displacement tolerance",
        r"(?:displacement|neutron|niel|ddd?|tnid)(?: damage)?(?: (?:tolerance|tolerated|rating))?"
        r"|tolerated (?:n per cm2|n cm2|neutrons|fluence)",
        "displacement",
        measures.FLUENCE,
    ),
)
ROLES = tuple(target.role for target in TARGETS)
# The columns that no other kind of table has.
VERDICT_ROLES = tuple(
    role for role in ROLES if role.key.startswith(("max_", "min_")) or role.key == "effect"
)
