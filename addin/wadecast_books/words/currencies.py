"""The currencies that the reader knows. data/currencies.toml explains the tables."""

from wadecast_books.words.matcher import read_data

_TABLES = read_data("currencies")
CURRENCY_SYMBOLS: dict[str, str] = _TABLES["symbols"]
ROUGH_WORTH: dict[str, float] = _TABLES["rough_worth"]
CURRENCIES = (*CURRENCY_SYMBOLS, *ROUGH_WORTH)  # every symbol and code
