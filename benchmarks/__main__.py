import argparse
import importlib
import os
import platform
from importlib.metadata import version

PARTS = (
    "books",
    "cash",
    "speed",
    "jobs",
    "scenarios",
    "parts",
    "lists",
    "known_figure",
    "growth",
    "limits",
    "accuracy",
    "robustness",
    "totals",
    "accounts",
    "consensus",
    "archives",
    "browser",
)

parser = argparse.ArgumentParser(prog="python -m benchmarks")
parser.add_argument(
    "parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; all by default"
)
parts = parser.parse_args().parts or PARTS
if unknown := set(parts) - set(PARTS):
    parser.error(f"no such part: {', '.join(unknown)}")

# One thread for everyone, set before numpy loads, so that ratios compare work and not cores.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
importlib.import_module("wadecast.functions.cache").shared.enabled = False
packages = ("numpy", "scipy", "highspy", "statsmodels", "statsforecast", "xlwings")
print(
    f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python "
    f"{platform.python_version()}"
)
print(", ".join(f"{name} {version(name)}" for name in packages))
for part in parts:
    importlib.import_module(f"benchmarks.{part}").main()
