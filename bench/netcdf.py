"""The peer and the inputs for `npm run bench -- netcdf`.

netcdf.py read PRODUCT FOLDER W/E/S/N   reads the samples in a region, and prints how many have a height
netcdf.py spread PRODUCT FILE FOLDER N  writes N copies of a pass, spaced evenly round the Earth
"""
import os
import shutil
import sys

import netCDF4
import numpy as np

# Longitude, latitude and time, then the variables that add up to a height, then a flag.
PRODUCTS = {
    "sentinel-6": (
        "data_01/longitude", "data_01/latitude", "data_01/time",
        ["data_01/ku/ssha", "data_01/mean_sea_surface_sol1"], "data_01/surface_classification_flag",
    ),
    "sentinel-3": ("lon_20_ku", "lat_20_ku", "time_20_ku", ["ssha_20_ku", "mean_sea_surf_sol2_20_ku"], "surf_class_20_ku"),
    "openadb": ("glon.00", "glat.00", "jday.00", ["ssh.40"], "sflag.40"),
}


def read(product, folder, region):
    longitude, latitude, time, terms, flag = PRODUCTS[product]
    west, east, south, north = map(float, region.split("/"))
    samples = []
    for name in sorted(os.listdir(folder)):
        with netCDF4.Dataset(os.path.join(folder, name)) as file:
            x, y = file[longitude][:], file[latitude][:]
            inside = np.ma.filled(((x - west) % 360 <= east - west) & (y >= south) & (y <= north), False)
            if not inside.any():
                continue
            rows = np.flatnonzero(inside)
            span = slice(rows[0], rows[-1] + 1)
            height = sum(file[term][span] for term in terms)
            good = inside[span] & ~np.ma.getmaskarray(height) & np.ma.filled(file[flag][span] == 0, False)
            samples.append(np.column_stack([file[time][span], x[span], y[span], height])[good])
    print(sum(map(len, samples)))


def spread(product, path, folder, count):
    for copy in range(int(count)):
        with netCDF4.Dataset(shutil.copyfile(path, os.path.join(folder, f"{copy}.nc")), "a") as file:
            longitudes = file[PRODUCTS[product][0]]
            longitudes[:] = (longitudes[:] + 360 * copy / int(count)) % 360


{"read": read, "spread": spread}[sys.argv[1]](*sys.argv[2:])
