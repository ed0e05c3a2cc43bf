"""The parts of a business: sheets that are added up, or the departments of a ledger."""
