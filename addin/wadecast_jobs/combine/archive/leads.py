"""Leads in a reader's words, such as "next month" and "up to three quarters ahead"."""

_NUMBERS = "no one two three four five six seven eight nine ten eleven twelve"


def lead_heading(lead: int, unit: str) -> str:
    """Return a heading such as "Same month" or "3 months"."""
    return f"{lead} {unit}{'s' * (lead > 1)}" if lead else f"Same {unit}"


def at_lead(lead: int, unit: str) -> str:
    """Return words such as "for next month" or "at six months"."""
    if lead > 1:
        return f"at {_count(lead)} {unit}s"
    return f"for next {unit}" if lead else f"for the current {unit}"


def over_leads(span: range, leads: list[int], unit: str) -> str:
    """Return words for a span of the `leads` that the archive has."""
    first, last = span[0], span[-1]
    if (first, last) == (leads[0], leads[-1]):
        return "however far ahead" if first < last else ""
    if first == last:
        return at_lead(first, unit)
    if (first, last) == (0, 1):
        return f"for this {unit} and next"
    if first == leads[0]:
        return f"up to {_count(last)} {unit}s ahead"
    if last == leads[-1]:
        return f"from {_count(first)} {unit}{'s' * (first > 1)} ahead"
    return f"from {_count(first)} to {_count(last)} {unit}s ahead"


def _count(number: int) -> str:
    words = _NUMBERS.split()
    return words[number] if number < len(words) else str(number)
