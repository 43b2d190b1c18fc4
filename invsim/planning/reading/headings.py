"""The meanings of the usual column names."""

import re
import unicodedata

_FILLER = r"(no|nr|nbr|number|num|id|code|ref|name|key|title)"
_UNITS = (
    r"\w*(qty|quantity|quantities|menge)\w*|units|pieces|pcs|stuck|stueck|anzahl|quantite|qte|"
    r"cantidad|unidades|quantita|quantidade|qtd|aantal|antal|ilosc"
)
_MONEY = (
    r"revenues?|turnover|takings|profit|margin|tax|taxes|vat|cogs|income|dollars?|euros?|eur|usd|"
    r"gbp|chf|\w*umsatz|\w*betrag|\w*wert|erlos|montant|chiffre d affaires|importe|ingresos|"
    r"importo|fatturato|receita|omzet|bedrag"
)
_PRICE = r"\w*price\w*|cost|\w*preis|prix|precio|prezzo|preco|prijs"
_MONEY_OR_UNITS = r"sales|value|amount|amt|ventes|ventas|vendite|vendas|valor|valeur"
_ORDER = (
    r"(sales |purchase )?(invoice|order|receipt|transaction|ticket|bill|document|basket|auftrag|"
    rf"beleg|rechnung|commande|pedido|factura)s?( ?({_FILLER}|nummer))*"
)
_ROLES = {
    role: re.compile(pattern)
    for role, pattern in {
        "total": r"(grand |sub ?|row |column )?(totals?|totale|totaal|sum|summe|gesamt|all)|"
        r"average|mean",
        "item": r"(line ?item|(product |item )?variant)( sku)?( (name|id|title))?|(product |item )?"
        r"(item|sku|part|product|article|artikel(nummer|nr)?|material(nummer)?|matnr|series|"
        r"unique id|stock ?code|produit|produkt|producto|produto|prodotto|articulo|articolo|ean|"
        rf"upc|gtin|plu|barcode|asin)s?( ?{_FILLER})*",
        "date": r"(.* )?(\w*date|\w*datum|fecha)( .*)?|(fiscal |iso |calendar |year ?)?(period|"
        r"periode|time|timestamp|datetime|t|ds|day|week|wk|month|quarter|year|monat|woche|jahr|mois|"
        rf"semaine|mes|data)( ({_FILLER}|index|start\w*|end\w*))?",
        "place": r"(store|shop|branch|warehouse|whse|location|site|plant|depot|outlet|dc|"
        r"cent(er|re)|filiale|lager(ort)?|werk|standort|magasin|entrepot|tienda|almacen|sucursal|"
        rf"loja|negozio)( ?({_FILLER}|location))*",
        "group": rf"(dept|department|category|family|class)( ?{_FILLER})*",
        "other": rf"(.* )?({_PRICE}|revenue|weight|lead ?time|moq|description|discount|eur|usd|gbp|"
        r"comments?|notes?|remarks?|on ?hand|on order|returned|refunded)( .*)?|"
        r"(invoice|order|line|row)( ?(no|nr|number|id))?|"
        r"(customer|client|channel|segment|country|region|city|cashier|payment|ship|weather)"
        rf"( ?({_FILLER}|method|mode|type|condition))?|"
        r"index|unnamed \d+|hour|hr|minute|weekday|day of (the )?(week|month|year)|"
        r"stunde|heure|hora",
        "demand": rf"(.* )?(demand|{_UNITS}|sales|sold|usage|consumption|absatz|verbrauch|demanda|"
        r"ventes|ventas)( .*)?|count|y|value|amount|volume|orders|issues|shipped",
        "label": rf"{_FILLER}",
    }.items()
}


def plain(name: str) -> str:
    """Return a name as lower-case words, with no accents or punctuation."""
    name = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKD", name[:200]))
    return " ".join(re.findall(r"[^\W_]+", re.sub("[\u0300-\u036f]", "", name).lower()))


def role(name: str) -> str:
    """Return what a heading names, as a key of `_ROLES`, or "" if it says nothing."""
    if name.startswith("="):
        return ""
    words = plain(re.sub(r"(?<=.)[(\[].{0,40}[)\]]$", "", name))
    return next((key for key, pattern in _ROLES.items() if pattern.fullmatch(words)), "")


def could_be_item(name: str) -> bool:
    """Whether a name that has a role may only contain its word, as 'Sticky notes' does."""
    first, *rest = plain(name).split() or [""]
    return bool(rest) and first not in ("unit", "lead", "unnamed", "row") and not role(first)


def _has_word(pattern: str, name: str) -> bool:
    return bool(re.search(rf"\b({pattern})\b", plain(name)))


def names_units(name: str) -> bool:
    return _has_word(f"{_UNITS}|unit sales|(items?|num|number) sold", name)


def names_price(name: str) -> bool:
    return _has_word(_PRICE, name)


def names_money(name: str) -> bool:
    signed = any(unicodedata.category(letter) == "Sc" for letter in name)
    return (signed or _has_word(_MONEY, name)) and not names_units(name)


def may_name_money(name: str) -> bool:
    """Whether a name is used both for takings and for units, as 'sales' is."""
    return _has_word(_MONEY_OR_UNITS, name) and not names_units(name)


def names_order(name: str) -> bool:
    return bool(re.fullmatch(_ORDER, plain(name)))


def names_description(name: str) -> bool:
    return _has_word("name|title", name)


def names_span(name: str) -> bool:
    return _has_word("week|month|quarter|year|period|start|end", name)


def names_flag(name: str) -> bool:
    """Whether the whole name is a flag's, which 'Holiday card' and 'Open toe' are not."""
    flag = r"(is |state |school |public |bank |on ?)?(holiday|promo(tion)?|open|weekend)( flag)?"
    return bool(re.fullmatch(flag, plain(name)))


def names_identifier(name: str) -> bool:
    """Whether a name ends as 'Member number' does, so that its numbers count nothing."""
    return bool(re.fullmatch(rf".+ {_FILLER}|zip|postcode", plain(name)))


def mentions_total(name: str) -> bool:
    return bool(re.search(r"totaa?l|\bsum(me)?\b|gesamt|ergebnis|^all$", name, re.IGNORECASE))
