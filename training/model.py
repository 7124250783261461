"""The network of device/core/auto/network.ts in PyTorch, and its export as weights.ts."""
import numpy as np
import torch

import recurrence

DENSE, FIRST, SECOND = 64, 64, 32
LOGITS = 3
BLOCK = 8
MAX_ACTIVATION = 31


class Network(torch.nn.Module):
    def __init__(self, feature_count):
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
                gru.bias_hh_l0[gru.hidden_size: 2 * gru.hidden_size] = torch.linspace(-1, 3, gru.hidden_size)

    def start(self, batch):
        return torch.zeros(batch, FIRST), torch.zeros(batch, SECOND)

    def forward(self, features, state):
        """Logits [step, scene, logit] of features [step, scene, feature], and the state after them."""
        dense = torch.nn.functional.linear(features, self.dense.weight * self.mask, self.dense.bias)
        first = recurrence.run(self.first, torch.nn.functional.hardtanh(dense, 0, MAX_ACTIVATION), state[0])
        second = recurrence.run(self.second, first, state[1])
        return self.head(second), (first[-1].detach(), second[-1].detach())


def table(name, kind, values, per_line):
    texts = [str(value) if kind == "Int8Array" else f"{value:.6e}" for value in values]
    lines = [",".join(texts[i: i + per_line]) + "," for i in range(0, len(texts), per_line)]
    return "\n".join([f"export const {name} = new {kind}([", *lines, "]);"])


def linear_tables(name, weights, biases, one):
    padding = -len(biases) % BLOCK
    weights = np.pad(weights.detach().numpy(), ((0, padding), (0, 0)))
    scales = np.maximum(np.abs(weights).max(axis=1), 1e-9) / 127
    steps = np.round(weights / scales[:, None]).astype(int)
    blocks = steps.reshape(-1, BLOCK, weights.shape[1]).transpose(0, 2, 1)
    return [
        table(f"{name}_WEIGHTS", "Int8Array", blocks.ravel(), 32),
        table(f"{name}_SCALES", "Float32Array", scales / one, 8),
        table(f"{name}_BIASES", "Float32Array", np.pad(biases.detach().numpy(), (0, padding)), 8),
    ]


def export(network, one):
    """The text of weights.ts. Each row of weights is rounded to 8 bits on its own scale."""
    parts = ["// Written by `npm run train`. docs/training.md says what these weights were trained on."]
    parts += [f"export const {name} = {size};" for name, size in (("DENSE", DENSE), ("FIRST", FIRST), ("SECOND", SECOND))]
    parts += linear_tables("DENSE", network.dense.weight, network.dense.bias, one)
    for name, gru in (("FIRST", network.first), ("SECOND", network.second)):
        parts += linear_tables(f"{name}_INPUT", gru.weight_ih_l0, gru.bias_ih_l0, one)
        parts += linear_tables(f"{name}_STATE", gru.weight_hh_l0, gru.bias_hh_l0, one)
    parts += linear_tables("HEAD", network.head.weight, network.head.bias, one)
    return "\n".join(parts) + "\n"
