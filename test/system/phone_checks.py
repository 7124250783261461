"""Holds the phone recipe's own arithmetic to torch's and to the core's. Prints the largest differences as JSON.

phone_checks.py KERNELS BAND_EDGES RECORDING
"""
import json
import sys
from pathlib import Path

import numpy as np
import soundfile
import torch
from torch.nn import functional

sys.path.insert(0, "training")
from phones.kernels import Kernels  # noqa: E402
from phones.model import TAP_GAIN, Network, Shape, tables  # noqa: E402
from phones.scenes import voice_values  # noqa: E402
from phones.spectra import fine_levels  # noqa: E402

kernels = Kernels(Path(sys.argv[1]), json.loads(sys.argv[2]), 91)
torch.manual_seed(1)


def ctc(logits, labels):
    gradient = np.zeros(logits.shape, np.float32)
    loss = kernels.call("ctc", logits.detach().softmax(1).numpy(), len(logits), np.array(labels, np.int32), len(labels), gradient)
    return loss, gradient


logits, said = torch.randn(20, 40, requires_grad=True), [5, 5, 9, 1, 9]
wanted = functional.ctc_loss(logits.log_softmax(1), torch.tensor(said), (20,), (5,), reduction="sum")
wanted.backward()
loss, gradient = ctc(logits, [(phone, 0, 19) for phone in said])
found = {"ctc": max(abs(loss - wanted.item()), float(np.abs(gradient - logits.grad.numpy()).max()))}

# With one step for each label, there is one path.
path = torch.zeros(20, dtype=torch.long)
path[[2, 4, 5, 11, 19]] = torch.tensor(said)
loss, _ = ctc(logits, [(path[step], step, step) for step in path.nonzero()[:, 0]])
found["held"] = abs(loss - functional.cross_entropy(logits, path, reduction="sum").item())
found["impossible"] = float(np.abs(ctc(logits, [(5, 3, 3), (5, 4, 4)])[1]).max())

network, inputs = Network(Shape(5, 8, 16, 3, 2, 8)), (16 * torch.randn(12, 5)).round() / 16


def plain(steps):
    hidden = network.first(steps)
    for taps, widen, bias, narrow in zip(network.taps, network.widen, network.biases, network.narrow):
        filtered = functional.conv1d(functional.pad(hidden.t(), (2, 0)), TAP_GAIN * taps.flip(0).t()[:, None], groups=8).t()
        hidden = hidden + (filtered @ widen.t() + bias).relu() @ narrow.t()
    return hidden


learnt = [network.first.weight, *network.taps, *network.widen, *network.biases, *network.narrow]
results = network(kernels, inputs, np.r_[0:7, 0:5].astype(np.int32))[-1], torch.cat([plain(inputs[:7]), plain(inputs[7:])])
gradients = [torch.autograd.grad(hidden.square().sum(), learnt) for hidden in results]
found["gradients"] = max((ours - theirs).abs().max().item() for ours, theirs in zip(*gradients))
found.update(tables=tables(network, 256, 10), inputs=inputs.tolist(), outputs=network.last(plain(inputs)).flatten().tolist())

# A flat sound with a power of 100 in each band, through a microphone that is only loud: 15 even pairs, and their sum.
voice = voice_values(np.full((2, 32), 100, np.float32), np.full(32, 1e6, np.float32))
found["voice"] = float(np.abs(voice - np.log10([16 / 15] * 15 + [3000])).max())

# The core's first window is centred 15 ms after the first fine one.
samples = soundfile.read(sys.argv[3], dtype="int16")[0]
core, levels = kernels.probe(samples), fine_levels(samples[80:])
powers = kernels.render(levels, 1 + 2 * np.arange(2 * len(core)))
energy = (samples.astype(float) ** 2).sum() * 320
found["inputs_db"] = 0.75 * float(np.abs(kernels.listen(powers * (energy / powers.sum())).astype(int) - core).mean())
print(json.dumps(found))
