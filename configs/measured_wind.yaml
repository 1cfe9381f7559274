# The paper's system, with its wind fitted from measurements. These are synthetic: see data/README.md.
extends: nbabc_gc.yaml
published: null
wind:
  measurements:  # and any option of `wtuc wind fit`, such as height, hub_height or months
    file: ../data/synthetic_wind.csv
