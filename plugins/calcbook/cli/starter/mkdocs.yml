# `mkdocs serve` previews the calcs as you type. `mkdocs build` writes the site and its PDFs to site/.
site_name: PROJECT
docs_dir: calcs

plugins:
  - search
  - calcbook:
      paper: letter  # Or a4.
      fit_units: true    # A result that names no unit is printed in one that fits its size: 28 mm, not 0.028 m.
      pack_inputs: true  # Short inputs share a line.
      # pdf: false   # Builds the site alone, on a computer without the Pango library.
      notice: Starter example. Not a design, and not for construction.  # On every page; reword or delete it.
      title_block:   # A calc can set any of these but the logo for itself, at the top of its file.
        project: PROJECT
        job: ""
        client: ""
        firm: ""
        logo: ""     # An image, by its path from this folder.
        by: ""
        checked: ""  # While this is empty, the pages read "Not checked".
        date: ""
        revision: A

theme:
  name: material
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
      primary: white
      toggle:
        icon: material/weather-night
        name: Switch to the dark theme
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
      primary: black
      toggle:
        icon: material/weather-sunny
        name: Switch to the light theme
  features:
    - navigation.footer
