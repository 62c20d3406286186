# The site's configuration. "fsr build" writes the pages to docs_dir and builds them with these settings.
# There are no plugins or hooks of our own, so Zensical, the successor of Material for MkDocs, builds it too.
site_name: Financial Stability Report

# fsr relies on these three.
docs_dir: .fsr/pages
site_dir: site
use_directory_urls: false

theme:
  name: material
  language: en
  font: false  # The theme's own fonts would be fetched from Google.
  logo: assets/logo.svg
  favicon: assets/logo.svg
  features:
    - navigation.footer
    - search.highlight
    - toc.integrate
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
      primary: custom
      accent: custom
      toggle: { icon: material/weather-night, name: Switch to dark mode }
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
      primary: custom
      accent: custom
      toggle: { icon: material/weather-sunny, name: Switch to light mode }

extra:
  generator: false

extra_css:
  - assets/chapter.css
  - assets/site.css

extra_javascript:
  - assets/site.js

markdown_extensions:
  - def_list
  - tables
  - toc:
      toc_depth: 2
