"""Writes a network as weights.ts, and reads one back."""
import re
import sys
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from model import DENSE, FIRST, SECOND, Network
from signals import Samples

BLOCK = 8


def table(name: str, kind: str, values: Samples, per_line: int) -> str:
    texts = [str(value) if kind == "Int8Array" else f"{value:.6e}" for value in values]
    lines = [",".join(texts[i: i + per_line]) + "," for i in range(0, len(texts), per_line)]
    return "\n".join([f"export const {name} = new {kind}([", *lines, "]);"])


def linears(network: Network) -> dict[str, tuple[Tensor, Tensor]]:
    parts: dict[str, tuple[Tensor, Tensor]] = {"DENSE": (network.dense.weight, network.dense.bias)}
    for name, gru in (("FIRST", network.first), ("SECOND", network.second)):
        for side, ending in (("INPUT", "ih_l0"), ("STATE", "hh_l0")):
            parts[f"{name}_{side}"] = (gru.get_parameter(f"weight_{ending}"), gru.get_parameter(f"bias_{ending}"))
    return {**parts, "HEAD": (network.head.weight, network.head.bias)}


def write(network: Network, one: int, provenance: dict[str, str], path: Path) -> None:
    """Each row of weights is rounded to 8 bits on its own scale."""
    parts = ["// Written by `npm run train`. docs/training.md says what these weights were trained on, and what the hashes cover."]
    parts += [f"// {name}: {digest}" for name, digest in provenance.items()]
    parts += [f"export const {name} = {size};" for name, size in (("DENSE", DENSE), ("FIRST", FIRST), ("SECOND", SECOND))]
    for name, (matrix, biases) in linears(network).items():
        padding = -len(biases) % BLOCK
        weights = np.pad(matrix.detach().numpy(), ((0, padding), (0, 0)))
        scales = np.maximum(np.abs(weights).max(axis=1), 1e-9) / 127
        blocks = np.round(weights / scales[:, None]).astype(int).reshape(-1, BLOCK, weights.shape[1]).transpose(0, 2, 1)
        parts += [
            table(f"{name}_WEIGHTS", "Int8Array", blocks.ravel(), 32),
            table(f"{name}_SCALES", "Float32Array", scales / one, 8),
            table(f"{name}_BIASES", "Float32Array", np.pad(biases.detach().numpy(), (0, padding)), 8),
        ]
    partial = path.with_name(path.name + ".partial")
    partial.write_text("\n".join(parts) + "\n")
    partial.replace(path)


def read(network: Network, one: int, path: Path) -> None:
    found = re.findall(r"const (\w+) = new \w+\(\[([^\]]*)\]", path.read_text(errors="replace"))
    try:
        tables = {name: np.array(text.replace(",", " ").split(), float) for name, text in found}
        for name, (matrix, biases) in linears(network).items():
            rows, columns = matrix.shape
            weights = tables[f"{name}_WEIGHTS"].reshape(-1, columns, BLOCK).transpose(0, 2, 1).reshape(-1, columns)
            matrix.data.copy_(torch.from_numpy((weights * tables[f"{name}_SCALES"][:, None] * one)[:rows]))
            biases.data.copy_(torch.from_numpy(tables[f"{name}_BIASES"][:rows]))
    except (KeyError, ValueError, RuntimeError):
        sys.exit(f"{path} does not hold weights of this network's shape, as `npm run train` writes them")
