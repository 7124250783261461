"""Made-up sounds that are not speech."""
from typing import Callable

import numpy as np
from scipy.signal import lfilter

from signals import RATE, Rng, Samples, add_at, between, chance, gain, log_uniform, noise, pick, wander

HOLLOW_SHARE = 0.25
HISS_POLES = {0.0: 1.5, 0.6: 1.5, 0.9: 2, 0.98: 2, 0.996: 2}
DULLED_SHARE = 0.4
ENGINE_SHARE = 0.3
WAVERING_SHARE = 0.45
ALARMS = {"beep": 3, "siren": 2, "tune": 4}
CHORD_SHARE = 0.4


def harmonics(rng: Rng, hz: Samples, count: int) -> Samples:
    """A pitched sound that follows the curve `hz`, with a random timbre."""
    orders = np.arange(1, max(min(count, int(7600 / hz.max())), 1) + 1)
    levels = gain(rng.normal(0, 5, len(orders))) / orders ** rng.uniform(0, 2)
    if chance(rng, HOLLOW_SHARE):
        levels[1::2] *= 0.03
    period = np.fft.irfft(np.append(0, levels * np.exp(2j * np.pi * rng.random(len(orders)))), 2048) * 1024
    samples: Samples = period.astype(np.float32)[np.cumsum(hz * (2048 / RATE), dtype=float).astype(np.int64) & 2047]
    return samples


def tilted(samples: Samples, pole: float) -> Samples:
    output: Samples = lfilter(np.ones(1, np.float32), np.array([1, -pole], np.float32), samples)
    return output


def steady(rng: Rng, length: int) -> Samples:
    """Hiss, fans and engines."""
    samples = tilted(noise(rng, length), pick(rng, HISS_POLES))
    if chance(rng, DULLED_SHARE):
        samples = tilted(samples, rng.uniform(0.5, 0.95))
    samples /= samples.std()
    if chance(rng, ENGINE_SHARE):
        hz = log_uniform(rng, 25, 220) * 2 ** (wander(rng, length, rng.uniform(0.2, 2)) * log_uniform(rng, 0.002, 0.3))
        engine = harmonics(rng, hz, 50)
        samples += engine * np.float32(gain(rng.uniform(-20, 10)) / engine.std())
    if chance(rng, WAVERING_SHARE):
        samples *= np.exp(wander(rng, length, log_uniform(rng, 0.3, 8)) * rng.uniform(0, 0.45))
    return samples


def alarm(rng: Rng, length: int) -> Samples:
    """Beeps, chimes, sirens and tunes."""
    cycles = np.arange(length) / RATE * log_uniform(rng, 0.7, 12)
    hz = np.full(length, log_uniform(rng, 110, 3000))
    shape = pick(rng, ALARMS)
    if shape == "siren":
        hz = np.clip(hz, 450, 1800) * 2 ** (rng.uniform(0.1, 0.6) * np.sin(np.pi * cycles))
        return harmonics(rng, hz, between(rng, 1, 9))
    if shape == "tune":
        hz = np.minimum(hz, 900) * 2 ** (rng.integers(-7, 8, int(cycles[-1]) + 1)[cycles.astype(int)] / 12)
    samples = harmonics(rng, hz, int(log_uniform(rng, 1, 25)))
    if chance(rng, CHORD_SHARE):
        samples += harmonics(rng, hz * rng.uniform(1.05, 1.6), between(rng, 1, 5))
    samples *= (cycles % 1 < rng.uniform(0.3, 1.1)) * np.exp(-(cycles % 1) * rng.choice([0, 2, 5]))
    return samples


