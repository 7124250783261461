"""The phone network's losses and schedule."""
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import cross_entropy

from phones.model import Network
from phones.scenes import Mixer, Scene
from signals import Rng
from updates import Run, warmth

BATCH_STEPS = 2000
WEIGHT_DECAY = 0.04
GRADIENT_LIMIT = 1.0
# A phone may show from this many steps after its first, up to the network's delay after its last.
EARLIEST_STEPS = 2
ASIDE_DELAY_STEPS = 3
ASIDE_WEIGHT = 0.3
# Taught commands may be in any language. So the middle layer must also hold the talker's spectrum of a step ago, without the
# noise, the room and other voices.
VOICE_WEIGHT = 0.5
IGNORED = -100
FALLING_SHARE = 0.5


@dataclass
class Schedule:
    updates: int
    peak_rate: float
    seed: int

    def left(self, update: int) -> float:
        """1 for the first part of the run, and then falling to nothing."""
        return min(max((1 - update / self.updates) / FALLING_SHARE, 0.005), 1)

    def rate(self, update: int) -> float:
        return self.peak_rate * warmth(update, self.updates) * self.left(update)


def batch(mixer: Mixer, rng: Rng) -> list[Scene]:
    scenes, steps = [], 0
    while steps < BATCH_STEPS:
        scenes.append(mixer.scene(rng))
        steps += len(scenes[-1].inputs)
    return scenes


@dataclass
class Judge:
    mixer: Mixer
    input_one: int
    middle_blocks: int

    def __call__(self, network: Network, scenes: list[Scene], aside_weight: float) -> tuple[Tensor, float]:
        """Something with the gradient of the loss for a step, and CTC's loss for a phone."""
        kernels = self.mixer.kernels
        inputs = torch.from_numpy(np.concatenate([scene.inputs for scene in scenes])) / self.input_one
        ages = np.concatenate([np.arange(len(scene.inputs), dtype=np.int32) for scene in scenes])
        channels = network(kernels, inputs, ages)
        hidden = channels[-1]
        logits = network.last(hidden)
        chances = logits.detach().softmax(1).numpy()
        gradient, kinds = np.zeros_like(chances), np.full(len(chances), IGNORED)
        start, loss = 0, 0.0
        for scene in scenes:
            first, end = start + scene.unjudged, start + len(scene.inputs)
            labels = (scene.phones + [0, EARLIEST_STEPS - scene.unjudged, self.mixer.delay_steps - scene.unjudged]).astype(np.int32)
            loss += kernels.call("ctc", chances[first:end], end - first, labels, len(labels), gradient[first:end])
            kinds[first + ASIDE_DELAY_STEPS: end] = scene.kinds[scene.unjudged: -ASIDE_DELAY_STEPS]
            start = end
        followed = (logits * torch.from_numpy(gradient)).sum() / len(chances)
        voice = torch.from_numpy(np.roll(np.concatenate([scene.voice for scene in scenes]), 1, axis=0))
        judged = torch.from_numpy(ages > np.repeat([scene.unjudged for scene in scenes], [len(scene.inputs) for scene in scenes]))
        followed += VOICE_WEIGHT * ((network.voice(channels[self.middle_blocks]) - voice).square().mean(1) * judged).mean()
        if aside_weight:
            followed += aside_weight * cross_entropy(network.aside(hidden), torch.from_numpy(kinds), ignore_index=IGNORED)
        return followed, loss / max(sum(len(scene.phones) for scene in scenes), 1)


def fit(network: Network, judge: Judge, schedule: Schedule, checkpoint: Path, report: Callable[[Network, int], None]) -> Network:
    run = Run(network, WEIGHT_DECAY, schedule.seed)

    def loss() -> Tensor:
        return judge(run.network, batch(judge.mixer, run.rng), ASIDE_WEIGHT * schedule.left(run.update))[0]

    for update in run.stages(schedule.updates, schedule.rate, loss, GRADIENT_LIMIT, checkpoint):
        report(run.network, update)
    return run.network
