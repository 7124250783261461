"""kernels.c, which has the generated core in it. Every array is contiguous."""
import ctypes
from pathlib import Path

import numpy as np

from phones.spectra import FINE_EDGES, LOUD_LEVEL, WINDOW
from signals import Samples

BANDS = 32
# The power that `render` gives for a clip's loud frames.
LOUD_POWER = 10 ** (LOUD_LEVEL / 20)


class Kernels:
    def __init__(self, library: Path, band_edges: list[int], input_count: int) -> None:
        self.library, self.input_count = ctypes.CDLL(str(library)), input_count
        self.library.ctc.restype = ctypes.c_double
        self.band_edges = np.array(band_edges)

    def call(self, name: str, *arguments: Samples | int) -> float:
        passed = (ctypes.c_void_p(value.ctypes.data) if isinstance(value, np.ndarray) else value for value in arguments)
        result: float = getattr(self.library, name)(*passed)
        return result

    def render(self, levels: Samples, rows: Samples, warp: float = 1) -> Samples:
        """Powers by [row, band]. `warp` raises the frequencies, and gives way towards 8 kHz, which stays where it is."""
        top = FINE_EDGES[-1]
        knee = 0.7 * top * min(warp, 1)
        edges = np.interp(np.interp(self.band_edges, (0, knee, top), (0, knee / warp, top)), FINE_EDGES, np.arange(len(FINE_EDGES)))
        powers = np.empty((len(rows), BANDS), np.float32)
        self.call("render", levels, np.ascontiguousarray(rows, np.int64), len(rows), edges, powers)
        return powers

    def ring(self, powers: Samples, envelope: Samples) -> Samples:
        tail = np.empty_like(powers)
        self.call("ring", powers, len(powers), envelope, len(envelope), tail)
        return tail

    def listen(self, powers: Samples, resting: int = 0) -> Samples:
        """Inputs by [step, input], of powers in squared units of a 16-bit sample."""
        inputs = np.empty((len(powers) // 2, self.input_count), np.int8)
        self.call("listen_in", np.ascontiguousarray(powers, np.float32), len(inputs), resting, inputs)
        return inputs

    def probe(self, samples: Samples) -> Samples:
        inputs = np.empty((len(samples) // len(WINDOW) - 1, self.input_count), np.int8)
        self.call("probe", samples, len(inputs), inputs)
        return inputs

    def align(self, scores: Samples, states: Samples) -> Samples | None:
        path = np.empty(len(scores), np.int32)
        return path if self.call("align", scores, *scores.shape, states, len(states), int(states[-1, 2]) + 1, path) else None
