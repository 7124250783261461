"""Trains a recurrent network on chunks of mixed scenes, and keeps its best checkpoint."""
import copy
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Iterator, Protocol

import numpy as np
import torch
from torch import Tensor

from dataset import Dataset, StepMaker
from job import Layout
from layers import BLOCK
from model import Layer, Network
from signals import Samples
from updates import CHECKPOINTS, Run, warmth

LANES = 64
CHUNK_STEPS = 150
# The sources are few, and with less a network learns them by heart.
WEIGHT_DECAY = 0.15
GRADIENT_LIMIT = 0.5
# A scene starts from the state that another left this often, as when a device is moved or unmuted.
CARRIED_SHARE = 0.25
# While the rate is high, a low loss on a few held-out hours is luck. So the choice is among the last few.
FIRST_CHOSEN = 17


def chunk(data: Dataset, starts: Samples, layout: Layout) -> tuple[Tensor, Tensor]:
    """Features by [step, lane], padded to whole blocks, and truth by [lane, step]."""
    features = np.zeros((CHUNK_STEPS, len(starts), -(-layout.feature_count // BLOCK) * BLOCK), np.float32)
    for lane, start in enumerate(starts):
        features[:, lane, : layout.feature_count] = data.features[start: start + CHUNK_STEPS]
    truth = np.stack([data.truth[start: start + CHUNK_STEPS] for start in starts])
    return torch.from_numpy(features).mul_(1 / layout.one), torch.from_numpy(truth)


def sweep(network: Network, data: Dataset, layout: Layout) -> Iterator[tuple[Tensor, Tensor, Tensor]]:
    """The features, logits and truth of a whole set, chunk by chunk."""
    state, length = network.start(LANES), len(data.truth) - CHUNK_STEPS
    for offset in range(0, length // LANES, CHUNK_STEPS):
        features, truth = chunk(data, np.arange(LANES) * (length // LANES) + offset, layout)
        with torch.no_grad():
            logits, state = network(features, state)
        yield features, logits, truth


class Progress(Run[Network]):
    def __init__(self, network: Network, weight_decay: float, seed: int) -> None:
        super().__init__(network, weight_decay, seed)
        # Each lane plays a scene to its end, with the state carried from chunk to chunk, and then draws another.
        self.steps, self.ends = np.zeros(LANES, int), np.zeros(LANES, int)
        self.state = network.start(LANES)
        # The checkpoint with the least loss on the held-out scenes.
        self.best, self.least_loss = network, np.inf

    def advance(self, data: Dataset) -> Samples:
        """The first step of each lane's next chunk."""
        self.steps += CHUNK_STEPS
        kept = np.ones(len(self.steps), np.float32)
        for lane in np.flatnonzero(self.steps >= self.ends):
            scene = self.rng.integers(len(data.starts) - 1)
            self.steps[lane], self.ends[lane] = data.starts[scene: scene + 2]
            kept[lane] = self.rng.random() < CARRIED_SHARE
        self.state = [part * torch.from_numpy(kept)[:, None] for part in self.state]
        return np.minimum(self.steps, data.starts[-1] - CHUNK_STEPS)


class Task(StepMaker, Protocol):
    """One of the networks."""

    def shape(self) -> list[Layer]: ...

    def loss(self, progress: Progress, data: Dataset) -> Tensor:
        """Of the next chunk."""

    def evaluate(self, network: Network, data: Dataset) -> dict[str, float]:
        """Its "loss", and whatever else is worth printing."""

    def finish(self, network: Network, data: Dataset) -> None:
        """Fits on held-out scenes what training leaves open."""


@dataclass
class Schedule:
    updates: int
    peak_rate: float
    seed: int
    weight_decay: float = WEIGHT_DECAY

    def rate(self, update: int) -> float:
        return self.peak_rate * warmth(update, self.updates) * max(1 - update / self.updates, 0.005)


def fit(network: Network, data: Dataset, task: Task, schedule: Schedule, checkpoint: Path,
        report: Callable[[Network, int], float]) -> Network:
    """`report` gives the loss on held-out scenes."""
    progress = Progress(network, schedule.weight_decay, schedule.seed)
    for update in progress.stages(schedule.updates, schedule.rate, lambda: task.loss(progress, data), GRADIENT_LIMIT, checkpoint):
        loss = report(progress.network, update)
        if update * CHECKPOINTS >= FIRST_CHOSEN * schedule.updates and loss <= progress.least_loss:
            progress.best, progress.least_loss = copy.deepcopy(progress.network), loss
    return progress.best
