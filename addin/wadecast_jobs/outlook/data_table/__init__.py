"""The outlook as one flat table, for the user's own formulas and pivot tables."""
