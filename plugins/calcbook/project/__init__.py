"""A folder of calcs: their ids, the imports and links between them, their summaries, and the cache."""
