"""Time our fits against a plain scikit-learn script on the Peru records, in one run."""

import argparse
import time
from collections.abc import Callable
from functools import partial
from statistics import median

import numpy as np
import pandas as pd
from sklearn.ensemble import RandomForestClassifier
from sklearn.model_selection import StratifiedKFold, cross_val_predict

from crr_core import LEARNERS, CaptureData, fit

LISTS = ["CVR", "DP", "CEDAP", "COMISEDH", "CNDDHH", "CICR", "DP_ONG"]
COVARIATES = ["sex", "age", "dept_lon", "dept_lat"]
EPSILON = 0.02


def baseline(frame: pd.DataFrame) -> float:
    """A 200-tree forest with 10 records a leaf, on five folds and all cores."""
    label = np.where(frame[LISTS[2:]].any(axis=1), 3, frame["CVR"] + 2 * frame["DP"] - 1)
    features = frame[COVARIATES].assign(sex=pd.factorize(frame["sex"])[0])
    forest = RandomForestClassifier(200, min_samples_leaf=10, n_jobs=-1, random_state=0)
    folds = StratifiedKFold(5, shuffle=True, random_state=0)
    q = cross_val_predict(forest, features, label, cv=folds, method="predict_proba")
    q = np.maximum(q, EPSILON)
    own = np.array([1, 1, -1, 0])[label] / q[np.arange(len(q)), label]
    return float((1 + q[:, 0] * q[:, 1] / q[:, 2] * own).sum())


def ours(frame: pd.DataFrame, learner: str, repeats: int | None, unknown: str = "impute") -> float:
    """From the same table to the estimate, with its diagnostics."""
    data = CaptureData.from_frame(frame, LISTS, COVARIATES)
    model = fit(data, ["CVR", "DP"], learner, repeats=repeats, unknown=unknown)
    return model.estimate(EPSILON).estimate


def main() -> None:
    """Run the contenders in turn, several times, so that a busy moment falls on all alike."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.fit_speed", description=__doc__)
    parser.add_argument("file", help="the tidied Peru records, as CSV")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--all", action="store_true", help="time every other learner too")
    options = parser.parse_args()
    frame = pd.read_csv(options.file)
    contenders: dict[str, tuple[Callable[[], float], int | None]] = {
        "scikit-learn baseline": (partial(baseline, frame), None),
        "Default fit, imputations included": (partial(ours, frame, "auto", None), 8),
        "The same with `category`": (partial(ours, frame, "auto", None, "category"), None),
        "One XGBoost cross-fit, `category`": (
            partial(ours, frame, "xgboost", 1, "category"),
            10,
        ),
    }
    if options.all:
        for name in LEARNERS[1:]:
            contenders[f"`{name}`, imputations included"] = (partial(ours, frame, name, None), None)
    ours(frame, "ensemble", 1)  # Imports are not timed, for either side.
    seconds: dict[str, list[float]] = {name: [] for name in contenders}
    estimates = {}
    for _ in range(options.rounds):
        for name, (run, _) in contenders.items():
            start = time.perf_counter()
            estimates[name] = run()
            seconds[name].append(time.perf_counter() - start)
    print("| Fit | Seconds | Times faster | Target | Estimate |\n| --- | --- | --- | --- | --- |")
    for name, (_, target) in contenders.items():
        taken = median(seconds[name])
        ratio = median(seconds["scikit-learn baseline"]) / taken
        verdict = f"{target}: {'met' if ratio >= target else 'missed'}" if target else ""
        print(f"| {name} | {taken:.2f} | {ratio:.1f} | {verdict} | {estimates[name]:,.0f} |")


if __name__ == "__main__":
    main()
