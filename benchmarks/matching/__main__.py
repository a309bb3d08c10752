"""Matching in the simulated worlds: python -m benchmarks.matching [--draws N] [--development]"""

import argparse

import pandas as pd

from benchmarks.matching.scoring import scored
from benchmarks.matching.worlds import DEVELOPMENT, PUBLISHED

if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--draws", type=int, default=40)
    parser.add_argument("--development", action="store_true")
    args = parser.parse_args()
    means = {
        world.name: pd.DataFrame([scored(world, n) for n in range(args.draws)]).mean()
        for world in (DEVELOPMENT if args.development else PUBLISHED)
    }
    print(pd.DataFrame(means).astype(float).round(3).to_string())
