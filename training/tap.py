"""The product's own core, through tap.c."""
import ctypes
import hashlib
from dataclasses import dataclass

import numpy as np

from job import Job
from signals import Samples

NETWORKS = ("auto", "echo", "denoise")
BANDS = 32


class _Tap(ctypes.Structure):
    _fields_ = [
        *((name, ctypes.c_int32) for name in ("network", "width", "frames", "mute_at", "muted_frames")),
        *((name, ctypes.c_void_p) for name in ("settings", "heard", "played", "wanted", "inputs", "steps", "sums")),
    ]


@dataclass
class Heard:
    """A row for each step in which the network runs."""
    inputs: Samples
    steps: Samples
    # By [step, band]: the power that a gain acts on, its product with what is wanted, and the power of that.
    sums: Samples


class Tap:
    def __init__(self, job: Job) -> None:
        self.network, self.layout = NETWORKS.index(job.network), job.layout
        self.core = ctypes.CDLL(str(job.work / f"{job.network}-tap.so"))
        # What the network hears of the probes stands for the code that computes it.
        hashed = hashlib.sha256()
        for probe in job.probes:
            played = np.fromfile(probe.played, np.int16) if probe.played else None
            heard = self.listen(np.array(probe.settings, np.float32), np.fromfile(probe.heard, np.int16), played, mute=probe.mute)
            hashed.update(heard.steps.astype("<i4").tobytes() + heard.inputs.astype("<i2").tobytes())
        self.digest = hashed.hexdigest()

    def settings(self, **changes: float) -> Samples:
        values = np.array(self.layout.settings, np.float32)
        values[[self.layout.slots[name] for name in changes]] = list(changes.values())
        return values

    def listen(self, settings: Samples, heard: Samples, played: Samples | None = None, wanted: Samples | None = None,
               mute: tuple[int, int] = (0, 0)) -> Heard:
        """All samples are contiguous and of 16 bits."""
        frames = heard.size // int(settings[self.layout.slots["channels"]] * settings[self.layout.slots["sample_rate"]] // 100)
        most = frames // self.layout.step_frames + 2
        inputs, steps = np.empty((most, self.layout.feature_count), np.int16), np.empty(most, np.int32)
        sums = np.empty((0 if wanted is None else most, BANDS, 3), np.float32)
        arrays = (None if array is None else array.ctypes.data for array in (settings, heard, played, wanted, inputs, steps, sums))
        count = self.core.listen_in(ctypes.byref(_Tap(self.network, self.layout.feature_count, frames, *mute, *arrays)))
        if count < 0:
            raise MemoryError
        return Heard(inputs[:count], steps[:count], sums[:count])

    def segment(self, logits: Samples) -> Samples:
        """The first frame and the one past the last of each utterance that `auto` makes of logits by [frame, (frame's, sure)]."""
        settings, pairs, bounds = self.settings(), np.ascontiguousarray(logits, np.float32), np.empty(len(logits) + 2, np.int32)
        count = self.core.segment(settings.ctypes, pairs.ctypes, len(pairs), bounds.ctypes)
        if count < 0:
            raise MemoryError
        return bounds[:count].reshape(-1, 2)
