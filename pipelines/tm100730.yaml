# The chain of NASA TM-100730 (1989) for GEOS-3 and Seasat over the Black Sea. See docs/reference/tm100730.md.
#   altistream run INPUT... --config pipelines/tm100730.yaml --out result
version: 1
region: 26.5/42.5/40/48
spacing: 0.25

# Editing: all stages use the height window of SORT, which is the narrowest.
height-window: 10/50
jump: 2
min-samples: 5

# XOVER0 and XOVER
sigma: geos-3=0.25,seasat=0.1
method: quadratic
interpolation: spline
max-difference: 100
datum: pass
tilt: false

# JORDAN. The gravity sigma follows from these two: 24 mGal, where the 1989 program has 11.2.
geoid-sigma: 1.27
distance: 0.38

# SORT and GEOID
cap: 0.25
block: 1
local-mean: true

# GRAVEN
gravity-from: geoid
gravity-cap: 1
gravity-noise: 0.25
