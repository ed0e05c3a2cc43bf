"""What a name, a code or a type says of an account."""

from wadecast_addin.tables.guess.accounts.charts import by_code
from wadecast_addin.tables.guess.accounts.classes import by_type, names_profit_and_loss
from wadecast_addin.tables.guess.accounts.names import by_name
from wadecast_addin.tables.guess.accounts.values import Group, Hint

__all__ = ["Group", "Hint", "by_code", "by_name", "by_type", "names_profit_and_loss"]
