"""The training loop with its checkpoints, and the measures of a held-out set."""
import pickle
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

import numpy as np
import torch
from torch import Tensor

from dataset import Dataset
from job import Layout
from layers import BLOCK
from losses import Target, total_loss
from model import Network
from optimiser import Soap
from scenes import ANYONE, NEAR
from signals import Samples

LANES = 64
# The last lanes hear what the first do, which are scenes of two microphones, but without the pair's cues.
TWINS = 10
CHUNK_STEPS = 150
WEIGHT_DECAY = 0.02
WARM_UPDATES = 200
GRADIENT_LIMIT = 0.5
# A scene starts from the state that another left this often, as when a device is moved or unmuted.
CARRIED_SHARE = 0.25
CHECKPOINTS = 20
# The pair's cues are shifted at random for each chunk, or the network would know a scene by its room.
CUE_SHIFT = 0.1


def chunk(data: Dataset, starts: Samples, layout: Layout) -> tuple[Tensor, Tensor]:
    """Features by [step, lane], padded to whole blocks, and truth by [lane, step]."""
    features = np.zeros((CHUNK_STEPS, len(starts), -(-layout.feature_count // BLOCK) * BLOCK), np.float32)
    for lane, start in enumerate(starts):
        features[:, lane, : layout.feature_count] = data.features[start: start + CHUNK_STEPS]
    truth = np.stack([data.truth[start: start + CHUNK_STEPS] for start in starts])
    return torch.from_numpy(features).mul_(1 / layout.one), torch.from_numpy(truth)


def evaluate(network: Network, data: Dataset, layout: Layout) -> dict[str, float]:
    """The frame loss with one microphone, with two and for a near talker, the % of frames wrong, and that of chunks with a false peak."""
    rows: dict[str, list[Tensor]] = {name: [] for name in ("loss 1", "loss 2", "loss near", "wrong 1", "wrong 2", "fired")}
    state, length = network.start(LANES), len(data.truth) - CHUNK_STEPS
    with torch.no_grad():
        for offset in range(0, length // LANES, CHUNK_STEPS):
            features, truth = chunk(data, np.arange(LANES) * (length // LANES) + offset, layout)
            logits, state = network(features, state)
            logits, anyone = logits.transpose(0, 1), Target(truth[..., ANYONE])
            wrong = 100 * ((logits[:, :, :2] > 0) != anyone.speech) * anyone.weights
            paired = features[:, :, layout.groups["removed"]].t() > 0
            for count, steps in ((1, ~paired), (2, paired)):
                rows[f"loss {count}"].append(anyone.frame_losses(logits[:, :, :2])[steps])
                rows[f"wrong {count}"].append(wrong[steps])
            rows["loss near"].append(Target(truth[..., NEAR]).frame_losses(logits[:, :, 3:5])[paired])
            rows["fired"].append(100.0 * ((logits[:, :, 2] > 0) & (anyone.clear > 0.2)).any(dim=1))
    return {name: round(torch.cat(values).mean().item(), 4) for name, values in rows.items()}


class Progress:
    """All that changes in training, so that a run which resumes from it ends as one that never stopped."""

    def __init__(self, network: Network, seed: int) -> None:
        self.network, self.optimiser = network, Soap(network.parameters(), WEIGHT_DECAY)
        self.rng, self.update = np.random.default_rng(seed), 0
        # Each lane plays a scene to its end, with the state carried from chunk to chunk, and then draws another.
        self.steps, self.ends = np.zeros(LANES - TWINS, int), np.zeros(LANES - TWINS, int)
        self.state = network.start(LANES)

    def advance(self, data: Dataset, paired_scenes: Samples) -> Samples:
        """The first step of each lane's next chunk."""
        self.steps += CHUNK_STEPS
        kept = np.ones(len(self.steps), np.float32)
        for lane in np.flatnonzero(self.steps >= self.ends):
            scene = self.rng.choice(paired_scenes) if lane < TWINS and len(paired_scenes) else self.rng.integers(len(data.starts) - 1)
            self.steps[lane], self.ends[lane] = data.starts[scene: scene + 2]
            kept[lane] = self.rng.random() < CARRIED_SHARE
        self.state = [part * torch.from_numpy(np.append(kept, kept[:TWINS]))[:, None] for part in self.state]
        return np.minimum(np.append(self.steps, self.steps[:TWINS]), len(data.truth) - CHUNK_STEPS)


@dataclass
class Schedule:
    updates: int
    peak_rate: float
    seed: int

    def rate(self, update: int) -> float:
        return self.peak_rate * min(update / min(WARM_UPDATES, self.updates / 10), 1) * max(1 - update / self.updates, 0.005)


def fit(network: Network, data: Dataset, layout: Layout, schedule: Schedule, checkpoint: Path | None = None,
        report: Callable[[Network, int], None] = lambda network, update: None) -> Network:
    progress = Progress(network, schedule.seed)
    if checkpoint and checkpoint.exists():
        progress = pickle.loads(checkpoint.read_bytes())
        print(f"resuming after update {progress.update}", flush=True)
    network = progress.network
    paired_scenes = np.flatnonzero(data.truth[data.starts[1:] - 1, 0, NEAR])
    while progress.update < schedule.updates:
        features, truth = chunk(data, progress.advance(data, paired_scenes), layout)
        cues = features[:, :, layout.groups["removed"]: layout.feature_count]
        cues[:, -TWINS:] = 0
        shifts = torch.from_numpy(progress.rng.standard_normal((LANES, cues.shape[2] - 1), np.float32))
        cues[:, :, 1:].addcmul_(cues[:, :, :1].clone(), shifts, value=CUE_SHIFT)
        truth[-TWINS:, :, :, NEAR:] = 0
        stage = progress.update * CHECKPOINTS // schedule.updates
        progress.update += 1
        logits, progress.state = network(features, progress.state)
        torch.autograd.backward(total_loss(logits.transpose(0, 1), truth, TWINS))
        torch.nn.utils.clip_grad.clip_grad_norm_(network.parameters(), GRADIENT_LIMIT)
        progress.optimiser.step(progress.update, schedule.rate(progress.update))
        if progress.update * CHECKPOINTS // schedule.updates > stage:
            if checkpoint:
                checkpoint.with_suffix(".partial").write_bytes(pickle.dumps(progress))
                checkpoint.with_suffix(".partial").replace(checkpoint)
            report(network, progress.update)
    return network
