"""torch.nn.GRU's function and parameters, with its loop over time in C."""
import ctypes
from pathlib import Path
from typing import Any

import torch
from torch import Tensor

_library: ctypes.CDLL


def _call(name: str, states: Tensor, *tensors: Tensor) -> None:
    times, batch, size = states.shape
    getattr(_library, name)(times - 1, batch, size, *(ctypes.c_void_p(tensor.data_ptr()) for tensor in tensors))


class _Recurrence(torch.autograd.Function):
    @staticmethod
    def forward(context: Any, *tensors: Any, **_: Any) -> Tensor:
        inputs, weights, bias, first = tensors
        times, batch, size = len(inputs), *first.shape
        states, kept = torch.empty(times + 1, batch, size), torch.empty(times, batch, 4 * size)
        states[0] = first
        _call("forward", states, inputs.contiguous(), weights.t().contiguous(), bias, states, kept)
        context.save_for_backward(weights, states, kept)
        return states[1:]

    @staticmethod
    def backward(context: Any, *gradients: Any) -> tuple[Tensor, Tensor, Tensor, None]:
        (outer,) = gradients
        weights, states, kept = context.saved_tensors
        times, batch, size = outer.shape
        to_inputs, to_recurrent = torch.empty(times, batch, 3 * size), torch.empty(times * batch, 3 * size)
        _call("backward", states, outer.contiguous(), weights, states, kept, torch.zeros(batch, size), to_inputs, to_recurrent)
        return to_inputs, to_recurrent.t() @ states[:-1].view(-1, size), to_recurrent.sum(0), None


def run(gru: Any, inputs: Tensor, first: Tensor) -> Tensor:
    """What gru(inputs, first[None])[0] gives."""
    terms = torch.nn.functional.linear(inputs, gru.weight_ih_l0, gru.bias_ih_l0)
    states: Tensor = _Recurrence.apply(terms, gru.weight_hh_l0, gru.bias_hh_l0, first)
    return states


def load(path: Path) -> None:
    """Loads the compiled loop, and checks its values and gradients against PyTorch's own."""
    global _library
    _library = ctypes.CDLL(str(path))
    gru, inputs, first = torch.nn.GRU(5, 32), torch.randn(9, 16, 5), torch.randn(16, 32)
    ours, theirs = (
        (outputs, *torch.autograd.grad(outputs.square().sum(), list(gru.parameters())))
        for outputs in (run(gru, inputs, first), gru(inputs, first[None])[0])
    )
    if not all(torch.allclose(a, b, rtol=1e-3, atol=1e-3) for a, b in zip(ours, theirs)):
        raise RuntimeError("the compiled recurrence disagrees with torch.nn.GRU")
