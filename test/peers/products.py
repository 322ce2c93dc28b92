"""Heights of altimetry products, worked out with netCDF4 and numpy. Prints JSON: file -> mode -> columns.

`products.py make FOLDER` first writes files in the styles of Jason-3 GDR-F, SARAL GDR-F and RADS.
"""
import json
import os
import sys
from datetime import datetime

import netCDF4
import numpy as np


def topex_to_wgs84(lat, height):
    """Through Cartesian coordinates."""
    def radius(a, inverse_flattening, phi):
        e2 = (2 - 1 / inverse_flattening) / inverse_flattening
        return a / np.sqrt(1 - e2 * np.sin(phi) ** 2), e2
    phi = np.radians(lat)
    n, e2 = radius(6378136.3, 298.257, phi)
    p, z = (n + height) * np.cos(phi), (n * (1 - e2) + height) * np.sin(phi)
    for _ in range(5):
        n, e2 = radius(6378137, 298.257223563, phi)
        phi = np.arctan2(z + e2 * n * np.sin(phi), p)
    return p / np.cos(phi) - n


def nearest(times, record_times):
    right = np.clip(np.searchsorted(record_times, times), 1, len(record_times) - 1)
    return np.where(times - record_times[right - 1] <= record_times[right] - times, right - 1, right)


def carried(times, record_times, values):
    """Linear within each unbroken run of records, and level for 0.6 s past its ends."""
    result = np.full(len(times), np.nan)
    rows = np.flatnonzero(np.isfinite(values))
    closest = nearest(times, record_times)
    for run in np.split(rows, np.flatnonzero(np.diff(record_times[rows]) > 1.5) + 1):
        inside = (closest >= run[0]) & (closest <= run[-1])
        inside &= (times >= record_times[run[0]] - 0.6) & (times <= record_times[run[-1]] + 0.6)
        result[inside] = np.interp(times[inside], record_times[run], values[run])
    return result


