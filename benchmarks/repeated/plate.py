"""The deflection of a simply supported plate by Navier's series, in kN and m."""

import json

import numpy as np

a, b, q = 6, 4.5, 12
D = 31e6 * 0.16**3 / (12 * (1 - 0.2**2))
odd = np.arange(1, 400, 2)
i, j = np.meshgrid(odd, odd)
terms = np.sin(i * np.pi / 2) * np.sin(j * np.pi / 2) / (i * j * ((i / a) ** 2 + (j / b) ** 2) ** 2)
print(json.dumps({"w_c": 1000 * 16 * q / (np.pi**6 * D) * terms.sum()}))
