"""The books of a whole business and those of its parts, as one set of lines.

A part's line is named as in "Retail: Salaries", and the whole business's Salaries become the sum of
those. What no part accounts for is a further part, so that the parts always add up.
"""