def answers(path):
    data = netCDF4.Dataset(path)

    def v(name):
        if name.split(".")[0] in ("jday", "glon", "glat", "ssh", "sflag"):
            # Their valid ranges only describe the data.
            data[name].set_auto_mask(False)
            return np.where(data[name][:] > 1e30, np.nan, data[name][:].astype(float))
        return np.ma.filled(data[name][:].astype(float), np.nan).ravel()

    def seconds(name):
        zero, one = netCDF4.num2date([0, 1], data[name].units, only_use_cftime_datetimes=False)
        return (zero - datetime(1970, 1, 1)).total_seconds() + v(name) * (one - zero).total_seconds()

    def total(names):
        return sum(v(name) for name in names.split())

    def mode(time, lon, lat, height, bad=False, topex=False):
        keep = np.isfinite(time + height) & ~np.asarray(bad) & (height > -500) & (height < 7000)
        height = topex_to_wgs84(v(lat), height) if topex else height
        columns = dict(timeSeconds=time, longitudeDegrees=v(lon), latitudeDegrees=v(lat), heightMetres=height)
        return dict(total=len(time), **{key: column[keep].tolist() for key, column in columns.items()})

    def dry(name):
        return np.isin(v(name), [1, 3, 4, 5])

    names = data.variables
    if "jday.00" in names:
        time = v("jday.00") * 86400 + 946728000
        return dict(product=mode(time, "glon.00", "glat.00", v("ssh.40"), v("sflag.40") != 0, topex=True))
    if "nasa_flag" in names:
        return dict(product=mode(seconds("time"), "longitude", "latitude", v("ssh"), v("nasa_flag") == 1))
    if "sla_unfiltered" in names:
        return dict(product=mode(seconds("time"), "longitude", "latitude", v("sla_unfiltered")))
    if "mss_dtu15" in names:
        return dict(product=mode(seconds("time"), "lon", "lat", total("sla mss_dtu15"), topex=True))

    if "time_01" in names:
        topex, slow, fast = False, ["time_01", "lon_01", "lat_01"], ["time_20_ku", "lon_20_ku", "lat_20_ku"]
        raw, raw_fast = v("alt_01") - v("range_ocean_01_ku"), v("alt_20_ku") - v("range_ocean_20_ku")
        own = total("ssha_01_ku mean_sea_surf_sol1_01")
        models = total("mod_dry_tropo_cor_meas_altitude_01 mod_wet_tropo_cor_meas_altitude_01 iono_cor_gim_01_ku "
                       "solid_earth_tide_01 pole_tide_01 load_tide_sol2_01")
        land, bad_range = dry("surf_class_01"), v("range_ocean_qual_01_ku") == 1
        lake = np.isin(v("surf_class_01"), [2, 6]) | (v("surf_type_01") == 1)
        ice = np.isin(v("open_sea_ice_flag_01_ku"), [1, 2, 3, 4])
        edited, edited_fast = ice | (v("quality_ssha_01_ku") == 1), v("range_ocean_qual_20_ku") == 1
    elif "data_01" in data.groups:
        jason = "data_20" in data.groups
        topex, slow = False, [f"data_01/{name}" for name in ("time", "longitude", "latitude")]
        fast = jason and [name.replace("01", "20") for name in slow]
        raw = v("data_01/altitude") - v("data_01/ku/range_ocean")
        own = v("data_01/ku/ssha") + v("data_01/mean_sea_surface_" + ("cnescls" if jason else "sol1"))
        models = total(" ".join("data_01/" + name for name in (
            "model_dry_tropo_cor_measurement_altitude", "model_wet_tropo_cor_measurement_altitude", "ku/iono_cor_gim",
            "solid_earth_tide", "pole_tide", "load_tide_fes" if jason else "load_tide_sol2")))
        land, lake = dry("data_01/surface_classification_flag"), v("data_01/surface_classification_flag") == 2
        bad_range = v("data_01/ku/range_ocean_" + ("compression_qual" if jason else "qual")) == 1
        edited = total("data_01/ice_flag" if jason else "data_01/rad_sea_ice_flag data_01/rad_wet_tropo_cor_qual") > 0
        if jason:
            raw_fast, edited_fast = v("data_20/altitude") - v("data_20/ku/range_ocean"), False
    else:
        hz, ku = ("40hz", "") if "time_40hz" in names else ("20hz", "_ku")
        topex, slow, fast = True, ["time", "lon", "lat"], [f"time_{hz}", f"lon_{hz}", f"lat_{hz}"]
        raw, raw_fast = v("alt") - v("range" + ku), v(f"alt_{hz}") - v(f"range_{hz}{ku}")
        own = v("ssha") + v("mean_sea_surface" if ku else "mean_sea_surface_sol1")
        models = total(f"model_dry_tropo_corr model_wet_tropo_corr iono_corr_gim{ku} solid_earth_tide pole_tide load_tide_sol2")
        mask = "surface_type_globcover" if ku else "surf_class"
        land, lake = dry(mask), (v(mask) == 2) | (v("surface_type") == 1 if ku else False)
        bad_range, edited, edited_fast = v("qual_alt_1hz_range" + ku) == 1, v("ice_flag") == 1, v(f"range_used_{hz}{ku}") == 1

    time = seconds(slow[0])
    modes = dict(product=mode(time, *slow[1:], own, land | bad_range | (edited & ~lake), topex),
                 inland=mode(time, *slow[1:], raw - models, land | bad_range, topex))
    if fast:
        time_fast = seconds(fast[0])
        record = nearest(time_fast, time)
        land, lake, own_fast = land[record], lake[record], raw_fast - carried(time_fast, time, raw - own)
        if "time_01" in names:
            land, own_fast = dry("surf_class_20_ku"), total("ssha_20_ku mean_sea_surf_sol1_20_ku")
            lake |= np.isin(v("surf_class_20_ku"), [2, 6]) | (v("surf_type_20_ku") == 1)
        modes["product fast"] = mode(time_fast, *fast[1:], own_fast, land | ((edited[record] | edited_fast) & ~lake), topex)
        modes["inland fast"] = mode(time_fast, *fast[1:], raw_fast - carried(time_fast, time, models), land, topex)
    return modes


