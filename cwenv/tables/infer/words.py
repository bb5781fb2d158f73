"""The words that are understood in a column that decides whether a row counts.

Each pattern must match a whole value, in lower case and with spaces for its punctuation.
"""

import re
from collections.abc import Mapping

from cwenv.tables.cells.dates import split_date
from cwenv.tables.cells.text import name_key, yes_or_no

Vocabulary = Mapping[str, str]  # a pattern for each meaning

_YES, _NO = "<yes>", "<no>"  # what a tick box says, in any language
_CANCELLED = (
    "(?:(?:train|trip|run|service|job) )?(?:cancel+(?:ed|ation)?|annul+(?:ed|ment)?|canx|cxld?|cnx"
    "|cncl|did not run)(?: (?:train|trip)|(?: (?:by|due to|for|at|no|lack of))* (?:the )?(?:crews?"
    "|power|cars|traffic|weather|customer|shipper|carrier|railroad|dispatch(?:er)?|operator|origin"
    "|holiday|maintenance|track work|derailment|strike|volume|loco(?:motive)?s?|engineer|driver))?"
    "|c|cx|can|canc|cnld?|dnr|void(?:ed)?|deleted|withdrawn|suspended|abolished|dropped|scrubbed"
    "|inactive|not? (?:run|running|operated|operating)|ausfall|ausgefallen|entfällt|storniert"
    "|inställ[dt]|annulée?|supprimée?|odwołany|cancelad[oa]|soppresso|geannuleerd"
    "|cancel+(?:ation)? (?:request )?(?:approved|confirmed|accepted)"
)
_REFUSED = (
    "denied|rejected|declined|refused|withdrawn|revoked|rescinded|retracted|recalled|reversed"
)
_STANDS = (
    f"(?:not?|un) ?(?:cancel+ed|annul+ed)|reinstated|cancel+(?:ation)? (?:request )?(?:{_REFUSED})"
)
_RAN = (
    "(?:ran|runs?|running|ok|on ?time|as planned|planned|scheduled|regular|normal|late|early"
    "|delayed|arrived|departed|completed?|done|finished|active|confirmed|operated|operating|actual|worked"
    r"|closed|final|approved|en ?route|in transit|terminated|tied up|relieved)(?: (?:late|early"
    rf"|on time|as planned|by|\d+ ?(?:m|mins?|minutes|h|hours)?))*|{_STANDS}"
)
_EXTRA = (
    "(?:extra|added|additional|unscheduled|unplanned|ad ?hoc|special)(?: (?:train|trip|section))?"
)

FLAG = {"yes": _YES, "no": _NO}
TRAIN_STATUS = {"ran": _RAN, "cancelled": _CANCELLED, "extra": _EXTRA}
# In a log, a C is as likely to stand for completed.
DUTY_STATUS = TRAIN_STATUS | {"ran": f"c|{_RAN}"}
CANCELLED_FLAG = {
    "yes": f"{_YES}|<date>|{_CANCELLED}",
    "no": f"{_NO}|{_RAN}|not (?:applicable|set)",
}
EXTRA_FLAG = {"yes": f"{_YES}|{_EXTRA}", "no": f"{_NO}|{_RAN}|not (?:extra|applicable|set)"}
RUNS_FLAG = {"yes": f"{_YES}|[mtwrfs]|runs?|(?:mo|tu|we|th|fr|sa|su)[a-z]*", "no": _NO}

