"""What the network's outputs are held to."""
import torch
from torch import Tensor
from torch.nn.functional import max_pool1d, pad, softplus

from dataset import CERTAIN
from scenes import ANYONE, NEAR

# The sure output is judged on speech that has lasted this many steps, and on noise this far from any speech.
SURE_AFTER_STEPS = 2
CLEARANCE_STEPS = 12
# It must pass its threshold once in any stretch of speech this long, had best do so early, and must never in noise.
SURE_WINDOW_STEPS = 17
ONCE_WEIGHT = 0.7
EARLY_WEIGHT = 0.04
NOISE_WEIGHT = 0.45
PEAK_WEIGHT = 0.2
# Frames this near a start or an end decide where an utterance's bounds fall, and count this much more.
BOUND_STEPS = 8
BOUND_WEIGHT = 1.0
# A start that comes late loses the first sound of a word, so the first steps of speech after a pause count more again.
ONSET_STEPS = 8
ONSET_PAUSE_STEPS = 15
ONSET_WEIGHT = 0.8
# Whether a sound is a voice is for the sure output to say. Were the frame outputs to wait for proof, starts would come late.
CLEAR_WEIGHT = 0.75


def widest(values: Tensor, before: int, after: int) -> Tensor:
    """The maximum over a span of steps, of values by [lane, step]."""
    pooled: Tensor = max_pool1d(pad(values[:, None], (before, after), "replicate"), before + after + 1, 1)
    return pooled[:, 0]


class Target:
    """One kind of speech, from truth by [lane, step, frame]."""

    def __init__(self, truth: Tensor) -> None:
        self.speech, self.weights = truth > 0, truth.abs() * (1 / CERTAIN)
        steps, weights = self.speech[:, :, 0].float(), self.weights[:, :, 0]
        self.sure = (1 - widest(1 - steps, SURE_AFTER_STEPS, 0)) * weights
        clear = 1 - widest(steps, CLEARANCE_STEPS, CLEARANCE_STEPS)
        self.clear = clear * weights
        bounds = widest(pad(steps.diff().abs(), (1, 0)), BOUND_STEPS, BOUND_STEPS)
        starts = steps * (1 - widest(pad(steps, (1, 0), value=1)[:, :-1], ONSET_PAUSE_STEPS, 0))
        onsets = steps * widest(starts, ONSET_STEPS, 0)
        self.emphasis = (1 + BOUND_WEIGHT * bounds + ONSET_WEIGHT * onsets - (1 - CLEAR_WEIGHT) * clear)[:, :, None]

    def frame_losses(self, logits: Tensor) -> Tensor:
        losses: Tensor = softplus(torch.where(self.speech, -logits, logits)) * self.weights
        return losses

    def loss(self, frame_losses: Tensor, sure: Tensor) -> Tensor:
        best = widest(sure.masked_fill(~self.speech[:, :, 0], -20), SURE_WINDOW_STEPS // 2, SURE_WINDOW_STEPS // 2)
        missed = (ONCE_WEIGHT * softplus(-best) + EARLY_WEIGHT * softplus(-sure)) * self.sure
        false = softplus(sure) * self.clear
        # One false peak opens an utterance, however short it is.
        peaks: Tensor = PEAK_WEIGHT * false.max(dim=1).values.mean()
        return torch.mean(frame_losses * self.emphasis) + torch.mean(missed + NOISE_WEIGHT * false) + peaks


def total_loss(logits: Tensor, truth: Tensor) -> Tensor:
    """Of logits [lane, step, logit] and truth [lane, step, frame, kind]."""
    # In the order of device/core/detect/auto/layout.ts.
    anyone_frames, anyone_sure, near_frames, near_sure, _ = torch.split(logits, [2, 1, 2, 1, 2], 2)
    anyone = Target(truth[..., ANYONE])
    loss: Tensor = anyone.loss(anyone.frame_losses(anyone_frames), anyone_sure[:, :, 0])
    asked = truth[..., NEAR].flatten(1).any(dim=1)
    if asked.any():
        near = Target(truth[asked][..., NEAR])
        loss = loss + near.loss(near.frame_losses(near_frames[asked]), near_sure[asked][:, :, 0]) * asked.float().mean()
    return loss
