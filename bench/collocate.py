"""The peer for collocation: a Cholesky solve for each node, with SciPy.

collocate.py SAMPLES.csv COVARIANCE.csv W/E/S/N SPACING CAP OUT.npy   solves
collocate.py OUT.npy FOLDER...                                        compares its error grids with altistream's
"""
import csv
import sys

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.io import netcdf_file
from scipy.linalg import cholesky, solve_triangular
from scipy.spatial import cKDTree
from scipy.spatial.distance import cdist


def columns(path, names, keep):
    with open(path) as file:
        rows = [row for row in csv.DictReader(file) if keep(row)]
    return [np.array([float(row[name]) for row in rows]) for name in names]


def vectors(lon, lat):
    lon, lat = np.radians(lon), np.radians(lat)
    return np.c_[np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]


def solve(samples, covariance, region, spacing, cap, out):
    lon, lat, residual, sigma = columns(samples, ["lon", "lat", "residual", "sigma"], lambda row: row["rejection"] == "")
    distance, cnn, cng, cgg = columns(covariance, ["distance", "cnn", "cng", "cgg"], lambda row: True)
    reach = 2 * np.sin(np.radians(float(cap)) / 2)
    # A fine table read by index is the quickest fill that NumPy has.
    scale = 200_000 / (2.01 * reach)
    arcs = np.degrees(2 * np.arcsin(np.arange(200_001) / scale / 2))
    geoid, cross = (CubicSpline(distance, column, bc_type=((1, 0), "natural"))(arcs) for column in (cnn, cng))
    west, east, south, north = map(float, region.split("/"))
    x, y = np.meshgrid(np.arange(west, east + 1e-9, float(spacing)), np.arange(south, north + 1e-9, float(spacing)))
    points, nodes = vectors(lon, lat), vectors(x.ravel(), y.ravel())
    result = np.full((len(nodes), 4), np.nan)
    for node, near in enumerate(cKDTree(points).query_ball_point(nodes, reach)):
        if len(near) < 4:
            continue
        scaled = points[near] * scale
        matrix = geoid[(cdist(scaled, scaled) + 0.5).astype(np.intp)]
        matrix[np.diag_indices(len(near))] += sigma[near] ** 2
        apart = (np.linalg.norm(scaled - nodes[node] * scale, axis=1) + 0.5).astype(np.intp)
        lower = cholesky(matrix.T, lower=True, overwrite_a=True, check_finite=False)
        h, n, g = solve_triangular(lower, np.c_[residual[near], geoid[apart], cross[apart]], lower=True, check_finite=False).T
        result[node] = n @ h, np.sqrt(cnn[0] - n @ n), g @ h, np.sqrt(cgg[0] - g @ g)
    np.save(out, result)


def compare(peer, *folders):
    errors = np.load(peer)[:, 1]
    for folder in folders:
        with netcdf_file(folder + "/geoid.nc", mmap=False) as file:
            ours = file.variables["geoid_error"][:].ravel()
        print(f"  {folder}: {np.isfinite(ours).sum()} nodes (SciPy {np.isfinite(errors).sum()}), "
              f"median ratio of geoid errors {np.nanmedian(ours / errors):.3f}")


(compare if sys.argv[1].endswith(".npy") else solve)(*sys.argv[1:])
