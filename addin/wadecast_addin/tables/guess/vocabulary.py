"""What sheets are called, and the lines that are no accounts: results, counts and the like."""

import re
from enum import IntEnum

from wadecast_addin.tables import words
from wadecast_addin.tables.text import plain, spaced
from wadecast_addin.tables.words import Vocabulary

_RESULT = Vocabulary(
    "profit profits p&l p/l pnl result results surplus deficit earnings ebit ebita ebitda ebt pbt "
    "pat npat noi margin contribution bottom_line net net_income operating_income income_before "
    "income_after income_from_operations cash_flow cashflow excess shortfall résultat marge "
    "bénéfice excédent resultado beneficio margen utilidad superávit utile risultato margine "
    "lucro winst resultaat resultat overskud overskudd tulos wynik zysk laba прибыль",
    "gewinn ergebnis deckungsbeitrag rohertrag überschuss 利润 毛利 利益 損益 结余 이익",
)
# Words that may stand beside those above, and leave it a result.
_WITH_RESULT = Vocabulary(
    "total gross operating operational ordinary trading other overall monthly quarterly adjusted "
    "loss losses gain gains income before after pre post tax taxes taxation interest depreciation "
    "amortization amortisation for the of from in to and or on at period year month quarter "
    "financial activities operations continuing comprehensive retained cash change movement "
    "increase decrease assets funds inflow outflow free amount position actual actuals over under "
    "brut brute bruto bruta lordo neto neta netto nette líquido líquida exercice ejercicio "
    "exercício esercizio exploitation explotación operacional operativo avant après antes impôts "
    "impuestos de du del do l d des vor nach steuern vorläufiges verlust perte pérdida prejuízo "
    "perdita verlies bersih kotor rugi årets чистая валовая убыток"
)
# German, Chinese and Japanese make one word of a result's name.
_COMPOUND_RESULT = re.compile(
    r"\w*(?:gewinn|ergebnis|uberschuss|rohertrag|利润|利润总额|毛利|利益|損益|结余|이익)\b"
    r"|deckungsbeitrag\b"
)
_SET_AGAINST = Vocabulary("less minus over vs versus")
_ON_THE_WAY = Vocabulary(
    "gross operating operational ordinary trading other before pre ebit ebita ebitda ebt pbt noi "
    "contribution margin operations brut brute bruto bruta lordo exploitation explotación "
    "operacional operativo avant antes vor marge margen margine kotor валовая",
    "betriebs deckungsbeitrag roh 毛利 营业 営業 経常 総利益 总额",
)
GROSS = Vocabulary("gross brut brute bruto bruta lordo contribution kotor", "roh deckungs 毛利")
_AFTER_THE_RESULT = Vocabulary("cash cashflow retained comprehensive adjusted free")
_FINAL = Vocabulary(
    "net_profit net_income net_loss net_earnings net_result net_surplus after_tax after_taxes pat "
    "npat for_the_year for_the_period résultat_net neto neta líquido netto bersih чистая",
    "jahresüberschuss jahresergebnis reingewinn 净利润 純利益",
)


class ResultRank(IntEnum):
    """The higher is the likelier bottom line."""

    AFTERWARDS = 1  # a cash flow, or what is retained
    ON_THE_WAY = 2  # a gross or an operating profit
    PLAIN = 3
    FINAL = 4


def as_words(label: str) -> str:
    """With NetIncome and net_income as two words, and without a leading code or number."""
    return re.sub(r"^\W*[\d.]+\W+", "", spaced(label).replace("_", " "))


def names_result(label: str) -> bool:
    """Whether the whole name is that of a result. "Profit share" and "Net wages" are costs."""
    text = re.sub(r"\(.*?\)", " ", as_words(label)).strip() or label
    if _COMPOUND_RESULT.search(plain(text)):
        return True
    if words.INCOME.found_in(text) and words.COST.found_in(text) and _sets_against(text):
        return True
    rest = _WITH_RESULT.removed_from(_RESULT.removed_from(text))
    return _RESULT.found_in(text) and all(map(words.is_unit, rest.split()))


