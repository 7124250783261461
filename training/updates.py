"""The loop that trains any network, and its checkpoints."""
import pickle
from pathlib import Path
from typing import Callable, Generic, Iterator, TypeVar

import numpy as np
import torch
from torch import Tensor

from optimiser import Soap

CHECKPOINTS = 20
WARM_UPDATES = 200

Trained = TypeVar("Trained", bound=torch.nn.Module)


def warmth(update: int, updates: int) -> float:
    """The share of its rate that a run has reached."""
    return min(update / min(WARM_UPDATES, updates / 10), 1)


class Run(Generic[Trained]):
    """All that changes in training, so that a run which resumes from it ends as one that never stopped."""

    def __init__(self, network: Trained, weight_decay: float, seed: int) -> None:
        self.network, self.optimiser = network, Soap(network.parameters(), weight_decay)
        self.rng, self.update = np.random.default_rng(seed), 0

    def stages(self, updates: int, rate: Callable[[int], float], loss: Callable[[], Tensor], gradient_limit: float,
               checkpoint: Path) -> Iterator[int]:
        """Gives the count of updates at each checkpoint, also at one that it goes on from, as what followed that may be lost."""
        if checkpoint.exists():
            vars(self).update(pickle.loads(checkpoint.read_bytes()))
            print(f"resuming after update {self.update}", flush=True)
            yield self.update
        while self.update < updates:
            stage = self.update * CHECKPOINTS // updates
            torch.autograd.backward(loss())
            self.update += 1
            torch.nn.utils.clip_grad.clip_grad_norm_(self.network.parameters(), gradient_limit)
            self.optimiser.step(self.update, rate(self.update))
            if self.update * CHECKPOINTS // updates > stage:
                checkpoint.with_suffix(".partial").write_bytes(pickle.dumps(vars(self)))
                checkpoint.with_suffix(".partial").replace(checkpoint)
                yield self.update
