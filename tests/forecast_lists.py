"""A made-up archive of forecasts, as the cells of a list."""

import datetime as dt

import numpy as np

HEADINGS = ["Line", "Forecaster", "Made", "Period", "Value"]
HISTORY = 6  # periods before the first round


def serial(day):
    return float((day - dt.date(1899, 12, 30)).days)


def month(count, day=1):
    return serial(dt.date(2024 + count // 12, count % 12 + 1, day))


def made_up_list(seed=0, lines=("Tea", "Coffee"), rounds=9, leads=3, period=month, made=None):
    """`period` and `made` give a cell for each count. Sales runs high, and Plan is noisy."""
    random, rows = np.random.RandomState(seed), [HEADINGS]
    made = made or (lambda count: month(count, 10))
    for line in lines:
        actual = random.uniform(90, 110, HISTORY + rounds + leads).round(1).tolist()
        rows += [[line, "Actual", None, period(t), actual[t]] for t in range(HISTORY + rounds - 1)]
        for t in range(HISTORY, HISTORY + rounds):
            for who, high, noise in (("Sales", 8, 1), ("Plan", 0, 4)):
                for at in range(t, t + leads):
                    said = round(actual[at] + random.normal(high, noise), 1)
                    rows.append([line, who, made(t), period(at), said])
    return rows
