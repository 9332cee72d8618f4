"""The greatest of the 200 results of each of 600 members, in kN and m."""

import json

import numpy as np

k = np.arange(1, 120_001)
M = 250 * np.sin(0.37 * k) * k / 120_000
belongs_to = np.ceil(k / 200)
M_Ed = [M[belongs_to == member].max() for member in range(1, 601)]
print(json.dumps({"M_Ed": M_Ed, "M_top": max(M_Ed)}))
