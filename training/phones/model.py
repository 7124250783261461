"""The network of device/core/nn/residual.ts in floats, and its tables."""
import sys
from dataclasses import astuple, dataclass
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn.parameter import Parameter

from layers import BLOCK
from phones.align import KINDS
from phones.kernels import Kernels
from phones.scenes import VOICE_VALUES
from signals import Samples
from weights import LARGEST_SHORT, SCALE_ONE, rounded, table

# Taps are larger than other weights. They are kept this much smaller, so that the optimiser's steps suit them too.
TAP_GAIN = 4
# The core's hidden values are this many times the network's, which uses more of their 16 bits.
HIDDEN_GAIN = 3


@dataclass
class Shape:
    inputs: int
    channels: int
    units: int
    taps: int
    depth: int
    outputs: int


class Block(torch.autograd.Function):
    """Written out, so that few arrays are made and read."""

    @staticmethod
    def forward(ctx: Any, *args: Any, **kwargs: Any) -> Tensor:
        kernels, ages, channels, taps, widen, bias, narrow = args
        filtered = torch.empty_like(channels)
        kernels.call("filter", channels.detach().numpy(), taps.detach().numpy(), ages, *channels.shape, len(taps), filtered.numpy())
        wide = torch.addmm(bias, filtered, widen.t()).relu_()
        ctx.kept = kernels, ages, channels.detach(), taps.detach(), widen, narrow, filtered, wide
        return torch.addmm(channels, wide, narrow.t())

    @staticmethod
    def backward(ctx: Any, *gradients: Tensor) -> tuple[Tensor | None, ...]:
        kernels, ages, channels, taps, widen, narrow, filtered, wide = ctx.kept
        of_wide, of_bias, of_taps = gradients[0] @ narrow, torch.zeros(len(widen)), torch.zeros_like(taps)
        kernels.call("rectify_back", wide.numpy(), *wide.shape, of_wide.numpy(), of_bias.numpy())
        of_filtered, of_channels = of_wide @ widen, gradients[0].clone()
        kernels.call("filter_back", channels.numpy(), taps.numpy(), ages, *channels.shape, len(taps), of_filtered.numpy(),
                     of_channels.numpy(), of_taps.numpy())
        return None, None, of_channels, of_taps, of_wide.t() @ filtered, of_bias, gradients[0].t() @ wide


class Network(nn.Module):
    def __init__(self, shape: Shape) -> None:
        super().__init__()

        def each_block(spread: float, *size: int) -> nn.ParameterList:
            return nn.ParameterList([Parameter(spread * torch.randn(size)) for _ in range(shape.depth)])

        self.shape = shape
        self.first, self.last = nn.Linear(shape.inputs, shape.channels), nn.Linear(shape.channels, shape.outputs)
        self.taps = each_block(0.5 * shape.taps**-0.5 / TAP_GAIN, shape.taps, shape.channels)
        for taps in self.taps:
            taps.data[0] += 0.5 / TAP_GAIN
        self.widen, self.biases = each_block(shape.channels**-0.5, shape.units, shape.channels), each_block(0, shape.units)
        self.narrow = each_block(0.3 * shape.units**-0.5, shape.channels, shape.units)
        # Only training has this one. It names what the aligner saw at each step, which makes the first updates count for more.
        self.aside = nn.Linear(shape.channels, KINDS)
        # And this one, which tells the talker's own sound from the layer that taught commands hear.
        self.voice = nn.Linear(shape.channels, VOICE_VALUES)

    def forward(self, kernels: Kernels, inputs: Tensor, ages: Samples) -> list[Tensor]:
        """The channels after no block and after each, for scenes end to end. `ages` counts the steps of each."""
        channels: list[Tensor] = [self.first(inputs)]
        for taps, *layers in zip(self.taps, self.widen, self.biases, self.narrow):
            channels.append(Block.apply(kernels, ages, channels[-1], TAP_GAIN * taps, *layers))
        return channels


def tables(network: Network, one: int, tap_bits: int) -> str:
    if not all(parameter.isfinite().all() for parameter in network.parameters()):
        sys.exit("training has diverged, and no weights were written; try a lower --rate")
    layers: list[tuple[Tensor, Tensor]] = [(HIDDEN_GAIN * network.first.weight, HIDDEN_GAIN * network.first.bias)]
    for widen, bias, narrow in zip(network.widen, network.biases, network.narrow):
        layers += [(widen, HIDDEN_GAIN * bias), (narrow, torch.zeros(len(narrow)))]
    layers.append((network.last.weight / HIDDEN_GAIN, network.last.bias))
    rows = [rounded(matrix.detach().numpy() * SCALE_ONE) for matrix, _ in layers]

    def shorts(name: str, values: list[Tensor], scale: int) -> str:
        return table(name, "Int16Array", (torch.cat(values).detach() * scale).round().clamp(-LARGEST_SHORT, LARGEST_SHORT).numpy())

    weights = [steps.reshape(-1, BLOCK, steps.shape[1]).transpose(0, 2, 1).ravel() for steps, _ in rows]
    return "\n".join([
        table("PHONES_SHAPE", "Int16Array", np.array(astuple(network.shape))),
        table("PHONES_WEIGHTS", "Int8Array", np.concatenate(weights)),
        table("PHONES_SCALES", "Int16Array", np.concatenate([scales for _, scales in rows])),
        shorts("PHONES_BIASES", [bias for _, bias in layers], one),
        shorts("PHONES_TAPS", [taps.flip(0).t().flatten() for taps in network.taps], TAP_GAIN << tap_bits),
    ]) + "\n"
