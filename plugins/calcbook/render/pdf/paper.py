"""Adapts a parsed page to paper, where nothing folds away and a heading is a bookmark."""

from urllib.parse import unquote
from xml.etree.ElementTree import Element

from calcbook.document.spelling import spell
from calcbook.render.pdf.mathml_elements import MATH_TAG, read_formula
from calcbook.syntax.titles import raised

_HEADINGS = {f"h{level}" for level in range(1, 7)}


def adapt_to_paper(root: Element) -> None:
    """Changes the tree in place. Its formulas must still be MathML."""
    anchors = {element.get("id") for element in root.iter()}
    for parent in root.findall(".//*[@class='cb-mark']/.."):
        parent.set("data-changed", "")
    for element in list(root.iter()):
        if element.tag in _HEADINGS:
            element.set("data-label", element.get("data-bookmark") or " ".join(_bookmark_text(element).split()))
        elif element.tag == "details":
            element.set("open", "")
        elif "tabbed-set" in element.get("class", "").split():
            _label_tabs(element)
        elif element.tag in ("a", "link"):
            _disarm_link(element, anchors)


def _bookmark_text(element: Element) -> str:
    if element.get("class") == "headerlink":
        return ""
    if element.tag == MATH_TAG:
        return spell(read_formula(element))
    text = (element.text or "") + "".join(_bookmark_text(child) + (child.tail or "") for child in element)
    return raised(text) if element.tag == "sup" else text


def _label_tabs(tabs: Element) -> None:
    """Moves each tab's label to the head of its content, since paper shows every tab."""
    for label, block in zip(tabs.findall("div/label"), tabs.findall("div/div[@class='tabbed-block']"), strict=False):
        title = Element("div", {"class": "cb-tab"})
        title.text, title.tail, block.text = label.text, block.text, None
        title.extend(label)
        label.clear()
        block.insert(0, title)


def _disarm_link(link: Element, anchors: set[str | None]) -> None:
    """Takes off a `rel`, which could attach a file, and an address within the page that leads nowhere."""
    is_firms_stylesheet = link.tag == "link" and link.get("rel") == "stylesheet" and link.get("id") == "cb-styles"
    if not is_firms_stylesheet:
        link.attrib.pop("rel", None)
    address = link.get("href", "")
    if address.startswith("#") and unquote(address[1:]) not in anchors:
        del link.attrib["href"]
