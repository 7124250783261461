"""SOAP, of Vyas et al., "SOAP: Improving and Stabilizing Shampoo using Adam": Adam in the eigenbasis of the gradients.

The features are strongly correlated, which is what slows Adam and what this undoes.
"""
from dataclasses import dataclass
from typing import Iterable

import torch
from torch import Tensor

MOMENTUM = 0.95
SQUARE_MEMORY = 0.99
BASIS_UPDATES = 20


@dataclass
class Moments:
    mean: Tensor
    # In the eigenbasis.
    square: Tensor
    # Of the rows and of the columns, and their eigenvectors. A bias has neither.
    covariances: list[Tensor]
    bases: list[Tensor]

    def rotate(self, matrix: Tensor) -> Tensor:
        return self.bases[0].t() @ matrix @ self.bases[1] if self.bases else matrix

    def rotate_back(self, matrix: Tensor) -> Tensor:
        return self.bases[0] @ matrix @ self.bases[1].t() if self.bases else matrix

    def follow(self, gradient: Tensor, update: int) -> None:
        for axis, (covariance, rows) in enumerate(zip(self.covariances, (gradient, gradient.t()))):
            covariance.addmm_(rows, rows.t(), beta=SQUARE_MEMORY, alpha=1 - SQUARE_MEMORY)
            if update % BASIS_UPDATES != 1:
                continue
            damped = covariance / (covariance.trace() + 1e-30) + 1e-7 * torch.eye(len(covariance))
            if update == 1:
                self.bases[axis] = torch.linalg.eigh(damped.double())[1].flip(1).float()
                continue
            # One step of power iteration, with the strongest directions first.
            turned = damped @ self.bases[axis]
            order = (self.bases[axis] * turned).sum(0).argsort(descending=True)
            self.square = self.square.index_select(axis, order)
            self.bases[axis] = torch.linalg.qr(turned[:, order])[0]


class Soap:
    def __init__(self, parameters: Iterable[Tensor], weight_decay: float) -> None:
        self.parameters, self.weight_decay = list(parameters), weight_decay
        self.moments = []
        for parameter in self.parameters:
            sides = list(parameter.shape) if parameter.dim() == 2 else []
            covariances, bases = [torch.zeros(side, side) for side in sides], [torch.eye(side) for side in sides]
            self.moments.append(Moments(torch.zeros_like(parameter), torch.zeros_like(parameter), covariances, bases))

    def step(self, update: int, rate: float) -> None:
        """Takes the gradients, and clears them. `update` counts from 1."""
        corrected = rate * (1 - SQUARE_MEMORY**update) ** 0.5 / (1 - MOMENTUM**update)
        for parameter, moments in zip(self.parameters, self.moments):
            gradient, parameter.grad = parameter.grad, None
            assert gradient is not None
            moments.follow(gradient, update)
            moments.mean.lerp_(gradient, 1 - MOMENTUM)
            moments.square.lerp_(moments.rotate(gradient).square(), 1 - SQUARE_MEMORY)
            direction = moments.rotate_back(moments.rotate(moments.mean) / (moments.square.sqrt() + 1e-8))
            parameter.data.mul_(1 - rate * self.weight_decay * bool(moments.bases)).sub_(direction, alpha=corrected)
