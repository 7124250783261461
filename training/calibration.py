"""Chooses auto's thresholds by the utterances that they give on held-out scenes, and moves them into the network's biases."""
from dataclasses import dataclass

import numpy as np
import torch
from scipy.ndimage import uniform_filter

from dataset import CERTAIN, Dataset
from fit import CHUNK_STEPS, sweep
from job import Layout
from model import Network
from scenes import ANYONE, NEAR, UNASKED_WEIGHT
from signals import Samples
from speech import close_pauses, runs
from tap import Tap

FRAME_THRESHOLDS = np.arange(-1, 1.6, 0.125)
SURE_THRESHOLDS = np.arange(-0.5, 3.6, 0.25)
# As `voxedge score` has it: the pause that parts two utterances, and how near an exact start and end are, in frames.
PAUSE_FRAMES, START_FRAMES, END_FRAMES = 30, 10, 15
# To miss someone is worse than to cut them badly, and counts as this many more utterances.
MISS_WEIGHT = 1
# A step at rest stands for this many, and the input that says so lies this far into its group.
RESTING_STRIDE, RESTED = 8, 5


@dataclass
class Leaning:
    false_alarm_weight: float
    # The score hardly depends on the frame's threshold, and a late start loses a word's first sound. So the lowest that
    # scores within this of the best is taken.
    tolerance: float


LEANINGS = {
    # The scenes hold an utterance every 4 s. A device that waits is spoken to far less, and hears as many other sounds.
    # With more weight than this, whispers, short words and distant ones are missed.
    ANYONE: Leaning(3.5, 0.003),
    # These outputs serve only once a talk has begun, and mostly in noise that drowns the ends of its words.
    NEAR: Leaning(1.5, 0.02),
}


@dataclass
class Utterances:
    """By [utterance, (first frame, frame past the last)]."""
    bounds: Samples
    # Speech that noise drowns, or laughter, is neither asked for nor a false alarm.
    asked: Samples

    def exactness(self, found: Samples, leaning: Leaning) -> float:
        """Those with a segment of their own and both ends right, as a share of all with the false alarms and misses."""
        if not len(found):
            return 0
        first, last = touching(found, self.bounds)
        shared = np.subtract(*touching(self.bounds, found)[::-1])
        own = np.minimum(first, len(found) - 1)
        errors = np.abs(found[own] - self.bounds)
        exact = (last - first == 1) & (shared[own] == 1) & (errors[:, 0] <= START_FRAMES) & (errors[:, 1] <= END_FRAMES)
        wrong = MISS_WEIGHT * np.sum((last == first) & self.asked) + leaning.false_alarm_weight * np.sum(shared == 0)
        return float(np.sum(exact & self.asked) / max(self.asked.sum() + wrong, 1))


def touching(spans: Samples, others: Samples) -> tuple[Samples, Samples]:
    """For each of the others, the range of the spans that overlap it."""
    return np.searchsorted(spans[:, 1], others[:, 0], "right"), np.searchsorted(spans[:, 0], others[:, 1])


def utterances_of(truth: Samples) -> Utterances:
    bounds = runs(close_pauses(truth > 0, PAUSE_FRAMES))
    return Utterances(bounds, np.array([np.mean(truth[start:end] > CERTAIN / 2) > 0.5 for start, end in bounds], bool))


def best_thresholds(tap: Tap, logits: Samples, truth: Samples, leaning: Leaning) -> tuple[float, float, float]:
    """The frame's threshold, the one for the mean of both logits, and their exactness. Neighbours count, as each is noisy."""
    wanted = utterances_of(truth)
    scores = np.array([
        [wanted.exactness(tap.segment(logits - np.array([frame, 2 * sure - frame], np.float32)), leaning) for sure in SURE_THRESHOLDS]
        for frame in FRAME_THRESHOLDS
    ])
    smoothed = uniform_filter(scores, 5, mode="nearest")
    column = smoothed.max(axis=0).argmax()
    row = np.argmax(smoothed[:, column] >= smoothed.max() - leaning.tolerance)
    return float(FRAME_THRESHOLDS[row]), float(SURE_THRESHOLDS[column]), float(scores[row, column])


def calibrate(network: Network, data: Dataset, tap: Tap, layout: Layout) -> None:
    chunks = [(features[:, :, layout.groups["level"] + RESTED].t(), logits.transpose(0, 1), truth)
              for features, logits, truth in sweep(network, data, layout)]
    rested, logits, truth = (torch.cat(parts, 1).flatten(0, 1).numpy() for parts in zip(*chunks))
    for name, kind, first in (("anyone", ANYONE, 0), ("a near talker", NEAR, 3)):
        # A chunk is taken or left whole.
        asked = np.abs(truth[..., kind]).reshape(-1, CHUNK_STEPS * layout.step_frames).max(axis=1) > CERTAIN * UNASKED_WEIGHT
        steps = np.repeat(np.arange(len(truth)), np.repeat(asked, CHUNK_STEPS) * np.where(rested > 0, RESTING_STRIDE, 1))
        if not np.any(truth[steps, :, kind] > 0):
            continue
        pairs = logits[steps][:, [first, first + 2, first + 1, first + 2]].reshape(-1, 2)
        frame, sure, exactness = best_thresholds(tap, pairs, truth[steps, :, kind].ravel(), LEANINGS[kind])
        print(f"thresholds for {name}: {frame} and {sure}, which score {exactness:.3f}", flush=True)
        network.biases[-1].data[first: first + 3] -= torch.tensor([frame, frame, 2 * sure - frame])
