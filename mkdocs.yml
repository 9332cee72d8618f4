site_name: Calcbook examples
docs_dir: calcs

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

plugins:
  - search
  - calcbook:
      paper: letter
      notice: Worked examples. Not a design, and not for construction.
      title_block:
        revision: A
      allow_code: true  # Calc 0601 runs OpenSees, and 0701 a truss solver in Python.
