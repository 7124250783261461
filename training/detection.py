"""The network of the auto method as a task."""
from typing import Iterator

import numpy as np
import torch
from torch import Tensor

from dataset import Dataset, Steps, delayed
from features import Extractor
from fit import LANES, Progress, chunk, sweep
from job import Job
from losses import Target, total_loss
from model import Layer, Network, auto_shape
from scenes import ANYONE, NEAR, Mixer

# The pair's cues are shifted at random for each chunk, or the network would know a scene by its room.
CUE_SHIFT = 0.1


class Detection:
    recipe = ("detection",)
    # The last lanes hear what the first do, which are scenes of two microphones, but without the pair's cues.
    twins = 10

    def __init__(self, job: Job) -> None:
        self.layout, self.extractor = job.layout, Extractor(job)
        self.digest = self.extractor.digest

    def shape(self) -> list[Layer]:
        return auto_shape(self.layout.feature_count)

    def steps(self, mixer: Mixer, seed: list[int]) -> Iterator[Steps]:
        for scene in mixer.scenes(seed):
            rows, steps = self.extractor.extract(scene.samples, scene.rate)
            yield Steps(rows, delayed(scene.truth, self.layout)[steps], len(scene.truth))

    def loss(self, progress: Progress, data: Dataset) -> Tensor:
        paired_scenes = np.flatnonzero(data.truth[data.starts[1:] - 1, 0, NEAR])
        features, truth = chunk(data, progress.advance(data, paired_scenes), self.layout)
        cues = features[:, :, self.layout.groups["removed"]: self.layout.groups["surprise"]]
        cues[:, -self.twins:] = 0
        shifts = torch.from_numpy(progress.rng.standard_normal((LANES, cues.shape[2] - 1), np.float32))
        cues[:, :, 1:].addcmul_(cues[:, :, :1].clone(), shifts, value=CUE_SHIFT)
        truth[-self.twins:, :, :, NEAR:] = 0
        logits, progress.state = progress.network(features, progress.state)
        return total_loss(logits.transpose(0, 1), truth, self.twins)

    def evaluate(self, network: Network, data: Dataset) -> dict[str, float]:
        """The frame loss with one microphone, with two and for a near talker; the % of frames wrong, and of chunks with a false peak."""
        rows: dict[str, list[Tensor]] = {name: [] for name in ("loss 1", "loss 2", "loss near", "wrong 1", "wrong 2", "fired")}
        for features, logits, truth in sweep(network, data, self.layout):
            logits, anyone = logits.transpose(0, 1), Target(truth[..., ANYONE])
            wrong = 100 * ((logits[:, :, :2] > 0) != anyone.speech) * anyone.weights
            paired = features[:, :, self.layout.groups["removed"]].t() > 0
            for count, steps in ((1, ~paired), (2, paired)):
                rows[f"loss {count}"].append(anyone.frame_losses(logits[:, :, :2])[steps])
                rows[f"wrong {count}"].append(wrong[steps])
            rows["loss near"].append(Target(truth[..., NEAR]).frame_losses(logits[:, :, 3:5])[paired])
            rows["fired"].append(100.0 * ((logits[:, :, 2] > 0) & (anyone.clear > 0.2)).any(dim=1))
        return {name: round(torch.cat(values).mean().item(), 4) for name, values in rows.items()}
