"""Units of time. Anything else that a study counts in, such as km, is not converted."""

SECONDS = {
    "second": 1.0,
    "minute": 60.0,
    "hour": 3600.0,
    "day": 86400.0,
    "week": 7 * 86400.0,
    "month": 365 * 86400.0 / 12,
    "year": 365 * 86400.0,
}
_SPELLINGS = {
    "second": "s sec secs seconds sek sekunda sekundy sekunde sekunden с сек секунда секунди",
    "minute": "min mins minutes minuta minuty minut minuten хв хвилина хвилини хвилин",
    "hour": "h hr hrs hours godz godzina godziny godzin std stunde stunden год година години годин",
    "day": "d days dzień dni doba doby tag tage день дні днів доба доби діб",
    "week": "wk wks weeks tydzień tygodnie tygodni woche wochen тиждень тижні тижнів",
    "month": "mo mos months miesiąc miesiące miesięcy monat monate місяць місяці місяців",
    "year": "a y yr yrs years rok lata lat jahr jahre рік роки років",
}
_CANONICAL = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}


def canonical_unit(text: str) -> str:
    word = text.casefold().rstrip(".")
    return _CANONICAL.get(word, word)


def conversion(unit: str, into: str) -> float | None:
    """How many of `into` make one `unit`; None if they cannot be converted."""
    if unit == into:
        return 1.0
    return SECONDS[unit] / SECONDS[into] if unit in SECONDS and into in SECONDS else None
