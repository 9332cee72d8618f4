"""The least factor of safety of a cutting by the method of slices, in kN and m."""

import json

import numpy as np

H, B, gamma, c, phi, n = 8, 14, 19, 9, np.radians(26), 40


def factor(a, b):
    R = np.hypot(a, b)
    t = (a + np.sqrt(R**2 - (b - H) ** 2)) / n
    x = (np.arange(n) + 0.5) * t
    alpha = np.arcsin((x - a) / R)
    W = gamma * t * (np.minimum(H, H * x / B) - b + R * np.cos(alpha))
    return np.sum(c * t / np.cos(alpha) + W * np.cos(alpha) * np.tan(phi)) / np.sum(W * np.sin(alpha))


print(json.dumps({"F_min": min(factor(a, b) for a in np.linspace(1, 8.5, 31) for b in np.linspace(12, 27, 31))}))