def _sets_against(text: str) -> bool:
    first, *rest = text.split()
    has_minus = "-" in rest and words.INCOME.found_in(first) and len(rest) == 2
    return has_minus or _SET_AGAINST.found_in(" ".join(rest))


def result_rank(label: str) -> ResultRank:
    text = as_words(label)
    if _AFTER_THE_RESULT.found_in(text):
        return ResultRank.AFTERWARDS
    if _ON_THE_WAY.found_in(text):
        return ResultRank.ON_THE_WAY
    return ResultRank.FINAL if _FINAL.found_in(text) else ResultRank.PLAIN


_COUNTED = Vocabulary(
    "units quantity qty volume count orders transactions visits visitors sessions leads signups "
    "users customers clients members subscribers students pupils patients guests covers hours "
    "days nights kwh litres liters gallons tonnes tons miles km menge anzahl stück quantité "
    "cantidad quantidade"
)
_WITH_COUNT = Vocabulary(
    "total new lost churned active paying sold shipped produced worked billed billable sales of "
    "order customer unit website net gross monthly"
)
_NUMBER_OF = re.compile(r"(?i)(?:number|no\.?|nr\.?|#|count) of |# ?\w|anzahl |nombre d|número de ")


def names_count(label: str) -> bool:
    text = as_words(label)
    if _NUMBER_OF.match(label.strip()) or plain(text).endswith((" count", " qty")):
        return True
    bare = re.sub(r"\(.*?\)", " ", text)
    return _COUNTED.found_in(bare) and not _WITH_COUNT.removed_from(_COUNTED.removed_from(bare))


# What one kind of amount is split by. Lines that are these are all of one kind.
DIMENSION = Vocabulary(
    "region regions country state city territory market branch store shop site location outlet "
    "route product products lineitem sku brand channel segment customer client supplier vendor "
    "payee employee salesperson rep team department dept division cost_centre cost_center project "
    "entity company unit north south east west central abteilung filiale kunde produit producto",
    "kostenstelle 部门 部門 地区",
)
# Sheets, by their names.
BOOKS_SHEET = Vocabulary(
    "p&l pl pnl p_l profit income_statement is guv bwa monthly history cash_flow ledger gl journal "
    "transactions"
)
SIDE_SHEET = Vocabulary(
    "assumptions assumption inputs input dashboard chart charts graph graphs cover lookup lookups "
    "lists rates fx index contents notes check checks calc calcs workings schedule amortization "
    "pivot pivots helper calendar calendario dates balance_sheet bs kpi kpis"
)
PIVOT_TITLE = Vocabulary("row_labels column_labels sum_of zeilenbeschriftungen rótulos_de")
EARLIER_SHEET = Vocabulary("prior previous last_year comparison comparative py ly vorjahr", "上年")
OF_A_YEAR = Vocabulary("fy fiscal financial_year year_ended year_ending geschäftsjahr exercice")
PER_MONTH = Vocabulary("monthly month mo monatlich mensuel mensual mensal")
PER_YEAR = Vocabulary("annual annually yearly year fy total jahr annuel anual", "jahres")
ANY_AMOUNT = Vocabulary("amount amounts value values figure figures betrag montant importe valor")
ACCOUNTS_HEADING = Vocabulary("account accounts line item metric category")
# These hold a word for income or a cost, but say nothing of a table's kind.
NO_KIND = Vocabulary("income_statement statement_of_income net_income less tax before")
TRIAL_BALANCE = Vocabulary(
    "trial_balance tb susa balancete balance_générale", "saldenliste 试算 試算表"
)
DEBIT = Vocabulary("debit debits dr soll débit debe dare 借方")
CREDIT = Vocabulary("credit credits cr haben crédit haber avere 贷方 貸方")
