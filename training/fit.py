"""The training loop with its checkpoints, and the measures of a held-out set."""
import math
import pickle
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

import numpy as np
import torch
from torch import Tensor

from dataset import Dataset
from job import Layout
from losses import Targets
from model import Network
from optimiser import Soap
from signals import Samples

LANES = 32
CHUNK_STEPS = 300
WEIGHT_DECAY = 0.02
WARM_UPDATES = 200
GRADIENT_LIMIT = 0.5
# A scene starts from the state that another left this often, as when a device is moved or unmuted.
CARRIED_SHARE = 0.25
CHECKPOINTS = 20


def tensors(data: Dataset, takes: Samples, layout: Layout) -> tuple[Tensor, Targets]:
    """By [step, lane]."""
    features = torch.from_numpy(data.features[takes].swapaxes(0, 1).astype(np.float32, order="C")).mul_(1 / layout.one)
    return features, Targets(torch.from_numpy(data.truth[takes].swapaxes(0, 1).copy()))


def evaluate(network: Network, data: Dataset, layout: Layout) -> dict[str, float]:
    """The frame loss and the % of frames wrong, with one microphone and with two, and the % of takes with a false peak."""
    rows: dict[str, list[Tensor]] = {name: [] for name in ("loss 1", "loss 2", "wrong 1", "wrong 2", "fired")}
    state, length = network.start(LANES), math.ceil(len(data.opens) / LANES)
    with torch.no_grad():
        for offset in range(length):
            takes = (np.arange(LANES) * length + offset) % len(data.opens)
            features, targets = tensors(data, takes, layout)
            logits, state = network(features, [part * torch.from_numpy(~data.opens[takes, None]) for part in state])
            loss = targets.frame_losses(logits, slice(None)).mean(dim=(0, 2))
            wrong = 100 * (((logits[:, :, :2] > 0) != targets.speech.bool()) * targets.weights).mean(dim=(0, 2))
            paired = features[:, :, layout.groups["removed"]].amax(dim=0) > 0
            for count, lanes in ((1, ~paired), (2, paired)):
                rows[f"loss {count}"].append(loss[lanes])
                rows[f"wrong {count}"].append(wrong[lanes])
            rows["fired"].append(100.0 * ((logits[:, :, 2] > 0) & (targets.clear > 0.2)).any(dim=0))
    return {name: round(torch.cat(values).mean().item(), 4) for name, values in rows.items()}


class Progress:
    """All that changes in training, so that a run which resumes from it ends as one that never stopped."""

    def __init__(self, network: Network, data: Dataset, seed: int) -> None:
        self.network, self.optimiser = network, Soap(network.parameters(), WEIGHT_DECAY)
        self.rng, self.update = np.random.default_rng(seed), 0
        # Each lane plays a scene to its end, with the state carried from take to take, and then draws another.
        self.takes, self.state = self.rng.choice(np.flatnonzero(data.opens), LANES), network.start(LANES)

    def advance(self, data: Dataset) -> None:
        self.takes = (self.takes + 1) % len(data.opens)
        ended = data.opens[self.takes]
        self.takes[ended] = self.rng.choice(np.flatnonzero(data.opens), ended.sum())
        kept = torch.from_numpy(~ended | (self.rng.random(LANES) < CARRIED_SHARE))
        self.state = [part * kept[:, None] for part in self.state]


@dataclass
class Schedule:
    updates: int
    peak_rate: float
    seed: int

    def rate(self, update: int) -> float:
        return self.peak_rate * min(update / min(WARM_UPDATES, self.updates / 10), 1) * max(1 - update / self.updates, 0.005)


def fit(network: Network, data: Dataset, layout: Layout, schedule: Schedule, checkpoint: Path | None = None,
        report: Callable[[Network, int], None] = lambda network, update: None) -> Network:
    progress = Progress(network, data, schedule.seed)
    if checkpoint and checkpoint.exists():
        progress = pickle.loads(checkpoint.read_bytes())
        print(f"resuming after update {progress.update}", flush=True)
    network = progress.network
    while progress.update < schedule.updates:
        features, targets = tensors(data, progress.takes, layout)
        stage = progress.update * CHECKPOINTS // schedule.updates
        for start in range(0, len(features), CHUNK_STEPS):
            progress.update += 1
            steps = slice(start, start + CHUNK_STEPS)
            logits, progress.state = network(features[steps], progress.state)
            (targets.frame_losses(logits, steps).mean() + targets.sure_loss(logits, steps)).backward()
            torch.nn.utils.clip_grad.clip_grad_norm_(network.parameters(), GRADIENT_LIMIT)
            progress.optimiser.step(progress.update, schedule.rate(progress.update))
        progress.advance(data)
        if progress.update * CHECKPOINTS // schedule.updates > stage:
            if checkpoint:
                checkpoint.with_suffix(".partial").write_bytes(pickle.dumps(progress))
                checkpoint.with_suffix(".partial").replace(checkpoint)
            report(network, progress.update)
    return network
