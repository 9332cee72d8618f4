"""Records one row, pass or candidate as it runs in full, as a plan that the next ones can follow the quick way."""
