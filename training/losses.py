"""What the network's outputs are held to."""
import torch
from torch import Tensor
from torch.nn.functional import max_pool1d, pad, softplus

from dataset import CERTAIN
from scenes import ANYONE, CLOSE, NEAR, UNASKED_WEIGHT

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
# Whether a sound is a voice is for the sure output to say. Were the frame outputs to wait for proof, starts would come late.
CLEAR_WEIGHT = 0.75
CLOSE_WEIGHT = 0.3
# The product asks for much proof of a close talker, who would seldom give it under a radio if both errors counted alike.
MISSED_CLOSE_WEIGHT = 2
# What two microphones get wrong and the primary alone gets right counts this much again.
HARM_WEIGHT = 0.4
# With no near talker, the pair has little to tell, and what it learns of simulated rooms may not hold in real ones.
# So the logits pay for straying from those of the primary alone.
STRAY_WEIGHT = 0.02
LARGEST_LOGIT = 4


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
        self.emphasis = (1 + BOUND_WEIGHT * bounds - (1 - CLEAR_WEIGHT) * clear)[:, :, None]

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


def total_loss(logits: Tensor, truth: Tensor, twins: int) -> Tensor:
    """Of logits [lane, step, logit] and truth [lane, step, frame, kind]. The last lanes are the first, heard without the pair's cues."""
    # In the order of device/core/detect/auto/layout.ts.
    anyone_frames, anyone_sure, near_frames, near_sure, close, _ = torch.split(logits, [2, 1, 2, 1, 1, 1], 2)
    anyone = Target(truth[..., ANYONE])
    frames = anyone.frame_losses(anyone_frames)
    harm = torch.relu(frames[:twins] - frames[-twins:].detach()).sum() / frames.numel()
    two, one = (part[:, :, :3].clamp(-LARGEST_LOGIT, LARGEST_LOGIT) for part in (logits[:twins], logits[-twins:].detach()))
    distant = truth[:twins, :, 0, NEAR].abs().amax(dim=1) <= CERTAIN * UNASKED_WEIGHT
    stray = (two - one)[distant].square().sum() / (3 * anyone.sure.numel())
    loss: Tensor = anyone.loss(frames, anyone_sure[:, :, 0]) + HARM_WEIGHT * harm + STRAY_WEIGHT * stray
    paired = truth[..., NEAR].flatten(1).any(dim=1)
    if paired.any():
        near, closeness = Target(truth[paired][..., NEAR]), truth[paired][:, :, :1, CLOSE]
        close_losses = softplus(close[paired] * -closeness.sign()) * closeness.abs() * (1 / CERTAIN)
        close_losses = close_losses * torch.where(closeness > 0, MISSED_CLOSE_WEIGHT, 1)
        pair_loss = near.loss(near.frame_losses(near_frames[paired]), near_sure[paired][:, :, 0]) + CLOSE_WEIGHT * close_losses.mean()
        loss = loss + pair_loss * paired.float().mean()
    return loss
