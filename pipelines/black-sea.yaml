# The Black Sea and the Sea of Azov, on the grid of NASA TM-100730.
#   altistream run INPUT... --config pipelines/black-sea.yaml --out result
version: 1
region: 26.5/42.5/40/48
spacing: 0.25
