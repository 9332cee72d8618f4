"""The search that remembers finds what a whole walk does, however the lineage changes between searches."""

import random

import pytest

from calcbook.engine.origins import Basis, Origin
from calcbook.records.lineage import bases_behind, rests_on
from calcbook.records.namesakes import Namesakes


@pytest.mark.parametrize("seed", range(40))
def test_it_agrees_with_a_whole_walk(seed):
    chance = random.Random(seed)
    origins = [Origin("01", chance.choice("abcdefgh"), "01.md", line, "", key=str(line)) for line in range(25)]
    lineage, bases = {}, {}
    namesakes = Namesakes(lineage, bases)
    for _ in range(60):
        changed = chance.choice(origins)
        if chance.random() < 0.6:  # Any may rest on any, since the steps of an iteration form a ring.
            lineage[changed] = tuple(chance.sample(origins, chance.randint(1, 2)))
        else:
            names = [changed.name, *chance.sample("abcdefgh", chance.choice([0, 0, 1]))]
            bases[changed] = tuple(Basis(name, "01.md", changed.line, "", 1.0) for name in names)
        namesakes.note_change(changed)
        for origin in chance.sample(origins, 4):
            names = chance.sample("abcdefgh", chance.randint(1, 2))
            walked = [basis for basis in bases_behind(lineage, bases, origin) if basis.name in names]
            assert list(namesakes.behind(origin, names)) == walked
            sources = chance.sample(origins, 2)
            assert namesakes.rests_on(origin, sources) == rests_on(lineage, origin, sources)
