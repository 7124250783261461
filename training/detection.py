"""The network of the auto method as a task."""
from typing import Iterator

import numpy as np
import torch
from torch import Tensor

from calibration import calibrate
from dataset import Dataset, Steps, delayed
from detection_scenes import DecoyMixer, NearMixer, ReplyMixer, overdriven
from fit import LANES, Progress, chunk, sweep
from job import Job
from losses import Target, total_loss
from model import Layer, Network, auto_shape
from scenes import ANYONE, NEAR, UNASKED_WEIGHT, Mixer
from signals import chance
from tap import Tap
from teacher import LABEL_WEIGHT, Teacher

# Each input is shifted at random for each chunk, or the network would know a scene by its room and its recordings.
INPUT_SHIFT = 0.1
# How often two microphones are run with `talker: "near"`, if a talker is near one of them and if not.
NEAR_OPTION_SHARES = {True: 0.75, False: 0.12}
OVERDRIVEN_SHARE = 0.02


class Detection:
    recipe = ("decoys", "detection", "detection_scenes")
    mixers: list[type[Mixer]] = [*[DecoyMixer] * 5, NearMixer, ReplyMixer, ReplyMixer]

    def __init__(self, job: Job) -> None:
        self.layout, self.tap = job.layout, Tap(job)
        self.digest = self.tap.digest
        self.teacher: Teacher | None = None

    def shape(self) -> list[Layer]:
        return auto_shape(self.layout.feature_count)

    def steps(self, mixer: Mixer, seed: list[int]) -> Iterator[Steps]:
        rng = np.random.default_rng(seed)
        for scene in mixer.scenes(seed):
            near = chance(rng, NEAR_OPTION_SHARES[bool(np.abs(scene.truth[:, NEAR]).max() > UNASKED_WEIGHT)])
            settings = self.tap.settings(sample_rate=scene.rate, channels=scene.samples.shape[1], near_talker=near)
            heard = self.tap.listen(settings, overdriven(rng, scene.samples) if chance(rng, OVERDRIVEN_SHARE) else scene.samples)
            scene.truth[:, NEAR] *= near
            yield Steps(heard.inputs, delayed(scene.truth, self.layout)[heard.steps], len(scene.truth))

    def loss(self, progress: Progress, data: Dataset) -> Tensor:
        starts = progress.advance(data)
        features, truth = chunk(data, starts, self.layout)
        first, end = self.layout.groups["removed"], self.layout.groups["surprise"]
        shifts = torch.from_numpy(progress.rng.standard_normal((LANES, features.shape[2]), np.float32)) * INPUT_SHIFT
        # The first of the pair's cues says whether there are any.
        features[:, :, first + 1: end].addcmul_(features[:, :, first: first + 1].clone(), shifts[:, first + 1: end])
        shifts[:, first:end] = shifts[:, self.layout.feature_count:] = 0
        features += shifts
        logits, progress.state = progress.network(features, progress.state)
        logits = logits.transpose(0, 1)
        labelled = total_loss(logits, truth)
        return labelled if self.teacher is None else LABEL_WEIGHT * labelled + self.teacher.loss(logits, starts, truth)

    def finish(self, network: Network, data: Dataset) -> None:
        calibrate(network, data, self.tap, self.layout)

    def evaluate(self, network: Network, data: Dataset) -> dict[str, float]:
        """The loss; that of the frames, and the % of them wrong, without the pair's cues and with; the % of chunks with a false peak."""
        rows: dict[str, list[Tensor]] = {name: [] for name in ("loss", "loss 1", "loss 2", "wrong 1", "wrong 2", "fired")}
        for features, logits, truth in sweep(network, data, self.layout):
            logits, anyone = logits.transpose(0, 1), Target(truth[..., ANYONE])
            wrong = 100 * ((logits[:, :, :2] > 0) != anyone.speech) * anyone.weights
            paired = features[:, :, self.layout.groups["removed"]].t() > 0
            for count, steps in ((1, ~paired), (2, paired)):
                rows[f"loss {count}"].append(anyone.frame_losses(logits[:, :, :2])[steps])
                rows[f"wrong {count}"].append(wrong[steps])
            rows["loss"].append(total_loss(logits, truth)[None])
            rows["fired"].append(100.0 * ((logits[:, :, 2] > 0) & (anyone.clear > 0.2)).any(dim=1))
        return {name: round(torch.cat(values).mean().item(), 4) for name, values in rows.items()}
