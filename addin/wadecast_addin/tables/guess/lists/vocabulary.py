"""What the columns of lists are headed, and what their cells say, in the major languages."""

from wadecast_addin.tables.words import Vocabulary

AMOUNT = Vocabulary(
    "amount amt value total net gross sum extended sales revenue turnover debit credit montant "
    "importe importo valor bedrag сумма",
    "betrag umsatz 金额 金額",
)
RATE = Vocabulary(
    "price rate rates per unit_cost unit_value each percent percentage pct ratio avg average fx "
    "lat lon latitude longitude rating score age prix taux precio tasa prezzo",
    "% preis kurs satz 单价 単価 率",
)
COUNT = Vocabulary("quantity qty units count volume hours days weight menge anzahl")
BALANCE = Vocabulary("balance running cumulative ytd saldo solde", "余额 残高")
FREE_TEXT = Vocabulary(
    "description memo narrative narration details comment comments note notes remarks text "
    "particulars payee libellé concepto",
    "buchungstext verwendungszweck beschreibung 摘要 备注",
)
VERSION = Vocabulary("scenario version szenario scénario escenario")
# Figures in different ones of these can never be added up.
UNITS = Vocabulary("currency ccy unit units uom measure metric indicator währung devise moneda")
# Columns that are the two sides of one amount: the first less the second.
SIDES = [
    (Vocabulary(first), Vocabulary(second))
    for first, second in (
        (
            "debit debits dr soll débit debe dare 借方 借方金额",
            "credit credits cr haben crédit haber avere 贷方 贷方金额 貸方",
        ),
        (
            "paid_in money_in cash_in deposit deposits received inflow",
            "paid_out money_out cash_out withdrawal withdrawals spent outflow",
        ),
    )
]
SIDE_LETTERS = ({"d", "c"}, {"s", "h"})
POSTED = Vocabulary("amount amt net gross betrag montant importe importo valor bedrag 金额 金額")
ACCOUNT = Vocabulary("account acct nominal n/c gl compte cuenta", "konto 科目")
TAX = Vocabulary("vat gst tax mwst ust tva iva")
NO_POSTING = Vocabulary(
    "opening_balance beginning_balance balance_brought_forward balance_b/f brought_forward "
    "closing_balance total grand_total"
)
ALL = Vocabulary("all all_items all_industries world")
OF_POSTINGS = Vocabulary("amount account debit credit", "betrag konto")