VAN = (
    "(?:van|dead ?head(?:ing)?|d ?h|taxi|cab|limo|transport)(?: ?(?:home|out|ride|transport))?"
    "(?:ation)?"
)
_OFF = "o|off|r|r ?d|rdo|do|rest|rest ?day|day ?off|free"
_SICK = (
    "(?:(?:paid|unpaid|off|short term|long term|family|certified|self certified) )*(?:sick(?:ness)?"
    "|ill(?:ness)?|medical|fmla|injur(?:y|ed)|(?:work|on duty|personal) (?:injury|illness)"
    "|disability|workers comp)(?: (?:leave|days?|pay|paid|unpaid|time|absence|appointment|child"
    "|family|self))*|sl?|s l|los|sck|krank|sjuk"
)
LEAVE = (
    "(?:(?:paid|unpaid|annual|on|single day|public|bank|floating) )*(?:leave|vacation|vac|holidays?"
    "|hol|personal|training|jury|bereavement|funeral|compassionate|union|company|military|parental"
    "|maternity|paternity|family|study|special|court|time off|comp|rules|sabbatical|suspension)"
    "(?: (?:leave|days?|duty|service|business|time|class|of absence|paid|unpaid|without pay))*"
    "|l|v|a ?l|pld?|pto|loa|lop|ub|toil|urlaub|semester"
)
DUTY_KINDS = {
    "train": "train|trip|drive|driving|road|work(?:ing|ed)?|(?:thru |through )?freight|local|yard",
    "van": VAN,
    "relief": "relief(?: van)?",
    "recrew": "re ?crew|dog ?catch",
    "waiting": f"a?wait(?:ing)?(?: for)?(?: {VAN})?|limbo",
    "service": "(?:other |commingled )?service|other(?: duty)?|training|(?:rules |safety )?(?:class"
    "(?:room)?|meeting|exam|briefing)|stand ?by|simulator|investigation|drug test|physical|office",
    "rest": f"{_OFF}|hotel|layover|held(?: away)?|interim release|vacation|leave|sick",
}
DAYS = {
    "on": f"{_YES}|w|on|work|working|call|on call|oc|duty|avail|available|active|scheduled",
    "off": f"{_NO}|{_OFF}|{LEAVE}|{_SICK}|inactive",
}
ABSENCE_KINDS = {
    "sick": _SICK,
    "leave": LEAVE,
    "present": "present|work(?:ed|ing)?|on duty|overtime|available|marked up",
}
REQUEST_STATUS = {
    "granted": f"{_YES}|(?:auto |manager )?approved|granted|accepted|confirmed|authori[sz]ed|taken"
    f"|booked|scheduled|active|completed?|closed|ok|{_STANDS}",
    "pending": "pending(?: approval)?|requested|submitted|(?:a?waiting)(?: for)?(?: approval)?"
    "|cancel+(?:ation)? (?:requested|pending)|pending cancel+ation|to approve",
    "not granted": f"{_NO}|(?:request )?(?:{_REFUSED}|cancel+ed)(?: by (?:employee|manager))?|void"
    "|deleted|expired|draft|(?:not |un|dis)approved|not taken|cancel+ation (?:approved|confirmed)",
}
SERVICE_STATUS = {
    "in service": f"{_YES}|a|active|available|working|employed|current|regular|(?:full|part) ?time",
    "out of service": f"{_NO}|inactive|not active|retired|furlough(?:ed)?|terminated|resigned"
    "|dismissed|suspended|deceased|laid off|separated|vacant",
}
CRAFTS = {
    "engineer": "(?:(?:loco|locomotive|road|freight|train|extra|senior) )*(?:engineer|driver)s?"
    "|engr?|en|le|lokführer(?:in)?|triebfahrzeugführer(?:in)?|lokförare|maszynista",
    "other craft": "(?:(?:freight|road|yard|assistant|train) )*(?:conductor|cond?r?|co|brake(?:man"
    "|person)|brk|switch(?:man|person)|trainman|foreman|yardmaster|trainmaster|hostler|dispatcher"
    "|carman|clerk|guard|shunter|manager|mechanic|electrician)s?",
}
BOARDS = {"pool": "pool|regular|assigned|roster", "extra": "extra(?: board)?|xb|eb|spare"}
EVENTS = {
    "departure": "d|dep|depart(?:s|ed|ure|ing)?|orig(?:in|inate[sd]?)?|leaves?",
    "arrival": "a|arr|arriv(?:e|es|ed|al|ing)|term(?:inate[sd]?|inus)?|dest(?:ination)?",
    "both": "p|pass(?:es|ed|ing)?|stop",
}


def meaning(vocabulary: Vocabulary, text: str) -> str:
    """What a whole value means, or "" if it is not understood."""
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", text[:200])
    forms = [re.sub(r"[\W_]+", " ", name_key(form)).strip() for form in (text[:200], spaced)]
    # In a column of free words, a lone F or T may be a code, as for furloughed or for full time.
    is_code = forms[0] in ("f", "t", "x", "j") and vocabulary.keys().isdisjoint(("yes", "on"))
    if (answer := yes_or_no(text)) is not None and not is_code:
        forms.append(_YES if answer else _NO)
    elif split_date(text)[0]:
        forms.append("<date>")
    found = (word for form in forms for word in vocabulary if re.fullmatch(vocabulary[word], form))
    return next(found, "")
