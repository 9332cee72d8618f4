"""Reads Word files. It shares no code with Calcbook."""

import re
import zipfile
from xml.etree import ElementTree

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
M = "{http://schemas.openxmlformats.org/officeDocument/2006/math}"


def text_in(element):
    """The characters of words and of equations, in order."""
    text = "".join(each.text or "" for each in element.iter() if each.tag in (f"{W}t", f"{M}t"))
    return re.sub(r"\s", " ", text.replace("\u200b", ""))


class Docx:
    def __init__(self, file):
        with zipfile.ZipFile(file) as archive:
            self.parts = {name: archive.read(name) for name in archive.namelist()}
        self.trees = {
            name: ElementTree.fromstring(part) for name, part in self.parts.items() if name.endswith((".xml", ".rels"))
        }
        self.body = self.trees["word/document.xml"]

    def text(self, part="document"):
        return "\n".join(text_in(each) for each in self.trees[f"word/{part}.xml"].iter(f"{W}p"))

    def styled(self, style):
        paragraphs = self.body.iter(f"{W}p")
        return [each for each in paragraphs if each.find(f"{W}pPr/{W}pStyle[@{W}val='{style}']") is not None]

    def tables(self):
        return [
            [[text_in(cell).strip() for cell in row.findall(f"{W}tc")] for row in table.findall(f"{W}tr")]
            for table in self.body.iter(f"{W}tbl")
        ]


def linear_of(element):
    """One of Word's equations as linear text, with brackets around whatever it holds together."""
    tag = element.tag.removeprefix(M)
    parts = [linear_of(each) for each in element if not each.tag.endswith("Pr")]
    if tag == "t":
        return re.sub(r"\s", " ", element.text.replace("\u200b", ""))
    if tag == "d":
        opener, closer = (element.find(f"{M}dPr/{M}{end}Chr").get(f"{M}val") for end in ("beg", "end"))
        return f" abs({parts[0]})" if opener == "|" else opener + parts[0] + closer
    forms = {"f": "(({}) / ({}))", "sSub": "{}_{}", "sSup": "{}^({})", "sSubSup": "{}_{}^({})", "rad": "{}√({})"}
    if tag == "rad" and parts[0] == "3":
        return f"∛({parts[1]})"
    return forms[tag].format(*parts) if tag in forms else "".join(parts)
