"""Miner's sum of a million cycles, in MPa."""

import json

import numpy as np

i = np.arange(1, 1_000_001)
sigma = 45 + 30 * np.sin(0.7 * i)
print(json.dumps({"D": np.sum((sigma / 71) ** 3 / 2e6)}))
