"""The loss, the training loop, and the measures of a held-out set."""
import math

import numpy as np
import torch
from torch.nn.functional import binary_cross_entropy_with_logits, max_pool1d, softplus

from scenes import BURIED, DOUBTFUL, SPEECH

BATCH = 32
CHUNK_STEPS = 300
WEIGHT_DECAY = 0.03
DOUBTFUL_WEIGHT = 0.2
BURIED_WEIGHT = 0.1
# The sure output is judged on speech that has lasted this many steps, and on noise this far from any speech.
SURE_AFTER_STEPS = 2
CLEARANCE_STEPS = 12
# It must pass its threshold once in any stretch of speech this long, had best do so early, and must never in noise.
SURE_WINDOW_STEPS = 17
ONCE_WEIGHT = 0.35
EARLY_WEIGHT = 0.04
NOISE_WEIGHT = 0.2
PEAK_WEIGHT = 0.12
# This share of scenes starts from the state that another left, as a stream that has run for long would.
CARRIED_SHARE = 0.3


class Batch:
    """Tensors by [step, scene], with the labels delayed as the product's outputs are."""

    def __init__(self, data, scenes, layout):
        features, labels = data[0][scenes], data[1][scenes]
        self.features = torch.from_numpy(features).transpose(0, 1).contiguous().float().mul_(1 / layout["ONE"])
        delay = layout["AUTO_DELAY_FRAMES"] - (layout["STEP_FRAMES"] - 1)
        late = torch.from_numpy(np.pad(labels, ((0, 0), (delay, 0)))[:, :-delay]).view(len(labels), -1, layout["STEP_FRAMES"])
        speech = ((late == SPEECH) | (late == BURIED)).float()
        self.speech = speech.transpose(0, 1)
        self.weights = torch.where(late == DOUBTFUL, DOUBTFUL_WEIGHT, torch.where(late == BURIED, BURIED_WEIGHT, 1.0)).transpose(0, 1)
        steps = speech[:, None, :, 0]
        padded = torch.nn.functional.pad(1 - steps, (SURE_AFTER_STEPS, 0), value=1)
        self.sure = (1 - max_pool1d(padded, SURE_AFTER_STEPS + 1, 1)[:, 0].t()) * self.weights[:, :, 0]
        near = max_pool1d(steps, 2 * CLEARANCE_STEPS + 1, 1, CLEARANCE_STEPS)[:, 0].t()
        self.clear = (1 - near) * self.weights[:, :, 0]

    def losses(self, logits, steps):
        """Of the frame outputs, and of the sure output."""
        frames = binary_cross_entropy_with_logits(logits[:, :, :2], self.speech[steps], self.weights[steps])
        sure, clear = logits[:, :, 2], self.clear[steps]
        in_speech = sure.masked_fill(self.speech[steps, :, 0] == 0, -20).t()[:, None]
        best = max_pool1d(in_speech, SURE_WINDOW_STEPS, 1, SURE_WINDOW_STEPS // 2)[:, 0].t()
        missed = (ONCE_WEIGHT * softplus(-best) + EARLY_WEIGHT * softplus(-sure)) * self.sure[steps]
        # One false peak opens an utterance, however short it is.
        peak = (softplus(sure) * (clear == 1)).max(dim=0).values.mean()
        return frames, (missed + NOISE_WEIGHT * softplus(sure) * clear).mean() + PEAK_WEIGHT * peak


def evaluate(network, data, layout):
    """The frame loss and the % of frames wrong, with one microphone and with two, and the % of noise-only scenes that fire."""
    sums = {name: [0.0, 0] for name in ("loss 1", "loss 2", "wrong 1", "wrong 2", "fired")}

    def note(name, values):
        sums[name][0] += values.sum().item()
        sums[name][1] += values.numel()

    with torch.no_grad():
        for start in range(0, len(data[0]) - BATCH + 1, BATCH):
            batch = Batch(data, slice(start, start + BATCH), layout)
            logits, _ = network(batch.features, network.start(BATCH))
            loss = binary_cross_entropy_with_logits(logits[:, :, :2], batch.speech, batch.weights, reduction="none")
            wrong = 100 * ((logits[:, :, :2] > 0) != batch.speech.bool()) * batch.weights
            paired = batch.features[:, :, layout["AT_REMOVED"]].amax(dim=0) > 0
            for count, scenes in ((1, ~paired), (2, paired)):
                note(f"loss {count}", loss[:, scenes])
                note(f"wrong {count}", wrong[:, scenes])
            note("fired", 100 * (logits[:, batch.speech.amax(dim=(0, 2)) == 0, 2].amax(dim=0) > 0))
    return {name: round(total / max(count, 1), 4) for name, (total, count) in sums.items()}


def fit(network, data, layout, updates, peak_rate, seed, report=None):
    rng = np.random.default_rng(seed)
    matrices = [parameter for parameter in network.parameters() if parameter.dim() > 1]
    biases = [parameter for parameter in network.parameters() if parameter.dim() == 1]
    optimiser = torch.optim.AdamW([{"params": matrices}, {"params": biases, "weight_decay": 0}],
                                  betas=(0.9, 0.98), weight_decay=WEIGHT_DECAY)
    state, order, update = network.start(BATCH), np.empty(0, int), 0
    while update < updates:
        if len(order) < BATCH:
            order = rng.permutation(len(data[0]))
        batch, order = Batch(data, order[:BATCH], layout), order[BATCH:]
        carried = torch.from_numpy(rng.random((BATCH, 1)) < CARRIED_SHARE)
        state = tuple(part * carried for part in state)
        for start in range(0, len(batch.features), CHUNK_STEPS):
            update += 1
            warmth = min(update / min(200, updates / 10), 1)
            for group in optimiser.param_groups:
                group["lr"] = peak_rate * warmth * (0.505 + 0.495 * math.cos(math.pi * min(update / updates, 1)))
            steps = slice(start, start + CHUNK_STEPS)
            logits, state = network(batch.features[steps], state)
            optimiser.zero_grad(set_to_none=True)
            sum(batch.losses(logits, steps)).backward()
            torch.nn.utils.clip_grad_norm_(network.parameters(), 0.5)
            optimiser.step()
            if report and update % max(updates // 10, 1) == 0:
                report(update)
