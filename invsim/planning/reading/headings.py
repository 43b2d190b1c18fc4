"""What the usual column names mean."""

import re
import unicodedata

_FILLER = r"(no|nr|number|num|id|code|ref|name|key)"
_ROLES = {
    role: re.compile(pattern)
    for role, pattern in {
        "total": r"(grand |sub ?|row |column )?(totals?|totale|totaal|sum|summe|gesamt|all)|"
        r"average|mean",
        "item": r"(item|sku|part|product|article|artikel(nummer|nr)?|material|series|unique id|"
        rf"stock ?code|produit|produkt|producto|articulo|ean|upc|asin)s?( ?{_FILLER})*",
        "date": r"(.* )?(\w*date|\w*datum|fecha)( .*)?|(fiscal |iso |calendar |year ?)?(period|"
        r"periode|time|timestamp|datetime|t|ds|day|week|wk|month|quarter|year|monat|woche|jahr|mois|"
        rf"semaine|mes|data)( ({_FILLER}|index|start\w*|end\w*))?",
        "other": r"(.* )?(price|cost|preis|prix|precio|revenue|weight|lead ?time|moq|description|"
        r"discount|eur|usd|gbp|comments?|notes?|remarks?)( .*)?|"
        r"(invoice|order|customer|line|store|row)( ?(no|nr|number|id))?|index|unnamed \d+",
        "demand": r"(.* )?(demand|qty|quantity|sales|sold|units|usage|consumption|menge|absatz|"
        r"quantite|cantidad)( .*)?|count|y|value|amount|volume|orders|issues|shipped",
        "label": rf"{_FILLER}",
    }.items()
}


def plain(name: str) -> str:
    """Lower-case words, with no accents or punctuation."""
    name = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKD", name[:200]))
    return " ".join(re.findall(r"[^\W_]+", re.sub("[\u0300-\u036f]", "", name).lower()))


def role(name: str) -> str:
    """One of total, item, date, other, demand and label; or "" for a name that says nothing."""
    if name.startswith("="):
        return ""
    words = plain(re.sub(r"(?<=.)[(\[].{0,40}[)\]]$", "", name))
    return next((key for key, pattern in _ROLES.items() if pattern.fullmatch(words)), "")


def could_be_item(name: str) -> bool:
    """Whether a name that has a role may only contain its word, as 'Sticky notes' does."""
    first, *rest = plain(name).split() or [""]
    return bool(rest) and first not in ("unit", "lead", "unnamed", "row") and not role(first)


def mentions_total(name: str) -> bool:
    return bool(re.search(r"totaa?l|\bsum(me)?\b|gesamt|ergebnis|^all$", name, re.IGNORECASE))
