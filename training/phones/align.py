"""Finds where each word and phone lies, and which pronunciation was said.

A small classifier of frames learns from nothing but the texts, by Viterbi training from a flat start.
"""
import re
import sys
from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor, nn

from phones.kernels import LOUD_POWER, Kernels
from phones.spectra import Clips
from signals import Rng, Samples

SILENCE = 0
# Stands for a word that the dictionary lacks.
UNKNOWN = 40
UNKNOWN_PENALTY = 2.5
# Silence, and the two halves of each phone. An unknown word's states come after these.
KINDS = 2 * UNKNOWN - 1
CONTEXT = np.arange(-3, 4)
PRIOR_SHARE = 0.7
# The share of the clips, shortest first, that each round draws on; how many it draws; and its updates for each.
ROUNDS = [(0.4, 600, 0.2)] * 7 + [(0.7, 1200, 0.3)] * 3 + [(1, 3000, 0.5), (1, 5000, 0.7)]

Dictionary = dict[str, list[list[int]]]


@dataclass
class Alignment:
    """A row for each phone or silence of the clips that could be aligned, in their order."""
    phones: Samples
    # In frames of 10 ms, among those of all the clips.
    starts: Samples
    lengths: Samples
    clips: Samples
    # The word's place in its text, or -1 for silence.
    places: Samples
    # How much less likely its frames are than as any phone at all, in nats.
    misfits: Samples


def words_of(text: str) -> list[str]:
    return re.findall(r"\w+(?:'\w+)*", text.lower().replace("’", "'"))


def graph(text: str, dictionary: Dictionary) -> Samples:
    """Rows of kernels.c's `State`, with the word's place after each."""
    states = [(SILENCE, 0, 0, -1)]
    for place, word in enumerate(words_of(text)):
        for phones in dictionary.get(word, [[UNKNOWN] * (len(word) // 2 + 1)]):
            kinds = [2 * phone - half for phone in phones for half in (1, 0)]
            states += [(kind, -1 if i else place, place + 1 if i == len(kinds) - 1 else -1, place) for i, kind in enumerate(kinds)]
        states.append((SILENCE, place + 1, place + 1, -1))
    return np.array(states, np.int32)


class Aligner:
    def __init__(self, clips: Clips, dictionary: Dictionary, kernels: Kernels) -> None:
        self.clips, self.kernels = clips, kernels
        self.graphs = [graph(text, dictionary) for text in clips.texts]
        self.classifier = nn.Sequential(nn.Linear(30 * len(CONTEXT), 192), nn.ReLU(), nn.Linear(192, 192), nn.ReLU(), nn.Linear(192, KINDS))
        self.optimiser = torch.optim.Adam(self.classifier.parameters())
        self.priors = torch.zeros(KINDS)

    def powers(self, clip: int) -> Samples:
        """A frame for each 20 ms."""
        start, end = self.clips.starts[clip: clip + 2]
        return self.kernels.render(self.clips.levels, np.arange(start, end, 2))[:, 2:] / LOUD_POWER

    def features(self, clip: int) -> Tensor:
        powers = self.powers(clip)
        levels, totals = np.log10(powers + np.float32(2e-7)), powers.sum(axis=1)
        levels -= levels[totals >= 0.003 * totals.max()].mean(axis=0)
        around = np.clip(np.arange(len(levels))[:, None] + CONTEXT, 0, len(levels) - 1)
        return torch.from_numpy(levels[around].reshape(len(levels), -1))

    def spread(self, clip: int) -> Samples:
        """The kind of each frame, if the states shared the loud stretch evenly."""
        totals, kinds = self.powers(clip)[:, 3:].sum(axis=1), self.graphs[clip][:, 0]
        loud, spoken = np.flatnonzero(totals >= 0.01 * totals.max()), kinds[kinds != SILENCE]
        frames = np.full(len(totals), SILENCE)
        frames[loud[0]: loud[-1] + 1] = spoken[np.linspace(0, len(spoken), loud[-1] + 1 - loud[0], endpoint=False).astype(int)]
        return frames

    def path(self, clip: int, features: Tensor) -> tuple[Samples | None, Samples]:
        """The state of each frame, and each kind's score against the best."""
        with torch.no_grad():
            scores = self.classifier(features) - PRIOR_SHARE * self.priors
        gaps = np.full((len(scores), KINDS + 2), -UNKNOWN_PENALTY, np.float32)
        gaps[:, :KINDS] = scores - scores.amax(1, keepdim=True)
        return self.kernels.align(gaps, np.ascontiguousarray(self.graphs[clip][:, :3])), gaps

    def learn(self, chosen: Samples, updates: int, flat: bool) -> None:
        inputs, kinds = [], []
        for clip in chosen:
            features = self.features(clip)
            path = None if flat else self.path(clip, features)[0]
            if flat or path is not None:
                frames = torch.from_numpy(self.spread(clip) if flat else self.graphs[clip][path, 0]).long()
                inputs.append(features[frames < KINDS].half())
                kinds.append(frames[frames < KINDS])
        if not inputs:
            sys.exit("no clip is long enough for its words, at 40 ms a phone")
        heard, truth = torch.cat(inputs), torch.cat(kinds)
        self.priors = (torch.bincount(truth, minlength=KINDS) + 1.0).log()
        for update in range(updates):
            self.optimiser.param_groups[0]["lr"] = 3e-3 * min(1, 2 - 2 * update / updates)
            batch = torch.randint(len(truth), (384,))
            self.optimiser.zero_grad()
            torch.autograd.backward(nn.functional.cross_entropy(self.classifier(heard[batch].float()), truth[batch]))
            self.optimiser.step()

    def rows(self, clip: int) -> Samples:
        """The columns of an `Alignment`."""
        path, gaps = self.path(clip, self.features(clip))
        if path is None:
            return np.empty((6, 0))
        kinds, places = self.graphs[clip][path, 0], self.graphs[clip][path, 3]
        firsts = np.flatnonzero((np.diff(path, prepend=-1) != 0) & ((kinds == SILENCE) | (kinds % 2 == 1)))
        start, end = self.clips.starts[clip: clip + 2]
        starts = start + np.maximum(2 * firsts - 1, 0)
        misfits = -np.add.reduceat(gaps[np.arange(len(path)), kinds], firsts)
        phones = (kinds[firsts] + 1) // 2
        return np.stack([phones, starts, np.diff(starts, append=end), np.full(len(firsts), clip), places[firsts], misfits])


def align(clips: Clips, dictionary: Dictionary, kernels: Kernels, rng: Rng) -> Alignment:
    aligner = Aligner(clips, dictionary, kernels)
    spoken = np.array([clip for clip in np.argsort(np.diff(clips.starts), kind="stable") if len(aligner.graphs[clip]) > 1])
    for index, (share, count, updates) in enumerate(ROUNDS):
        chosen = rng.permutation(spoken[: max(int(share * len(spoken)), count)])[:count]
        aligner.learn(chosen, max(int(updates * len(chosen)), 20), index == 0)
    columns = np.concatenate([aligner.rows(clip) for clip in np.sort(spoken)], axis=1)
    phones, starts, lengths, owners, places = columns[:5].astype(np.int64)
    return Alignment(phones, starts, lengths, owners, places, columns[5].astype(np.float32))
