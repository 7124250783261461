"""What the network's outputs are held to."""
import torch
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits, max_pool1d, pad, softplus

from dataset import CERTAIN

# The sure output is judged on speech that has lasted this many steps, and on noise this far from any speech.
SURE_AFTER_STEPS = 2
CLEARANCE_STEPS = 12
# It must pass its threshold once in any stretch of speech this long, had best do so early, and must never in noise.
SURE_WINDOW_STEPS = 17
ONCE_WEIGHT = 0.45
EARLY_WEIGHT = 0.05
NOISE_WEIGHT = 0.2
PEAK_WEIGHT = 0.1


def widest(values: Tensor, before: int, after: int) -> Tensor:
    """The maximum over a span of steps, of values by [step, lane]."""
    pooled: Tensor = max_pool1d(pad(values.t()[:, None], (before, after), "replicate"), before + after + 1, 1)
    return pooled[:, 0].t()


class Targets:
    """By [step, lane], from a dataset's truth."""

    def __init__(self, truth: Tensor) -> None:
        self.speech, self.weights = (truth > 0).float(), truth.abs().float() / CERTAIN
        steps, weights = self.speech[:, :, 0], self.weights[:, :, 0]
        self.sure = (1 - widest(1 - steps, SURE_AFTER_STEPS, 0)) * weights
        self.clear = (1 - widest(steps, CLEARANCE_STEPS, CLEARANCE_STEPS)) * weights

    def frame_losses(self, logits: Tensor, steps: slice) -> Tensor:
        return binary_cross_entropy_with_logits(logits[:, :, :2], self.speech[steps], self.weights[steps], reduction="none")

    def sure_loss(self, logits: Tensor, steps: slice) -> Tensor:
        sure, clear = logits[:, :, 2], self.clear[steps]
        best = widest(sure.masked_fill(self.speech[steps, :, 0] == 0, -20), SURE_WINDOW_STEPS // 2, SURE_WINDOW_STEPS // 2)
        missed = (ONCE_WEIGHT * softplus(-best) + EARLY_WEIGHT * softplus(-sure)) * self.sure[steps]
        false = softplus(sure) * clear
        # One false peak opens an utterance, however short it is.
        return torch.mean(missed + NOISE_WEIGHT * false) + PEAK_WEIGHT * false.max(dim=0).values.mean()