def knocks(rng: Rng, length: int) -> Samples:
    """Struck things, from clicks and taps to bells, and puffs of air."""
    ring = log_uniform(rng, 0.004, 0.6)
    times = np.arange(int(min(6 * ring, 2) * RATE), dtype=np.float32) / RATE
    strike = tilted(noise(rng, len(times)), rng.uniform(-0.5, 0.98)) * np.exp(-np.minimum(times / log_uniform(rng, 0.002, 0.08), 20))
    for _ in range(between(rng, 0, 6)):
        mode = strike.max() * rng.random() * np.sin(2 * np.pi * log_uniform(rng, 80, 5000) * times)
        strike += mode * np.exp(-times / ring / rng.uniform(0.3, 1))
    samples, at, spacing = np.zeros(length, np.float32), 0, log_uniform(rng, 0.06, 1)
    while at < length:
        add_at(samples, strike * rng.uniform(0.4, 1), at)
        at += int(spacing * RATE * rng.uniform(0.6, 1.4))
    return samples


def resonate(rng: Rng, samples: Samples, low_hz: float) -> Samples:
    """Colours a sound with up to two resonances that do not move, as a body or a box does and a mouth does not."""
    for _ in range(between(rng, 0, 2)):
        hz = log_uniform(rng, low_hz, 5000)
        radius = np.exp(-np.pi * hz * rng.uniform(0.03, 0.4) / RATE)
        ringing = lfilter([1, 0, -1], [1, -2 * radius * np.cos(2 * np.pi * hz / RATE), radius**2], samples)
        samples = samples / samples.std() + ringing * (rng.uniform(0.5, 6) / ringing.std())
    return samples


def swells(rng: Rng, length: int, hz: float) -> Samples:
    """An envelope that comes and goes."""
    envelope: Samples = np.clip(wander(rng, length, hz) + rng.uniform(-0.3, 1.2), 0.003, 1.5) ** rng.uniform(1, 2.5)
    return envelope


def motor(rng: Rng, length: int) -> Samples:
    """Saws, drills, wipers and hinges: rough and pitched, and gliding as a voice does."""
    octaves = wander(rng, length, rng.uniform(0.5, 3)) * rng.uniform(0.02, 0.45)
    octaves += wander(rng, length, 120) * log_uniform(rng, 0.001, 0.05)
    samples = harmonics(rng, log_uniform(rng, 35, 900) * 2**octaves, 70)
    samples = samples / samples.std() + noise(rng, length) * gain(rng.uniform(-28, 0))
    samples = resonate(rng, np.diff(samples, prepend=0) + samples * rng.uniform(0, 0.6), 600)
    samples *= np.sqrt(swells(rng, length, log_uniform(rng, 0.8, 9)))
    return samples


def rustle(rng: Rng, length: int) -> Samples:
    """Scrapes, breaths and rubbing."""
    return resonate(rng, tilted(noise(rng, length), rng.uniform(0, 0.97)), 150) * swells(rng, length, log_uniform(rng, 0.8, 9))


def calls(rng: Rng, length: int) -> Samples:
    """Barks, caws and honks: one short, rough arch of pitch through a throat that does not move, over and over."""
    count = int(log_uniform(rng, 0.08, 0.45) * RATE)
    along = np.arange(count) / count
    arch = np.sin(np.pi * along ** rng.uniform(0.3, 0.9))
    hz, rise, roughness = log_uniform(rng, 250, 1000), rng.uniform(0, 0.9), log_uniform(rng, 0.01, 0.15)

    def call() -> Samples:
        voiced = harmonics(rng, hz * 2 ** (rise * (arch - 1) + rng.normal(0, 0.04) + roughness * wander(rng, count, 300)), 20)
        samples: Samples = (voiced / voiced.std() + 5 * roughness * tilted(noise(rng, count), 0.6)) * arch
        return samples

    return resonate(rng, resonate(rng, repeated(rng, length, call), 500), 500)


def howls(rng: Rng, length: int) -> Samples:
    """Howls, whines, crows and squeaks: high, with few harmonics, and gliding at length through a throat that does not move."""
    hz, overtones = log_uniform(rng, 330, 1400), between(rng, 2, 12)

    def howl() -> Samples:
        count = int(log_uniform(rng, 0.2, 1.8) * RATE)
        arch = np.sin(np.pi * (np.arange(count) / count) ** rng.uniform(0.25, 1.2))
        octaves = rng.uniform(0, 0.7) * (arch - 1) + wander(rng, count, log_uniform(rng, 1.5, 14)) * log_uniform(rng, 0.01, 0.2)
        voiced = harmonics(rng, hz * 2 ** (octaves + rng.normal(0, 0.15)), overtones)
        samples: Samples = (voiced / voiced.std() + noise(rng, count) * gain(rng.uniform(-40, -12))) * arch ** rng.uniform(0.2, 1)
        return samples

    return resonate(rng, repeated(rng, length, howl), 500).astype(np.float32)


