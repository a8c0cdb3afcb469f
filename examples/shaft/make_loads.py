"""Writes random.csv, 20 s of band-limited random bending and torque, and running.csv, 4 s of it."""

from pathlib import Path

import numpy as np
from scipy.signal import butter, sosfilt

RATE, STEPS = 250, 5000

noise = np.random.default_rng(0).normal(size=(STEPS + RATE, 2))
loads = sosfilt(butter(2, (4, 20), "bandpass", fs=RATE, output="sos"), noise, axis=0)[RATE:]
table = np.c_[np.arange(STEPS) / RATE, loads / loads.std(axis=0) * (24, 22) + (0, 20)]
header = "time [s],bending [N m],torque [N m]"
for name, steps in (("random.csv", STEPS), ("running.csv", 4 * RATE)):
    path = Path(__file__).with_name(name)
    np.savetxt(path, table[:steps], ("%.3f", "%.1f", "%.1f"), ",", header=header, comments="")
