"""The layers of layers.c as functions that PyTorch can differentiate."""
import ctypes
from pathlib import Path
from typing import Any

import torch
from torch import Tensor

# Every size must be a multiple of this.
BLOCK = 8

_library: ctypes.CDLL


def _call(name: str, sizes: tuple[int, ...], *tensors: Tensor) -> None:
    held = [tensor.contiguous() for tensor in tensors]
    getattr(_library, name)(*sizes, *(ctypes.c_void_p(tensor.data_ptr()) for tensor in held))


def _multiply(a: Tensor, b: Tensor, bias: Tensor) -> Tensor:
    out = torch.empty(*a.shape[:-1], len(bias))
    _call("multiply", (a.numel() // len(b), *b.shape), a, b, bias, out)
    return out


def _correlate(a: Tensor, b: Tensor) -> tuple[Tensor, Tensor]:
    out, sums = torch.zeros(a.shape[-1], b.shape[-1]), torch.zeros(a.shape[-1])
    _call("correlate", (a.numel() // len(out), *out.shape), a, b, out, sums)
    return out, sums


class _Linear(torch.autograd.Function):
    @staticmethod
    def forward(ctx: Any, *args: Any, **kwargs: Any) -> Tensor:
        inputs, weights, bias = args
        ctx.save_for_backward(inputs, weights)
        return _multiply(inputs, weights.t(), bias)

    @staticmethod
    def backward(ctx: Any, *gradients: Any) -> tuple[Tensor | None, ...]:
        (outer,), (inputs, weights) = gradients, ctx.saved_tensors
        to_inputs = _multiply(outer, weights, torch.zeros(weights.shape[1])) if ctx.needs_input_grad[0] else None
        return to_inputs, *_correlate(outer, inputs)


class _Recurrence(torch.autograd.Function):
    @staticmethod
    def forward(ctx: Any, *args: Any, **kwargs: Any) -> Tensor:
        terms, weights, first = args
        states = torch.empty(len(terms) + 1, *first.shape)
        states[0] = first
        # Nothing else reads the terms, so the gates take their place.
        _call("forward", (len(terms), *first.shape), weights.t(), states, terms)
        ctx.save_for_backward(weights, states, terms)
        return states[1:]

    @staticmethod
    def backward(ctx: Any, *gradients: Any) -> tuple[Tensor | None, ...]:
        (outer,), (weights, states, gates) = gradients, ctx.saved_tensors
        to_terms = torch.empty_like(gates)
        _call("backward", outer.shape, outer, weights, states, gates, torch.zeros_like(states[0]), to_terms)
        return to_terms, _correlate(to_terms, states[:-1])[0], None


def linear(inputs: Tensor, weights: Tensor, bias: Tensor) -> Tensor:
    outputs: Tensor = _Linear.apply(inputs, weights, bias)
    return outputs


def recurrent(inputs: Tensor, weights: Tensor, bias: Tensor, first: Tensor) -> Tensor:
    """The columns of `weights` are for the inputs and then the state. Its rows are the update gates and then the candidates."""
    reads = inputs.shape[-1]
    states: Tensor = _Recurrence.apply(linear(inputs, weights[:, :reads], bias), weights[:, reads:], first)
    return states


def _plain_recurrent(inputs: Tensor, weights: Tensor, bias: Tensor, first: Tensor) -> Tensor:
    states = [first]
    for step in inputs:
        gates, candidates = (torch.cat([step, states[-1]], 1) @ weights.t() + bias).chunk(2, 1)
        states.append(torch.lerp(candidates.tanh(), states[-1], gates.sigmoid()))
    return torch.stack(states[1:])


def load(path: Path) -> None:
    """Loads the compiled layers, and checks their values and gradients against plain PyTorch."""
    global _library
    _library = ctypes.CDLL(str(path))
    arguments = [(0.2 * torch.randn(shape)).requires_grad_() for shape in ((19, 16, 24), (112, 80), (112,))]
    first = torch.randn(16, 56)
    ours, theirs = (
        (outputs, *torch.autograd.grad(outputs.square().sum(), arguments))
        for outputs in (run(arguments[0], arguments[1], arguments[2], first) for run in (recurrent, _plain_recurrent))
    )
    if not all(float((a - b).square().sum()) < 1e-6 * float(b.square().sum()) for a, b in zip(ours, theirs)):
        raise RuntimeError("the compiled layers disagree with PyTorch's")
