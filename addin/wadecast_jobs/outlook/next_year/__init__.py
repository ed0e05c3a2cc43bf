"""The outlook carried past the year's end, as a draft budget."""
