"""GMT's best scores over a sweep of its settings, as JSON. Run in an empty folder.

    gmt.py TOOLS SAMPLES REFERENCE TRUTH REGION SPACING [DEGREE]

SAMPLES has rows of pass, lon, lat and height less reference. REFERENCE is a folder with geoid.nc and gravity.nc.
TOOLS holds score.py. With DEGREE the data are modern, and x2sys is not used.
"""
import itertools, json, os, subprocess, sys
import numpy as np

sys.dont_write_bytecode = True
tools, samples, reference, truth, region, spacing, *rest = sys.argv[1:]
sys.path.insert(0, tools)
from score import load, sample

BLOCKS, TENSIONS, FILTERS_KM = ("blockmean", "blockmedian"), (0, 0.25), (0, 20, 30, 45, 60, 80, 100, 130)
degree = int(rest[0]) if rest else None


def gmt(*words):
    return subprocess.run(["gmt", *words], check=True, capture_output=True, text=True, env=dict(os.environ, X2SYS_HOME=".")).stdout


def save(name, text):
    with open(name, "w") as file:
        file.write(text)


def remove_biases(rows):
    numbers = np.unique(rows[:, 0]).astype(int)
    for number in numbers:
        np.savetxt(f"p{number}.geoz", rows[rows[:, 0] == number, 1:])
    save("list", "".join(f"p{number}.geoz\n" for number in numbers))
    gmt("x2sys_init", "SEA", "-Dgeoz", "-Egeoz", "-F", "-Gd", "-R-180/180/-90/90", "-Wd20")
    save("crossovers", gmt("x2sys_cross", "=list", "-TSEA", "-Qe", "-Il"))
    save("pairs", gmt("x2sys_list", "crossovers", "-TSEA", "-Cz", "-Fnc"))
    solved = [line.split() for line in gmt("x2sys_solve", "pairs", "-TSEA", "-Cz", "-Ec").splitlines()]
    biases = {int(name[1:].split(".")[0]): float(bias) for name, _, bias in solved}
    rows = rows[np.isin(rows[:, 0], list(biases))]
    rows[:, 3] -= [biases[int(number)] for number in rows[:, 0]]
    return rows


rows = np.loadtxt(samples)
np.savetxt("points", (rows if degree else remove_biases(rows))[:, 1:])
table = np.genfromtxt(truth, delimiter=",", names=True)
best = {}
for block, tension in itertools.product(BLOCKS, TENSIONS):
    area = (f"-R{region}", f"-I{spacing}", "-fg")
    save("blocks", gmt(block, "points", *area))
    gmt("surface", "blocks", *area, f"-T{tension}", "-Am", "-Gsurface.nc")
    for width in FILTERS_KM:
        grids = dict(geoid="smooth.nc" if width else "surface.nc", gravity="gravity.nc")
        if width:
            gmt("grdfilter", "surface.nc", f"-Fg{width}", "-D2", "-Gsmooth.nc")
        gmt("grdfft", grids["geoid"], "-Dg", "-fg", "-Ggravity.nc")
        for name in set(grids) & set(table.dtype.names):
            lon, lat, field = load(os.path.join(reference, name + ".nc"), name)
            field += np.array(gmt("grd2xyz", grids[name], "-ZBLa").split(), float).reshape(field.shape)
            std = float(np.nanstd(sample(lon, lat, field, table["lon"], table["lat"], degree) - table[name]))
            if name not in best or std < best[name]["std"]:
                best[name] = dict(std=std, setting=f"{block}, tension {tension}, filter {width} km")
print(json.dumps(best))
