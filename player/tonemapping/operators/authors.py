"""What to suggest when an author's name is given for an operator."""

import re

from ...base.errors import hint
from ...base.spelling import nearest
from .registry import REGISTRY

# Some of these methods are no operator, so their suggestion is another flag.
_AUTHORS = {
    "aces": "narkowicz",
    "agx": "sobotka",
    "durand": "dorsey bilateral",
    "mantiuk08": "mantiuk daly kerofsky",
    "pbr_neutral": "khronos neutral",
    "drago": "myszkowski annen chiba",
    "exponential": "zhang zhou",
    "pattanaik": "yee",
    "reinhard": "stark",
    "tumblin": "hodgins guenter",
    "ward97": "larson piatko",
    "ward94 or ward97": "ward",
    "tumblin or ward97": "rushmeier",
    "ferwerda or reinhard": "shirley",
    "ferwerda or pattanaik": "greenberg",
    "--adapt kang": "kang uyttendaele winder szeliski",
    "--preset drago-paper": "drago-paper",
    "--preset ramsey-paper": "ramsey-paper ramsey johnson hansen",
    "--preset artusi-paper": "artusi-paper artusi bittner wimmer wilkie",
}
_MEANT = {author: meant for meant, authors in _AUTHORS.items() for author in authors.split()}


def operator_hint(typed: str) -> str:
    """The way out from a name that is no operator's. It may be a citation, as in Zhang2003."""
    meanings = _MEANT | {name: name for name in REGISTRY}
    whole = typed.lower()
    first_author = re.split(r"[^a-z]", whole)[0]
    name = whole if whole in meanings else nearest(whole, meanings) or first_author
    return f"did you mean {meanings[name]}?" if name in meanings else hint(typed, REGISTRY)
