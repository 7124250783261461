"""The training loop with its checkpoints."""
import copy
import pickle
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
from optimiser import Soap
from signals import Samples

LANES = 64
CHUNK_STEPS = 150
WEIGHT_DECAY = 0.02
WARM_UPDATES = 200
GRADIENT_LIMIT = 0.5
# A scene starts from the state that another left this often, as when a device is moved or unmuted.
CARRIED_SHARE = 0.25
CHECKPOINTS = 20
# After this checkpoint, the late scenes have this share of the draws, and no earlier checkpoint can be chosen.
LATE_CHECKPOINT = 17
LATE_SHARE = 0.3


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


class Progress:
    """All that changes in training, so that a run which resumes from it ends as one that never stopped."""

    def __init__(self, network: Network, seed: int) -> None:
        self.network, self.optimiser = network, Soap(network.parameters(), WEIGHT_DECAY)
        self.rng, self.update = np.random.default_rng(seed), 0
        # Each lane plays a scene to its end, with the state carried from chunk to chunk, and then draws another.
        self.steps, self.ends = np.zeros(LANES, int), np.zeros(LANES, int)
        self.state = network.start(LANES)
        self.late = False
        # The checkpoint with the least loss on the held-out scenes.
        self.best, self.least_loss = network, np.inf

    def advance(self, data: Dataset) -> Samples:
        """The first step of each lane's next chunk."""
        self.steps += CHUNK_STEPS
        kept = np.ones(len(self.steps), np.float32)
        scenes = len(data.starts) - 1 if self.late else data.late_from
        for lane in np.flatnonzero(self.steps >= self.ends):
            late = self.late and self.rng.random() < LATE_SHARE
            scene = self.rng.integers(data.late_from, scenes) if late else self.rng.integers(data.late_from)
            self.steps[lane], self.ends[lane] = data.starts[scene: scene + 2]
            kept[lane] = self.rng.random() < CARRIED_SHARE
        self.state = [part * torch.from_numpy(kept)[:, None] for part in self.state]
        return np.minimum(self.steps, data.starts[scenes] - CHUNK_STEPS)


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

    def rate(self, update: int) -> float:
        return self.peak_rate * min(update / min(WARM_UPDATES, self.updates / 10), 1) * max(1 - update / self.updates, 0.005)


def fit(network: Network, data: Dataset, task: Task, schedule: Schedule, checkpoint: Path,
        report: Callable[[Network, int], float]) -> Network:
    """`report` gives the loss on held-out scenes."""
    progress = Progress(network, schedule.seed)
    if checkpoint.exists():
        progress = pickle.loads(checkpoint.read_bytes())
        print(f"resuming after update {progress.update}", flush=True)
    network = progress.network
    while progress.update < schedule.updates:
        stage = progress.update * CHECKPOINTS // schedule.updates
        if not progress.late and stage >= LATE_CHECKPOINT and data.late_from < len(data.starts) - 1:
            progress.late, progress.least_loss = True, np.inf
        progress.update += 1
        torch.autograd.backward(task.loss(progress, data))
        torch.nn.utils.clip_grad.clip_grad_norm_(network.parameters(), GRADIENT_LIMIT)
        progress.optimiser.step(progress.update, schedule.rate(progress.update))
        if progress.update * CHECKPOINTS // schedule.updates > stage:
            loss = report(network, progress.update)
            if loss <= progress.least_loss:
                progress.best, progress.least_loss = copy.deepcopy(network), loss
            checkpoint.with_suffix(".partial").write_bytes(pickle.dumps(progress))
            checkpoint.with_suffix(".partial").replace(checkpoint)
    return progress.best
