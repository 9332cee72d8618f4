"""The cross-sections of 600 members under the 120,000 rows of an analysis export, in kN and m."""

import csv
import json
from pathlib import Path

import numpy as np


def read(name):
    with Path(name).open(newline="") as file:
        return list(csv.DictReader(file))


f_y = 355e3
sections = {row["name"]: row for row in read("sections.csv")}
owner = np.loadtxt("forces.csv", delimiter=",", skiprows=1, usecols=0, dtype=str)
N, M = np.loadtxt("forces.csv", delimiter=",", skiprows=1, usecols=(3, 5), unpack=True)
U = []
for member in read("members.csv"):
    rows, section = owner == member["mark"], sections[member["section"]]
    N_Rd = float(section["A (mm^2)"]) * 1e-6 * f_y
    M_Rd = float(section["W_pl (mm^3)"]) * 1e-9 * f_y
    U.append(np.abs(N[rows]).max() / N_Rd + np.abs(M[rows]).max() / M_Rd)
print(json.dumps({"U": U, "U_max": max(U)}))
