"""Made-up sounds at the pitch of a man's voice and with its weight in the bass, of which few are recorded."""
from typing import Callable

import numpy as np
from scipy.signal import butter, sosfilt

from signals import RATE, Rng, Samples, add_at, between, chance, gain, log_uniform, noise, wander
from synthesis import harmonics, knocks, repeated, resonate, rustle, tilted


def unit(samples: Samples) -> Samples:
    scaled: Samples = samples / samples.std()
    return scaled


def arch(rng: Rng, count: int) -> Samples:
    shape: Samples = np.sin(np.pi * (np.arange(count) / count) ** rng.uniform(0.4, 1.5)) ** rng.uniform(0.3, 1.5)
    return shape


def revs(rng: Rng, length: int) -> Samples:
    """A saw or a small engine whose throttle is opened and let go. Pitch, level and roar rise together."""
    changes = np.cumsum([log_uniform(rng, 0.12, 1.5) * RATE for _ in range(50)])
    opened = np.where((np.arange(51) + between(rng, 0, 1)) % 2, rng.uniform(0.7, 1, 51), rng.uniform(0, 0.6, 51))
    lag = 1 / (log_uniform(rng, 0.04, 0.4) * RATE)
    targets = opened[np.searchsorted(changes, np.arange(length))]
    throttle = targets[0] + lag * tilted(targets - targets[0], 1 - lag)
    octaves = rng.uniform(0.3, 1.8) * (throttle - 1) + wander(rng, length, 60) * log_uniform(rng, 0.002, 0.02)
    firing = unit(harmonics(rng, log_uniform(rng, 100, 280) * 2**octaves, 70))
    roar = unit(tilted(noise(rng, length), rng.uniform(0, 0.85))) * (1 + rng.uniform(0, 0.5) * firing)
    samples: Samples = resonate(rng, firing + roar * gain(rng.uniform(-22, 2)), 200) * gain(rng.uniform(4, 24) * (throttle - 1))
    return samples


def strokes(rng: Rng, length: int) -> Samples:
    """A wiper, a pump or a washing machine: the same few groans, swishes and thumps in each turn."""
    def dull(samples: Samples) -> Samples:
        filtered: Samples = sosfilt(butter(2, log_uniform(rng, 120, 900), fs=RATE, output="sos"), samples)
        return filtered

    def groan(count: int) -> Samples:
        octaves = rng.uniform(-0.4, 0.4) * arch(rng, count) + wander(rng, count, 80) * log_uniform(rng, 0.005, 0.08)
        return dull(unit(harmonics(rng, log_uniform(rng, 45, 260) * 2**octaves, 30)) + noise(rng, count) * gain(rng.uniform(-10, 12)))

    period = int(log_uniform(rng, 0.6, 2) * RATE)
    turn, samples = np.zeros(2 * period), np.zeros(length)
    for _ in range(between(rng, 1, 3)):
        count = int(rng.uniform(0.12, 0.55) * RATE)
        add_at(turn, unit(groan(count)) * arch(rng, count) * gain(rng.uniform(-8, 0)), between(rng, 0, period))
        add_at(turn, unit(rustle(rng, count)) * arch(rng, count) * gain(rng.uniform(-28, -4)), between(rng, 0, period))
        thump = knocks(rng, RATE // 6)
        add_at(turn, unit(dull(thump) if chance(rng, 0.6) else thump) * gain(rng.uniform(-20, 3)), between(rng, 0, period))
    for at in range(-between(rng, 0, period), length, period):
        add_at(samples, turn * rng.uniform(0.8, 1), at)
    samples += unit(dull(noise(rng, length))) * gain(rng.uniform(-30, -6))
    return samples


def bellows(rng: Rng, length: int) -> Samples:
    """Roars, growls and lowing: one long, hoarse arch of pitch through a throat that does not move."""
    hz, hoarseness = log_uniform(rng, 80, 330), log_uniform(rng, 0.02, 0.15)

    def bellow() -> Samples:
        count = int(log_uniform(rng, 0.5, 2) * RATE)
        shape = arch(rng, count)
        voiced = unit(harmonics(rng, hz * 2 ** (rng.uniform(0.1, 0.9) * (shape - 1) + hoarseness * wander(rng, count, 150)), 40))
        samples: Samples = (voiced + tilted(noise(rng, count), 0.8) * gain(rng.uniform(-30, -8))) * shape
        return samples

    return resonate(rng, resonate(rng, repeated(rng, length, bellow), 250), 600)


DECOYS: dict[Callable[[Rng, int], Samples], float] = {revs: 45, strokes: 35, bellows: 20}
