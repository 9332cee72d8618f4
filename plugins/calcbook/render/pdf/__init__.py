"""From HTML to PDF. Typst sets the maths, WeasyPrint lays out the page around empty boxes, and pikepdf fills them."""
