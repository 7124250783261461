"""The networks that device/core/nn/network.ts runs, in PyTorch."""
from dataclasses import dataclass

import torch
from torch import Tensor

import layers

LINEAR, RECTIFIED, RECURRENT = 0, 1, 2
LARGEST_VALUE = 31

State = list[Tensor]


@dataclass
class Layer:
    kind: int
    # How many of the values before its own it reads: those of the last layer, or of the last few.
    reads: int
    units: int

    def matrix_shape(self) -> tuple[int, int]:
        fed_back = self.units if self.kind == RECURRENT else 0
        return self.units + fed_back, self.reads + fed_back


def auto_shape(feature_count: int, widths: tuple[int, int, int] = (48, 48, 32)) -> list[Layer]:
    """The usual widths are as large as the board's budget allows."""
    first, second, third = widths
    return [Layer(RECTIFIED, feature_count, first), Layer(RECURRENT, first, second), Layer(RECURRENT, second, third),
            Layer(LINEAR, second + third, 8)]


class Network(torch.nn.Module):
    def __init__(self, shape: list[Layer]) -> None:
        super().__init__()
        self.shape = shape
        sizes = [layer.matrix_shape() for layer in shape]
        self.weights = torch.nn.ParameterList([torch.randn(size) * (0.6 / size[1] ** 0.5) for size in sizes])
        self.biases = torch.nn.ParameterList([torch.zeros(rows) for rows, _ in sizes])
        for layer, bias in zip(shape, self.biases):
            if layer.kind == RECURRENT:
                # Starts the update gates at a spread of memories, from one step to about half a second.
                bias.data[: layer.units] = torch.linspace(-1, 3, layer.units)

    def start(self, lanes: int) -> State:
        return [torch.zeros(lanes, layer.units) for layer in self.shape if layer.kind == RECURRENT]

    def forward(self, features: Tensor, state: State) -> tuple[Tensor, State]:
        """Logits [step, lane, logit] of features [step, lane, feature] that are padded to whole blocks, and the state after them."""
        values = [features]
        after: State = []
        for index, (layer, weights, bias) in enumerate(zip(self.shape, self.weights, self.biases)):
            if index == 0:
                inputs, weights = features, torch.nn.functional.pad(weights, (0, features.shape[2] - layer.reads))
            else:
                inputs = values[-1] if layer.reads == values[-1].shape[2] else torch.cat(last_values(values, layer.reads), 2)
            if layer.kind == RECURRENT:
                values.append(layers.recurrent(inputs, weights, bias, state[len(after)]))
                after.append(values[-1][-1].detach())
            else:
                outputs = layers.linear(inputs, weights, bias)
                values.append(torch.nn.functional.hardtanh(outputs, 0, LARGEST_VALUE) if layer.kind == RECTIFIED else outputs)
        return values[-1], after


def last_values(values: list[Tensor], count: int) -> list[Tensor]:
    return [*last_values(values[:-1], count - values[-1].shape[2]), values[-1]] if count > 0 else []
