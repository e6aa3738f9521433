"""The usual names of the columns that several kinds of table share."""

from rhatui.readers.tables.headers import Role

EFFECTS = r"se[ulftbe]|sefi|segr|sebb|mbu|mcu|sbu|ase[t]|dset|latch ?up"
_EVENT_WORDS = (
    rf"(?:{EFFECTS}|event|count|error|err|upset|transient|(?:bit ?)?flip|failure|fail|hit|glitche?"
    r"|burnout|reset|erreur|evenement|(?:bit)?fehler|ereignisse|anzahl)s?"
)
_SIGMA_WORDS = r"cross ?sections?|sigma|xs|x ?sect?(?:ion)?|cs|section efficace|wirkungsquerschnitt"
_SPREAD = (
    r"low(?:er)?|high(?:er)?|upper|min|max|ci|cl|uncertainty|unc|std|sd|bars?|bound|plus|minus"
    r"|delta|rel|relative"
)
_EFF = r"(?:eff|effective|effectif|effektive?)"

LET = Role(
    "let",
    "LET",
    rf"(?:(?:{_EFF}|ion|surface|normal|nominal|raw|initial|incident) )*"
    rf"(?:let|l|tel|linear energy transfer|stopping power|de dx)(?: ?(?:{_EFF}|0|si|in si|value))*",
    r"let|leteff|leff|let0",
    rf"{_SIGMA_WORDS}|error|uncertainty|fluence",
)
FLUENCE = Role(
    "fluence",
    "fluence",
    rf"(?:(?:{_EFF}|total|ion|proton|neutron|beam|run|actual|measured|delivered|raw) )*"
    rf"(?:fluences?|(?:teilchen|ionen)?fluenz|fluenza|fluencia|flu)(?: ?{_EFF})?"
    r"|(?:ions|protons|particles|p) cm2",
    r"fluences?|fluenz|fluenceeff|^(?:phi|f)(?: eff)?(?: .*cm.*)?$",
    r"error|uncertainty|rate",
)
FLUX = Role(
    "flux",
    "flux",
    rf"(?:(?:{_EFF}|mean|average|avg|ion|proton|beam) )*(?:flux|fluss|fluence rate)(?: {_EFF})?",
    r"flux",
)
DURATION = Role(
    "duration",
    "duration",
    r"(?:(?:run|beam|test|exposure|irradiation|elapsed|live) ?)?(?:duration|duree|dauer)"
    r"|(?:run|beam|test|exposure|irradiation|elapsed|live) ?time|exposure|elapsed|seconds|minutes"
    r"|(?:time|t) (?:in )?(?:s|secs?|seconds|min|minutes|h|hours)",
    r"duration|time|t",
    r"start|stop|end|date|stamp|timestamp|utc|dead|c|k",
)
SIGMA = Role(
    "sigma",
    "cross-section",
    rf"(?:(?:{_EFF}|{EFFECTS}|device|bit) )*(?:{_SIGMA_WORDS})(?: (?:{_EFF}|{EFFECTS}))*",
    rf"{_SIGMA_WORDS}|cm2 (?:per )?(?:bit|device)",
    rf"{_SPREAD}|err|error(?! (?:{_SIGMA_WORDS}))",
)
EVENTS = Role(
    "events",
    "events",
    rf"(?:(?:number|num|no|nb|nr|n|total|of|observed) ?)*{_EVENT_WORDS}"
    rf"(?: (?:{_EVENT_WORDS}|number|total|observed))?|n|number|nevents?|n ?ev(?:ts?)?",
    _EVENT_WORDS,
    rf"{_SIGMA_WORDS}|{_SPREAD}|rate|fluence|flux|cm2|um2|threshold|current|width|type|id|point"
    r"|time|dose|ions?|bits count|bit count|run|voltage|duration|amplitude|trigger|setting|v|mv"
    r"|percent",
)
TILT = Role(
    "tilt",
    "tilt",
    r"(?:(?:tilt|beam|incidence|incident|dut) )?(?:tilt|angle|theta|winkel)(?: of incidence)?"
    r"|incidence|aoi",
    r"tilt|angle|theta",
    r"roll|rotation|azimuth|azimuthal|phi|cos",
)
ION = Role(
    "ion", "ion", r"ions?|ion (?:species|type|name)|species|element|beam|particle", is_text=True
)
ENERGY = Role(
    "energy",
    "energy",
    r"(?:(?:proton|beam|ion|particle|neutron|incident|kinetic) )*(?:energy|energie|ep?|ek)|[kmg]ev",
    r"energy|energie",
    r"transfer|spread|loss|let",
)
BITS = Role(
    "bits",
    "bits",
    r"(?:(?:number|num|no|n|of|tested|total) ?)*bits(?: tested)?|bit count",
    unless=r"[kmg]b(?:its?)?",
)
VOLTS = Role(
    "volts",
    "voltage",
    r"(?:(?:dc|bias|drain|blocking|reverse|test|applied|link|supply|source|collector) )*"
    r"(?:voltage|volts|bias|spannung|tension)|v ?(?:ds|ce|dc|r|bias|ka)?|u(?:ds|ce|dc)?|kv",
    r"voltage|volts|bias|v(?:ds|ce|dd|cc|in|s)|k?v",
    r"gate|vgs|vge|vg|rated|rating|threshold|mev|current",
)
DEVICE = Role(
    "device",
    "device",
    r"(?:device|dut|part|sample|unit|serial|chip|board)s?(?: (?:id|no|number|name|n))?"
    r"|s ?n|id|name|bauteil|piece|composant",
    is_text=True,
)
EXCLUDED = Role("excluded", "exclusion", r"excluded?|skip|ignored?", is_text=True)
ONSET = Role(
    "onset_let",
    "onset LET",
    r"(?:weibull )?(?:onset(?: let)?|(?:let )?threshold(?: let)?|l(?:et)? ?(?:0|th|onset))",
    "onset",
)
WIDTH = Role("width_let", "width", r"(?:weibull )?(?:width(?: let)?|w)", unless="mm|ns")
SHAPE = Role("shape", "shape", r"(?:weibull )?(?:shape|exponent|s)")
SIGMA_SAT = Role(
    "sigma_sat",
    "saturated cross-section",
    rf"(?:(?:weibull|sel|saturat\w+|sat|limiting) )*(?:{_SIGMA_WORDS})"
    r"(?: ?(?:sat|saturat\w+|lim|0))?",
    r"sat|saturat\w+",
)