def make(folder):
    random = np.random.default_rng(1)
    time = 7e8 + 1.02 * np.arange(60)
    surface = np.repeat([0, 1, 2], 20)

    def noise(mean, spread, like=time):
        return random.normal(mean, spread, np.shape(like))

    def write(name, attributes, variables, **settings):
        with netCDF4.Dataset(os.path.join(folder, name), "w", **settings) as data:
            data.setncatts(attributes)
            for path, values in variables.items():
                dimensions = [f"n{length}" for length in values.shape]
                for dimension in set(dimensions) - set(data.dimensions):
                    data.createDimension(dimension, int(dimension[1:]))
                if "time" in path:
                    variable = data.createVariable(path, "f8", dimensions)
                    variable.units = f"seconds since {1985 if 'rads' in name else 2000}-01-01 00:00:00.0"
                else:
                    variable = data.createVariable(path, "i4", dimensions, fill_value=2 ** 31 - 1, zlib=True)
                    if values.dtype.kind == "f":
                        variable.setncatts(dict(scale_factor=1e-4, add_offset=1.3e6 * (np.nanmax(values) > 1e6)))
                variable[:] = np.ma.array(np.nan_to_num(values), mask=np.isnan(values))

    def orbit(times, names):
        since = times - time[0]
        altitude = 1.34e6 + 9 * since
        values = times, 48 + 0.03 * since, 38 + 0.04 * since, altitude, altitude + noise(30, 0.1, times)
        return dict(zip(names.split(), values))

    def rest(names):
        ssha = np.where(surface == 0, noise(0, 0.1), np.nan)
        flags = [(random.random(60) < 0.1).astype(int) for _ in range(2)]
        values = ssha, noise(-28, 0.1), surface, *flags, *(noise(mean, 0.02) for mean in (-2.3, -0.2, -0.05, 0.1, 0, 0))
        return dict(zip(names.split(), values, strict=True))

    def within(group, variables):
        return {f"{group}/{name}": values for name, values in variables.items()}

    names = "time longitude latitude altitude ku/range_ocean"
    write("jason3.nc", dict(mission_name="Jason-3", cycle_number=230, pass_number=92), {
        **within("data_01", {**orbit(time, names), "mean_sea_surface_dtu": noise(0, 1), **rest(
            "ku/ssha mean_sea_surface_cnescls surface_classification_flag ku/range_ocean_compression_qual ice_flag "
            "model_dry_tropo_cor_measurement_altitude model_wet_tropo_cor_measurement_altitude ku/iono_cor_gim "
            "solid_earth_tide pole_tide load_tide_fes")}),
        **within("data_20", orbit(np.add.outer(time, np.linspace(-0.48, 0.48, 20)).ravel(), names))})
    times = np.add.outer(time, np.linspace(-0.49, 0.49, 40))
    write("saral.nc", dict(mission_name="SARAL", cycle_number=30, pass_number=500), {
        **orbit(time, "time lon lat alt range"), **orbit(times, "time_40hz lon_40hz lat_40hz alt_40hz range_40hz"),
        "range_used_40hz": (random.random(times.shape) < 0.1).astype(int),
        **rest("ssha mean_sea_surface_sol1 surf_class qual_alt_1hz_range ice_flag model_dry_tropo_corr "
               "model_wet_tropo_corr iono_corr_gim solid_earth_tide pole_tide load_tide_sol2")})
    write("rads.nc", dict(title="RADS 4 pass file", mission_name="SNTNL-3A", ellipsoid="TOPEX"), {
        **orbit(time, "time lon lat"), "sla": noise(0, 0.1), "mss_dtu15": noise(-28, 0.1),
        "cycle": np.full(60, 12), "pass": np.repeat([3, 4], 30)}, format="NETCDF3_CLASSIC")


folder = sys.argv[-1]
if sys.argv[1] == "make":
    make(folder)
print(json.dumps({name: answers(os.path.join(folder, name)) for name in sorted(os.listdir(folder))}))
