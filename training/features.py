"""The product's own features, from the generated C."""
import ctypes
import hashlib

import numpy as np
import soundfile

from job import Job
from signals import Samples


class Extractor:
    def __init__(self, job: Job) -> None:
        self.layout = job.layout
        self.core = ctypes.CDLL(str(job.work / "features.so"))
        samples, rate = soundfile.read(job.probe, dtype="int16")
        both = [self.extract(np.ascontiguousarray(samples[:, :channels]), rate, judged=False)[0] for channels in (1, 2)]
        self.digest = hashlib.sha256(np.concatenate(both).astype("<i2").tobytes()).hexdigest()

    def extract(self, samples: Samples, rate: int, judged: bool = True) -> tuple[Samples, Samples]:
        """A row for each step that the network hears, and the numbers of those steps."""
        frames = len(samples) // (rate // 100)
        steps = np.empty(frames // self.layout.step_frames, np.int32)
        rows = np.empty((len(steps), self.layout.feature_count), np.int16)
        defaults = np.array(self.layout.settings, np.float32)
        count = self.core.extract(samples.ctypes, frames, rate, samples.shape[1], judged, defaults.ctypes, rows.ctypes, steps.ctypes)
        if count < 0:
            raise MemoryError
        return rows[:count], steps[:count]
