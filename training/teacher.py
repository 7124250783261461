"""A network four times too large for the board learns the scenes first, and the one that ships learns its odds.

A label says only what a sound was. The teacher also says how plain that was to hear, after Hinton, Vinyals and Dean,
"Distilling the Knowledge in a Neural Network".
"""
import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits

from dataset import Dataset
from fit import CHUNK_STEPS, LANES, chunk
from job import Layout
from model import Network
from scenes import NEAR
from signals import Samples

WIDTHS = (128, 96, 64)
# It learns in far fewer than its pupil, and each takes three times as long.
MOST_UPDATES = 20000
# Odds leave a pupil little to learn by heart, so it needs less than a network that has only labels.
PUPIL_WEIGHT_DECAY = 0.05
TEMPERATURE = 2
LABEL_WEIGHT = 0.5
# For each kind of speech: the two frames of a step, and the sure output.
LOGIT_WEIGHTS = torch.tensor([0.5, 0.5, 1] * 2)


class Teacher:
    def __init__(self, network: Network, data: Dataset, layout: Layout) -> None:
        """Hears all of `data` once."""
        steps, state = len(data.truth), network.start(LANES)
        lane_steps = -(-steps // LANES)
        self.logits = np.empty((steps, len(LOGIT_WEIGHTS)), np.float16)
        for offset in range(0, lane_steps, CHUNK_STEPS):
            starts = np.minimum(np.arange(LANES) * lane_steps + offset, steps - CHUNK_STEPS)
            with torch.no_grad():
                logits, state = network(chunk(data, starts, layout)[0], state)
            self.logits[starts + np.arange(CHUNK_STEPS)[:, None]] = logits[:, :, : len(LOGIT_WEIGHTS)].numpy()

    def loss(self, logits: Tensor, starts: Samples, truth: Tensor) -> Tensor:
        """Of logits by [lane, step, logit], for the chunks that begin at `starts`."""
        own = torch.from_numpy(self.logits[starts[:, None] + np.arange(CHUNK_STEPS)]).float()
        losses = binary_cross_entropy_with_logits(logits[:, :, : len(LOGIT_WEIGHTS)] / TEMPERATURE, torch.sigmoid(own / TEMPERATURE),
                                                  reduction="none")
        weights = LOGIT_WEIGHTS.repeat(len(starts), 1)
        weights[:, len(LOGIT_WEIGHTS) // 2:] *= truth[..., NEAR].flatten(1).any(dim=1, keepdim=True)
        return (losses.mean(1) * weights).sum(1).mean()
