"""The product's own matcher, through tap.c."""
import ctypes
from dataclasses import dataclass

import numpy as np

from commands.scenes import Recording
from signals import HOP, Samples

MOST_UTTERANCES = 1000


@dataclass
class Tables:
    shape: Samples
    weights: Samples
    scales: Samples
    biases: Samples
    judgement: Samples


class Tap:
    def __init__(self, library: str, settings: list[float], constants: dict[str, int], tables: Tables) -> None:
        """`constants` are the core's, under their own names."""
        self.core, self.settings, self.constants = ctypes.CDLL(library), np.array(settings, np.float32), constants
        self.core.vet.restype = ctypes.c_float
        self.tables = tables
        whole = [(name, np.int32) for name in ("start", "end", "outcome", "command", "command_start", "command_end")]
        arrays = [("cues", np.float32, constants["CUE_COUNT"]), ("take", np.uint8, constants["MAX_TAKE_BYTES"])]
        self.heard = np.dtype([*whole, *arrays], align=True)

    def restart(self) -> None:
        tables = [table.ctypes.data for table in vars(self.tables).values()]
        if self.core.restart((ctypes.c_void_p * 6)(self.settings.ctypes.data, *tables)) != self.heard.itemsize:
            raise MemoryError

    def points_of(self, take: Samples) -> int:
        return (int(take[0]) + 1) // 2

    def inputs_of_take(self, take: Samples) -> Samples:
        """What the projection hears, by [point, input]."""
        inputs = np.empty((self.points_of(take), self.constants["INPUTS"]), np.int16)
        self.restart()
        self.core.inputs_of_take(take.ctypes, inputs.ctypes)
        return inputs

    def inputs_of_stream(self, recording: Recording) -> Samples:
        frames = len(recording.heard) // HOP
        inputs = np.empty((frames // 4, self.constants["INPUTS"]), np.int16)
        self.restart()
        return inputs[: self.core.inputs_of_stream(recording.heard.ctypes, recording.played.ctypes, frames, inputs.ctypes)]

    def states_for(self, prints: Samples) -> Samples:
        """More than enough."""
        return np.zeros(self.constants["STATES_HEAD"] + len(prints), np.int32)

    def print(self, take: Samples) -> Samples:
        made = np.zeros(self.constants["PRINT_HEAD_BYTES"] + self.points_of(take) * self.constants["POINT_BYTES"], np.uint8)
        self.restart()
        self.core.print(take.ctypes, made.ctypes)
        return made

    def vet(self, print: Samples, prints: Samples) -> float:
        """How like a print is to those of one command. It gets its spread."""
        states = self.states_for(prints)
        return float(self.core.vet(print.ctypes, prints.ctypes, len(prints), states.ctypes, len(states)))

    def command_of(self, prints: list[Samples]) -> Samples:
        """The prints of one command, end to end."""
        joined = prints[0].copy()
        joined[self.constants["PRINT_FIRST_AT"]] = 1
        for later in map(np.copy, prints[1:]):
            self.vet(later, joined)
            joined = np.concatenate([joined, later])
        return joined

    def hear(self, recording: Recording, prints: Samples) -> Samples:
        """A record for each utterance, with the fields of tap.c's Heard."""
        heard, states = np.zeros(MOST_UTTERANCES, self.heard), self.states_for(prints)
        self.restart()
        lent = prints.ctypes, len(prints), states.ctypes, len(states)
        sound = recording.heard.ctypes, recording.played.ctypes, len(recording.heard) // HOP
        return heard[: self.core.hear(*sound, *lent, heard.ctypes, len(heard))]
