"""Data with a known total."""

import numpy as np
import pandas as pd

from crr_core import CaptureData


def from_members(members, covariates=None, count=None):
    frame = pd.DataFrame(members.astype(int)).add_prefix("L")
    lists = list(frame)
    frame = frame.assign(**(covariates or {}), n=1 if count is None else count)
    return CaptureData.from_frame(frame[members.any(1)], lists, list(covariates or ()), "n")


def cell_data(counts):
    """Counts of the patterns 1 to 2^K − 1."""
    patterns = np.arange(1, len(counts) + 1)
    return from_members(patterns[:, None] >> np.arange(len(counts).bit_length()) & 1, count=counts)


def many_lists(lists, people, visible=1.0):
    """Lists of falling size, independent within two classes; one is ``visible`` times as likely."""
    random = np.random.default_rng(lists)
    scale = np.where(random.random((people, 1)) < 0.3, visible, 1)
    return from_members(random.random((people, lists)) < scale * 0.2 / np.arange(1, lists + 1))
