# The Caspian Sea. Its surface is 28 m below the geoid; the biases absorb that offset.
#   altistream run INPUT... --config pipelines/caspian.yaml --out result
version: 1
region: 46/55/36/47.5
spacing: 0.25
