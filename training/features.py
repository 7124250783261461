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
        both = [self.extract(np.ascontiguousarray(samples[:, :channels]), rate) for channels in (1, 2)]
        self.digest = hashlib.sha256(np.concatenate(both).astype("<i2").tobytes()).hexdigest()

    def extract(self, samples: Samples, rate: int) -> Samples:
        """One row a step."""
        frames = len(samples) // (rate // 100)
        out = np.empty((frames // self.layout.step_frames, self.layout.feature_count), np.int16)
        defaults = np.array(self.layout.settings, np.float32)
        if not self.core.extract(samples.ctypes, frames, rate, samples.shape[1], defaults.ctypes, out.ctypes):
            raise MemoryError
        return out
