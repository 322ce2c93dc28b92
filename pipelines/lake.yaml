# One lake from the agencies' netCDF files: heights built for inland water, and a grid as fine as they support.
#   altistream run INPUT... --config pipelines/lake.yaml --polygon outline.geojson --out result
version: 1
heights: inland
high-rate: true
spacing: auto
