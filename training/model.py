"""The network of device/core/auto/network.ts in PyTorch."""
import torch
from torch import Tensor

import recurrence

DENSE, FIRST, SECOND = 64, 64, 32
LOGITS = 3
MAX_ACTIVATION = 31

State = list[Tensor]


class Network(torch.nn.Module):
    mask: Tensor

    def __init__(self, feature_count: int) -> None:
        super().__init__()
        self.dense = torch.nn.Linear(feature_count, DENSE)
        self.first = torch.nn.GRU(DENSE, FIRST)
        self.second = torch.nn.GRU(FIRST, SECOND)
        self.head = torch.nn.Linear(SECOND, LOGITS)
        # Which inputs it hears: all, but for an ablation.
        self.register_buffer("mask", torch.ones(feature_count))
        with torch.no_grad():
            # Starts the update gates at a spread of memories, from one step to about half a second.
            for gru in (self.first, self.second):
                gru.get_parameter("bias_hh_l0")[gru.hidden_size: 2 * gru.hidden_size] = torch.linspace(-1, 3, gru.hidden_size)

    def start(self, lanes: int) -> State:
        return [torch.zeros(lanes, FIRST), torch.zeros(lanes, SECOND)]

    def forward(self, features: Tensor, state: State) -> tuple[Tensor, State]:
        """Logits [step, lane, logit] of features [step, lane, feature], and the state after them."""
        dense = torch.nn.functional.linear(features, self.dense.weight * self.mask, self.dense.bias)
        first = recurrence.run(self.first, torch.nn.functional.hardtanh(dense, 0, MAX_ACTIVATION), state[0])
        second = recurrence.run(self.second, first, state[1])
        return self.head(second), [first[-1].detach(), second[-1].detach()]
