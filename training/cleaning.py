"""The echo suppressor and the denoiser as tasks: their steps, their shapes and what their outputs are held to."""
from typing import Iterator

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import softplus

from dataset import CERTAIN, Dataset, Steps, delayed
from denoise_scenes import denoise_scenes
from echo_scenes import echo_scenes
from fit import Progress, chunk, sweep
from job import Job
from losses import Target
from model import LINEAR, RECTIFIED, RECURRENT, Layer, Network
from scenes import Mixer
from tap import BANDS, Tap

SCENES = {"echo": echo_scenes, "denoise": denoise_scenes}
WIDTHS = {"echo": 56, "denoise": 48}
GUIDES = {"echo": 2, "denoise": 3}
# A step's truth: for each band the size of what the gain acts on, the best gain, and the size of what even that leaves
# wrong. Then, for each frame of the step, whether someone speaks and whether echo is heard.
SIZE, BEST, LEFT = (slice(part * BANDS, (part + 1) * BANDS) for part in range(3))
LABELS = slice(3 * BANDS, 3 * BANDS + 4)
# Rumble is no concern of a listener's, and would swamp the rest.
LOWEST_BAND_WEIGHTS = {"echo": [0.03, 0.12, 0.35, 0.6, 0.8], "denoise": [0.05, 0.3, 0.9, 1, 1]}
# The errors' sizes, and their square roots, count beside the decibels of their total, or faint sound would not count.
DECIBEL_WEIGHT = 0.05
SIZE_WEIGHT = {"echo": 0.5, "denoise": 0.25}
ROOT_WEIGHT = {"echo": 1.5, "denoise": 0.14}
# To take away speech is worse than to leave as much noise. A denoiser that may do either drops whole sentences of a new voice.
LOST_WEIGHT = {"echo": 1.0, "denoise": 1.3}
# Errors this far under the sound that the gains act on are as good as none.
LEAST_ERROR = 1e-3
TALKER_WEIGHT = 1.0
ECHOING_WEIGHT = 0.2


class Cleaning:
    recipe = ("cleaning", "cleaning_scenes", "denoise_scenes", "echo_scenes", "keyboards", "loudspeaker")
    mixers: list[type[Mixer]] = [Mixer]

    def __init__(self, job: Job) -> None:
        self.layout, self.network, self.tap = job.layout, job.network, Tap(job)
        self.digest = self.tap.digest

    def shape(self) -> list[Layer]:
        width = WIDTHS[self.network]
        return [Layer(RECTIFIED, self.layout.feature_count, width), Layer(RECURRENT, width, width), Layer(LINEAR, 2 * width, 40)]

    def steps(self, mixer: Mixer, seed: list[int]) -> Iterator[Steps]:
        band_weights = np.array((LOWEST_BAND_WEIGHTS[self.network] + [1] * BANDS)[:BANDS], np.float32)
        for scene in SCENES[self.network](mixer, np.random.default_rng(seed)):
            settings = self.tap.settings(sample_rate=scene.rate, channels=scene.heard.shape[1])
            heard = self.tap.listen(settings, scene.heard, scene.played, scene.wanted)
            rows, sums, steps = heard.inputs, heard.sums, heard.steps
            if not len(steps):
                continue
            given, shared, wanted = (sums[:, :, part] * band_weights for part in range(3))
            best = (shared / (given + 1)).clip(-1, 2)
            left = np.maximum(wanted - best * (2 * shared - best * given), 0)
            usual = given.sum(axis=1).mean() + 1
            labels = delayed(scene.truth, self.layout)[steps].transpose(0, 2, 1).reshape(-1, 4)
            truth = np.concatenate([np.sqrt(given / usual), best, np.sqrt(left / usual).clip(max=100), labels], axis=1)
            yield Steps(rows, truth.astype(np.float16), len(scene.truth))

    def losses(self, features: Tensor, logits: Tensor, truth: Tensor) -> dict[str, Tensor]:
        """Of features and logits by [step, lane], and truth by [lane, step]. In the order of device/core/nn/band-gains.ts."""
        guides = GUIDES[self.network]
        guided, *shares, talker, sure, echoing, _ = torch.split(logits, [BANDS, *[1] * guides, 2, 1, 1, 4 - guides], 2)
        for share, guide in zip(shares, torch.split(features, BANDS, 2)):
            guided = guided + share * guide
        gains = torch.sigmoid(guided)
        size, best, left = (truth[:, :, part].transpose(0, 1).float() for part in (SIZE, BEST, LEFT))
        errors = (size * (gains - best)).square() * torch.where(gains < best, LOST_WEIGHT[self.network], 1.0) + left.square()
        total = errors.sum(2).mean(0) + LEAST_ERROR
        sizes = (errors + 1e-8).sqrt()
        parts = {
            "dB": DECIBEL_WEIGHT * 10 * total.log10().mean(),
            "size": SIZE_WEIGHT[self.network] * sizes.mean() * BANDS**0.5,
            "root": ROOT_WEIGHT[self.network] * sizes.sqrt().mean() * BANDS**0.25,
        }
        if self.network == "echo":
            labels = truth[:, :, LABELS].float()
            target, heard = Target(labels[:, :, :2]), labels[:, :, 2].t()
            parts["talker"] = TALKER_WEIGHT * target.loss(target.frame_losses(talker.transpose(0, 1)), sure[:, :, 0].t())
            parts["echoing"] = ECHOING_WEIGHT * (softplus(echoing[:, :, 0] * -heard.sign()) * heard.abs() * (1 / CERTAIN)).mean()
        return parts

    def loss(self, progress: Progress, data: Dataset) -> Tensor:
        features, truth = chunk(data, progress.advance(data), self.layout)
        logits, progress.state = progress.network(features, progress.state)
        return torch.stack(list(self.losses(features, logits, truth).values())).sum()

    def evaluate(self, network: Network, data: Dataset) -> dict[str, float]:
        """The loss, and each part of it."""
        chunks = [self.losses(*seen) for seen in sweep(network, data, self.layout)]
        means = {name: float(np.mean([float(parts[name]) for parts in chunks])) for name in (chunks[0] if chunks else ())}
        return {name: round(value, 4) for name, value in {"loss": sum(means.values()), **means}.items()}

    def finish(self, network: Network, data: Dataset) -> None:
        """Gains have no threshold."""
