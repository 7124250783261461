"""Writes a network as the tables that device/core/nn/network.ts reads, and reads one back."""
import re
import sys
from dataclasses import astuple
from pathlib import Path

import numpy as np
import torch

from layers import BLOCK
from model import Layer, Network
from signals import Samples

SCALE_ONE = 65536
LARGEST_SHORT = 32767


def table(name: str, kind: str, values: Samples) -> str:
    lines = [",".join(str(int(value)) for value in values[i: i + 32]) + "," for i in range(0, len(values), 32)]
    return "\n".join([f"export const {name} = new {kind}([", *lines, "]);"])


def rounded(matrix: Samples) -> tuple[Samples, Samples]:
    """Each row in 8 bits, and its scale. Rounding down may let a finer scale fit, so it goes on until reading back would change nothing."""
    scales = np.clip(np.ceil(np.abs(matrix).max(axis=1) / 127), 1, LARGEST_SHORT)
    steps = np.clip(np.round(matrix / scales[:, None]), -127, 127)
    kept = steps * scales[:, None]
    return (steps, scales) if np.array_equal(kept, matrix) else rounded(kept)


def tables_of(network: Network, one: int) -> tuple[Samples, Samples, Samples, Samples]:
    """The shape, weights, scales and biases."""
    if not all(parameter.isfinite().all() for parameter in network.parameters()):
        sys.exit("training has diverged, and no weights were written; try a lower --rate")
    weights, scales = [], []
    for parameter in network.weights:
        steps, row_scales = rounded(parameter.detach().numpy() * SCALE_ONE)
        scales.append(row_scales)
        weights.append(steps.reshape(-1, BLOCK, steps.shape[1]).transpose(0, 2, 1).ravel())
    biases = np.clip(np.round(torch.cat(list(network.biases)).detach().numpy() * one), -LARGEST_SHORT, LARGEST_SHORT)
    shape = [network.shape[0].reads, len(network.shape), *(size for layer in network.shape for size in astuple(layer))]
    short = np.int16
    return np.array(shape, short), np.concatenate(weights).astype(np.int8), np.concatenate(scales).astype(short), biases.astype(short)


def write(network: Network, one: int, prefix: str, features: str, path: Path, **others: Samples) -> None:
    """`others` are further tables of 16 bits."""
    named = {**dict(zip(("SHAPE", "WEIGHTS", "SCALES", "BIASES"), tables_of(network, one))), **others}
    parts = [f"// features: {features}"]
    parts += [table(prefix + name, "Int8Array" if name == "WEIGHTS" else "Int16Array", values) for name, values in named.items()]
    partial = path.with_name(path.name + ".partial")
    partial.write_text("\n".join(parts) + "\n")
    partial.replace(path)


def read(one: int, prefix: str, features: str, path: Path) -> Network:
    text = path.read_text(errors="replace")
    found = re.findall(rf"const {prefix}(\w+) = new \w+\(\[([^\]]*)\]", text)
    try:
        tables = {name: np.array(values.replace(",", " ").split(), int) for name, values in found}
        network = Network([Layer(*map(int, sizes)) for sizes in tables["SHAPE"][2:].reshape(-1, 3)])
        weight_at = row_at = 0
        for layer, matrix, bias in zip(network.shape, network.weights, network.biases):
            rows, columns = layer.matrix_shape()
            steps = tables["WEIGHTS"][weight_at:][: rows * columns].reshape(-1, columns, BLOCK).transpose(0, 2, 1).reshape(rows, columns)
            matrix.data.copy_(torch.from_numpy(steps * tables["SCALES"][row_at:][:rows, None] / SCALE_ONE))
            bias.data.copy_(torch.from_numpy(tables["BIASES"][row_at:][:rows] / one))
            weight_at, row_at = weight_at + rows * columns, row_at + rows
    except (KeyError, IndexError, ValueError, RuntimeError):
        sys.exit(f"{path} does not hold weights for this network, as `npm run train` writes them")
    if f"// features: {features}" not in text.splitlines():
        sys.exit(f"{path} was trained on other features than the core computes now; train without --from")
    return network