def repeated(rng: Rng, length: int, burst: Callable[[], Samples]) -> Samples:
    samples, at, gap = np.zeros(length), 0, log_uniform(rng, 0.04, 0.8)
    for _ in range(int(log_uniform(rng, 1, 12))):
        sound = burst()
        add_at(samples, sound * rng.uniform(0.6, 1), at)
        at += len(sound) + int(gap * RATE * rng.uniform(0.8, 1.3))
    return samples


def horn(rng: Rng, length: int) -> Samples:
    """Toots and buzzes: rich in harmonics and as long as a syllable, but level in pitch."""
    count, hz = int(log_uniform(rng, 0.1, 0.7) * RATE), log_uniform(rng, 110, 650)
    times = np.arange(count) / RATE
    pitch = hz * (1 - rng.uniform(0, 0.06) * np.exp(-times / 0.02))
    toot = harmonics(rng, pitch, 40)
    if chance(rng, CHORD_SHARE):
        toot += harmonics(rng, pitch * rng.uniform(1.1, 1.35), 40)
    toot = resonate(rng, toot, 400) * np.minimum(np.minimum(times, times[::-1]) / log_uniform(rng, 0.005, 0.06), 1)
    return repeated(rng, length, lambda: toot)


def panting(rng: Rng, length: int) -> Samples:
    """Sighs, snores and coughs: breath through a mouth that holds its shape, as it does not in a whisper."""
    count = int(log_uniform(rng, 0.15, 1.1) * RATE)
    envelope = np.sin(np.pi * (np.arange(count) / count) ** rng.uniform(0.2, 1.1)) ** rng.uniform(0.3, 1.5)
    flutter = 1 + pick(rng, {0: 2, 1: 1}) * np.sin(2 * np.pi * log_uniform(rng, 20, 90) * np.arange(count) / RATE)
    shape: Samples = envelope * flutter
    samples = repeated(rng, length, lambda: tilted(noise(rng, count), 0.5) * shape)
    return resonate(rng, resonate(rng, samples, 400), 900)


def typing(rng: Rng, length: int) -> Samples:
    """Keys, switches and a mouse: a few kinds of click, unevenly and in bursts."""
    def click() -> Samples:
        count = between(rng, 400, 2400)
        body = resonate(rng, resonate(rng, tilted(noise(rng, count), rng.uniform(-0.5, 0.9)), 200), 900)
        shaped: Samples = body / body.std() * np.exp(-np.arange(count) / log_uniform(rng, 20, count / 6))
        return shaped

    clicks, samples, at, spacing = [click() for _ in range(4)], np.zeros(length), 0, log_uniform(rng, 0.05, 0.4)
    while at < length:
        add_at(samples, clicks[between(rng, 0, len(clicks) - 1)] * gain(rng.normal(0, 4)), at)
        at += int(RATE * spacing * (log_uniform(rng, 0.3, 2) if chance(rng, 0.92) else 6))
    return samples


def wind(rng: Rng, length: int, microphones: int) -> Samples:
    """Turbulence is each microphone's own, and its gusts are only partly shared."""
    pole, hz, own_share = 1 - log_uniform(rng, 0.01, 0.12), log_uniform(rng, 0.5, 5), rng.random()
    shared = swells(rng, length, hz)
    gusts: Samples = np.stack([
        tilted(tilted(noise(rng, length), pole), pole) * (own_share * swells(rng, length, hz) + (1 - own_share) * shared)
        for _ in range(microphones)
    ])
    return gusts


SOUNDS: dict[str, Callable[[Rng, int], Samples]] = {
    sound.__name__: sound for sound in (alarm, knocks, motor, rustle, calls, howls, horn, panting, typing)
}
