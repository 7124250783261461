"""Backgrounds and passing sounds that are not speech: recorded, and made up where recordings are few."""
import numpy as np
from scipy.signal import lfilter

from signals import SCENE_SAMPLES, add_at, change_speed, fade, frame_powers, gain, log_uniform, noise, pick
from sources import RATE, Chooser
from voices import talker


class Noises:
    """The sources by kind, which their names tell."""

    def __init__(self, sources):
        def named(word):
            return [source for source in sources if word in source.name.lower()]

        self.music = Chooser(named("music")) or Chooser(sources)
        self.crowds = Chooser(named("crowd")) or Chooser(sources)
        special = {source.name for source in named("music") + named("crowd")}
        others = [source for source in sources if source.name not in special]
        self.others = Chooser(others) or Chooser(sources)


def wander(rng, length, hz):
    """A random curve of about unit spread that changes `hz` times a second."""
    knots = rng.standard_normal(int(length / RATE * hz) + 3)
    coarse = np.interp(np.arange(length // 16 + 1) * (16 * hz / RATE), np.arange(len(knots)), knots)
    return np.repeat(coarse.astype(np.float32), 16)[:length]


def excerpt(rng, clip, length, spread=1.35):
    speed = 1 if rng.random() < 0.3 else log_uniform(rng, 1 / spread, spread)
    wanted = int(length * speed)
    start = rng.integers(max(len(clip) - wanted, 0) + 1)
    return change_speed(clip[start: start + wanted].astype(np.float32), speed)[:length]


def recorded(rng, chooser, spread=1.35):
    clip = chooser.clip(rng)
    # Short clips make poor backgrounds, so draw again a few times.
    for _ in range(3):
        clip = clip if len(clip) > 4 * RATE else chooser.clip(rng)
    samples = fade(excerpt(rng, clip, SCENE_SAMPLES, spread), 32)
    if rng.random() < 0.15:
        samples = samples[::-1]
    return np.resize(np.concatenate([samples, samples[::-1]]), SCENE_SAMPLES)


def harmonics(rng, hz, count):
    """A pitched sound that follows the curve `hz`, with a random timbre."""
    orders = np.arange(1, max(min(count, int(7600 / hz.max())), 1) + 1)
    levels = gain(rng.normal(0, 5, len(orders))) / orders ** rng.uniform(0, 2)
    if rng.random() < 0.25:
        levels[1::2] *= 0.03
    period = np.sin(2 * np.pi * (np.outer(np.arange(2048) / 2048, orders) + rng.random(len(orders)))) @ levels
    return period.astype(np.float32)[(np.cumsum(hz * (2048 / RATE))).astype(np.int64) & 2047]


def steady(rng):
    """Hiss, fans, wind and engines."""
    samples = lfilter([1], [1, -pick(rng, {0: 1, 0.6: 1, 0.9: 2, 0.98: 2, 0.996: 2})], noise(rng, SCENE_SAMPLES))
    if rng.random() < 0.4:
        samples = lfilter([1], [1, -rng.uniform(0.5, 0.95)], samples)
    samples = (samples / samples.std()).astype(np.float32)
    if rng.random() < 0.3:
        hz = log_uniform(rng, 25, 220) * 2 ** (wander(rng, SCENE_SAMPLES, rng.uniform(0.2, 2)) * log_uniform(rng, 0.002, 0.3))
        engine = harmonics(rng, hz, 50)
        samples += engine * np.float32(gain(rng.uniform(-20, 10)) / engine.std())
    if rng.random() < 0.5:
        samples *= gain(wander(rng, SCENE_SAMPLES, log_uniform(rng, 0.3, 8)) * rng.uniform(0, 4))
    return samples


def babble(rng, speech):
    """Many distant talkers: a few tracks, each heard at several offsets."""
    total = np.zeros(SCENE_SAMPLES, np.float32)
    for _ in range(3):
        track, _ = talker(rng, speech, "unbroken")
        for _ in range(rng.integers(3, 8)):
            total += np.roll(track, rng.integers(SCENE_SAMPLES))
    return total


def alarm(rng, length):
    """Beeps, rings, sirens and tunes."""
    times = np.arange(length) / RATE
    cycles = times * log_uniform(rng, 0.7, 12)
    hz = np.full(length, log_uniform(rng, 110, 3000))
    shape = pick(rng, {"beep": 3, "siren": 2, "tune": 4})
    if shape == "siren":
        hz = np.clip(hz, 450, 1800) * 2 ** (rng.uniform(0.1, 0.6) * np.sin(np.pi * cycles))
        return harmonics(rng, hz, rng.integers(1, 10))
    if shape == "tune":
        hz = np.minimum(hz, 900) * 2 ** (rng.integers(-7, 8, int(cycles[-1]) + 1)[cycles.astype(int)] / 12)
    samples = harmonics(rng, hz, rng.integers(1, 25))
    if rng.random() < 0.4:
        samples += harmonics(rng, hz * rng.uniform(1.05, 1.6), rng.integers(1, 6))
    return samples * (cycles % 1 < rng.uniform(0.3, 1.1)) * np.exp(-(cycles % 1) * pick(rng, {0: 1, 2: 1, 5: 1}))


def knocks(rng, length):
    """Struck things, from clicks and taps to bells, and puffs of air."""
    ring = log_uniform(rng, 0.004, 0.6)
    times = np.arange(int(min(6 * ring, 2) * RATE)) / RATE
    strike = lfilter([1], [1, -rng.uniform(-0.5, 0.98)], noise(rng, len(times))) * np.exp(-times / log_uniform(rng, 0.002, 0.08))
    for _ in range(rng.integers(0, 7)):
        mode = strike.max() * rng.random() * np.sin(2 * np.pi * log_uniform(rng, 80, 5000) * times)
        strike += mode * np.exp(-times / ring / rng.uniform(0.3, 1))
    samples, at, spacing = np.zeros(length, np.float32), 0, log_uniform(rng, 0.06, 1)
    while at < length:
        add_at(samples, strike * rng.uniform(0.4, 1), at)
        at += int(spacing * RATE * rng.uniform(0.6, 1.4))
    return samples


def resonate(rng, samples, count, low_hz):
    """Colours a sound with a few resonances that do not move, as a body or a box does and a mouth does not."""
    for _ in range(count):
        hz = log_uniform(rng, low_hz, 5000)
        radius = np.exp(-np.pi * hz * rng.uniform(0.03, 0.4) / RATE)
        ringing = lfilter([1, 0, -1], [1, -2 * radius * np.cos(2 * np.pi * hz / RATE), radius**2], samples)
        samples = samples / samples.std() + ringing * (rng.uniform(0.5, 6) / ringing.std())
    return samples


def swells(rng, length):
    """An envelope that comes and goes."""
    return np.clip(wander(rng, length, log_uniform(rng, 0.8, 9)) + rng.uniform(-0.3, 1.2), 0.003, 1.5) ** rng.uniform(1, 2.5)


def motor(rng, length):
    """Saws, drills, wipers and hinges: rough and pitched, and gliding as a voice does."""
    octaves = wander(rng, length, rng.uniform(0.5, 3)) * rng.uniform(0.02, 0.45)
    octaves += wander(rng, length, 120) * log_uniform(rng, 0.001, 0.05)
    samples = harmonics(rng, log_uniform(rng, 35, 900) * 2**octaves, 70)
    samples = samples / samples.std() + noise(rng, length) * gain(rng.uniform(-28, 0))
    return resonate(rng, np.diff(samples, prepend=0) + samples * rng.uniform(0, 0.6), rng.integers(0, 3), 600) * swells(rng, length) ** 0.5


def rustle(rng, length):
    """Scrapes, gusts and rubbing."""
    samples = lfilter([1], [1, -rng.uniform(0, 0.97)], noise(rng, length))
    return resonate(rng, samples, rng.integers(0, 3), 150) * swells(rng, length)


def background(rng, noises, speech):
    """Returns samples, and whether the sound comes from one place."""
    kind = pick(rng, {"recorded": 28, "music": 25, "crowd": 16, "babble": 8, "steady": 23})
    if kind == "steady":
        return steady(rng), rng.random() < 0.3
    if kind == "babble":
        return babble(rng, speech), False
    if kind == "crowd":
        return recorded(rng, noises.crowds, 1.15), False
    return recorded(rng, noises.music if kind == "music" else noises.others), kind == "music" or rng.random() < 0.5


def passing_sounds(rng, noises, count):
    """Several sounds at a power of about 1, and for how many samples they last in all."""
    track, active = np.zeros(SCENE_SAMPLES, np.float32), 1
    for _ in range(count):
        length = int(log_uniform(rng, 0.7, 6) * RATE)
        kind = pick(rng, {"recorded": 66, "music": 8, alarm: 6, knocks: 7, motor: 7, rustle: 6})
        if callable(kind):
            samples = kind(rng, length).astype(np.float32)
        else:
            samples = excerpt(rng, (noises.music if kind == "music" else noises.others).clip(rng), length, 1.7)
            samples = samples[::-1] if rng.random() < 0.08 else samples
        powers = frame_powers(fade(samples, 32))
        loud = powers[powers > powers.max() / 100]
        start = 0 if rng.random() < 0.08 else rng.integers(SCENE_SAMPLES - RATE // 2)
        add_at(track, samples * np.float32(gain(rng.normal(0, 5)) / np.sqrt(loud.mean())), start)
        active += len(loud) * len(samples) // len(powers)
    return track, active
