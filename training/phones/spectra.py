"""Sounds as levels in fine bands, from which mix.c makes the core's bands at any warp and tempo."""
from dataclasses import dataclass
from pathlib import Path
from typing import Iterable

import numpy as np
from scipy import fft

from signals import HOP, Samples

WINDOW = np.sin(np.pi * (np.arange(4 * HOP) + 0.5) / (4 * HOP)).astype(np.float32)
# In the core's bins of 25 Hz.
FINE_EDGES = np.r_[0:40, 40:80:2, 80:160:4, 160:321:10].astype(np.int32)
FINE_BANDS = len(FINE_EDGES) - 1
# A level is a byte of half decibels. This one is the power of a clip's loud frames, in all bands from 200 Hz to 4 kHz.
LOUD_LEVEL = 220
VOICE_BANDS = slice(8, 80)


def fine_powers(samples: Samples) -> Samples:
    """By [frame, band], under the core's window. Frame n is centred on the nth 10 ms."""
    padded = np.pad(samples.astype(np.float32), (3 * HOP // 2, 5 * HOP // 2))
    bins = fft.rfft(np.lib.stride_tricks.sliding_window_view(padded, len(WINDOW))[::HOP] * WINDOW)[:, :-1]
    powers: Samples = np.add.reduceat(bins.real**2 + bins.imag**2, FINE_EDGES[:-1], axis=1)
    return powers


def fine_levels(samples: Samples) -> Samples:
    powers = fine_powers(samples) + 1e-20
    voice = powers[:, VOICE_BANDS].sum(axis=1)
    loud = voice[voice >= 0.01 * np.quantile(voice, 0.97)].mean()
    levels: Samples = np.clip(20 * np.log10(powers / loud) + (LOUD_LEVEL + 0.5), 0, 255).astype(np.uint8)
    return levels


@dataclass
class Clips:
    """Clips end to end. Each has a text, which for noise is empty."""
    levels: Samples
    starts: Samples
    texts: list[str]

    @staticmethod
    def of(clips: Iterable[tuple[Samples, str]]) -> "Clips":
        parts = [(fine_levels(samples), text) for samples, text in clips]
        levels = np.concatenate([np.empty((0, FINE_BANDS), np.uint8), *(levels for levels, _ in parts)])
        return Clips(levels, np.cumsum([0, *(len(levels) for levels, _ in parts)]), [text for _, text in parts])

    @staticmethod
    def joined(parts: list["Clips"]) -> "Clips":
        starts = np.cumsum(np.concatenate([[0], *(np.diff(part.starts) for part in parts)]))
        return Clips(np.concatenate([part.levels for part in parts]), starts, [text for part in parts for text in part.texts])

    @staticmethod
    def load(path: Path) -> "Clips":
        with np.load(path) as saved:
            return Clips(saved["levels"], saved["starts"], saved["texts"].tolist())

    def save(self, path: Path) -> None:
        partial = path.with_suffix(".partial.npz")
        np.savez(partial, levels=self.levels, starts=self.starts, texts=self.texts)
        partial.replace(path)
