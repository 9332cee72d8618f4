"""Each part of a table that is too wide tells which row is which. The register has no empty column."""

import pytest

from support import command, page_of, write_files
from support.pdfs import printed
from support.word_reader import Docx

STEPS = "\n".join(f"M_{n} = w * L^2 / {n} -> kN*m  # Magnified" for n in range(1, 12))
FILES = {
    "marks.csv": "mark,L (m),w (kN/m)\nBA,4,10\nBB,6,14\n",
    "spans.csv": "L (m),mark,w (kN/m)\n4,BA,10\n6,BB,14\n",
    "cases.csv": "floor,mark,L (m),w (kN/m)\nRoof,BA,4,10\nRoof,BB,6,14\n",
}
VECTORS = "w = beams.w\nL = beams.L\n" + STEPS
MOMENTS = ", ".join(f"M_{n}" for n in range(1, 12))
TABLES = {
    "schedule": ("marks", f"schedule beams | total\n{STEPS}\ncheck M_8 <= 50 kN*m\nend"),
    "totalled": ("spans", f"schedule beams | total\n{STEPS}\ncheck M_8 <= 50 kN*m\ntable L, mark, {MOMENTS}\nend"),
    "grouped": ("cases", f"{VECTORS}\ntable beams.floor, beams.mark, {MOMENTS}"),
}


def written(folder, file, statements):
    write_files(folder, {**FILES, "01-a.md": page_of(f'beams = read("{file}.csv")\n{statements}')})
    return folder / "01-a.md"


def word_tables(page):
    assert command("docx", page, "-o", page.with_suffix(".docx"))[0] == 0
    return Docx(page.with_suffix(".docx")).tables()


@pytest.mark.parametrize("name", TABLES)
def test_each_part_has_the_names_in_text_and_word(tmp_path, name):
    page = written(tmp_path, *TABLES[name])
    text = command("text", page)[1].rpartition("\nTable ")[2]
    assert text.count("BA") == text.count("BB") == text.count("━\n") / 2 > 1
    parts = [table for table in word_tables(page) if "Magnified" in " ".join(table[0])]
    assert len(parts) > 1
    assert all("BA" in part[1] and "BB" in part[2] for part in parts)


def test_the_name_is_beside_the_verdict_on_paper(tmp_path):
    pdf = printed(written(tmp_path, *TABLES["totalled"]))
    failing = [pdf.line_of(word).split() for word in pdf.words if word.text == "NG"]
    assert failing[-1][:2] == ["6", "BB"]
    assert "504" not in failing[-1]  # That is in the first part.


def test_each_part_of_a_table_across_has_its_headings_and_verdicts(tmp_path):
    spans = ", ".join(str(span) for span in range(101, 117))
    page = written(
        tmp_path, "marks", f"L = [{spans}] m\nschedule L | across\ncheck L < 110 m | expect=pass  # Reach\nend"
    )
    parts = [table for table in word_tables(page) if table[-1][0] == "Reach" and len(table[0]) > 2]
    assert len(parts) > 1
    verdicts = {span: cell[-2:] for head, row in parts for span, cell in zip(head[1:], row[1:], strict=True)}
    assert verdicts == {str(span): "OK" if span < 110 else "NG" for span in range(101, 117)}


def test_a_second_unit_stays_beside_the_first_in_text(tmp_path):
    page = written(tmp_path, "marks", f"{VECTORS}\ntable beams.mark, {MOMENTS} | also=kip*ft")
    heads = [line.split() for line in command("text", page)[1].splitlines() if line.startswith("mark ")]
    assert len(heads) > 1
    assert all(head[1:] == ["(kN·m)", "(kip·ft)"] * (len(head) // 2) for head in heads)


@pytest.mark.parametrize(
    ("reference", "head"), [("[EC2]", ["Check", "", "Reference", "Utilisation"]), ("", ["Check", "", "Utilisation"])]
)
def test_the_register_has_no_empty_column_in_word(tmp_path, reference, head):
    write_files(tmp_path, {"01-a.md": page_of(f"check 1 < 2  # Bending {reference}") + "\n<!-- checks -->\n"})
    register = word_tables(tmp_path / "01-a.md")[-1]
    assert register[0] == head
    assert all(register[-1])
