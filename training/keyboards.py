"""Someone types: on recorded keys, where a source has "keys" in its name, or on made-up ones."""
import numpy as np

import synthesis
from noises import Noises
from signals import RATE, Rng, Samples, add_at, between, chance, change_speed, gain, log_uniform, noise
from sources import Chooser

RECORDED_SHARE = 0.4
# Clips that lie side by side are mostly of one keyboard.
KEYS = 8
SPEEDS = (0.45, 1.5)
# A key is heard to travel before it strikes, and a typewriter's parts go on rattling afterwards.
RATTLING_SHARE = 0.6
RATTLE_SECONDS = (0.005, 0.05)
TRAVEL_SECONDS = (0.01, 0.07)
RATTLE_DB = (-28, -6)
STROKE_SECONDS = (0.08, 0.35)
PAUSE_SHARES = (0.04, 0.35)
PAUSE_SECONDS = (0.4, 4)


def made_up(rng: Rng) -> list[Samples]:
    pole, decay = rng.uniform(-0.7, 0.9), log_uniform(rng, 20, 300)
    fall = np.exp(-np.arange(RATE // 8) / decay)
    clicks = [synthesis.tilted(noise(rng, len(fall)), pole) * fall for _ in range(KEYS)]
    coloured: Samples = synthesis.resonate(rng, synthesis.resonate(rng, np.concatenate(clicks), 200), 900)
    return np.split(coloured, KEYS)


def keys_of(rng: Rng, noises: Noises) -> list[Samples]:
    recorded = Chooser(source for source in noises.others.sources if "keys" in source.name.lower())
    if not recorded or not chance(rng, RECORDED_SHARE):
        return made_up(rng)
    clips, speed = recorded.source(rng).clips, log_uniform(rng, *SPEEDS)
    first = between(rng, 0, max(len(clips) - KEYS, 0))
    return [change_speed(clip[: RATE // 2].astype(np.float32), speed) for clip in clips[first: first + KEYS]]


def rattling(rng: Rng, keys: list[Samples]) -> list[Samples]:
    """Each stroke among faint ones of the same keyboard."""
    travel, rattle = log_uniform(rng, *TRAVEL_SECONDS) * RATE, log_uniform(rng, *RATTLE_SECONDS) * RATE
    before, after, level = between(rng, 0, 10), between(rng, 2, 20), gain(rng.uniform(*RATTLE_DB))
    strokes = [np.zeros(RATE // 2, np.float32) for _ in keys]
    for stroke, key in zip(strokes, keys):
        add_at(stroke, key, int(travel))
        for late in (*-travel * rng.random(before), *rng.exponential(rattle, after)):
            add_at(stroke, keys[between(rng, 0, len(keys) - 1)] * (level * rng.random()), int(travel + late))
    return strokes


def keystrokes(rng: Rng, noises: Noises, length: int) -> Samples:
    """In bursts, with pauses between."""
    keys, samples = keys_of(rng, noises), np.zeros(length, np.float32)
    strokes = rattling(rng, keys) if chance(rng, RATTLING_SHARE) else keys
    at, seconds, pause_share = between(rng, 0, RATE), log_uniform(rng, *STROKE_SECONDS), rng.uniform(*PAUSE_SHARES)
    while at < length:
        add_at(samples, strokes[between(rng, 0, len(strokes) - 1)] * gain(rng.normal(0, 5)), at)
        at += int(RATE * (log_uniform(rng, *PAUSE_SECONDS) if chance(rng, pause_share) else seconds * log_uniform(rng, 0.4, 2)))
    return samples
