"""Backgrounds and passing sounds that are not speech: recorded, and made up where recordings are few."""
from dataclasses import dataclass

import numpy as np
from scipy import fft

import synthesis
from signals import (HOP, RATE, TAKE_FRAMES, TAKE_SAMPLES, Rng, Samples, add_at, between, chance, change_speed, fade, gain,
                     log_uniform, pick, wander)
from sources import Chooser, Source
from speech import Speech
from talk import plan_broadcast
from voices import breathing

BACKGROUNDS = {"recorded": 26, "music": 23, "crowd": 16, "babble": 15, "steady": 20}
# How often a background of each kind comes from one place, and not from all round.
ONE_PLACE_SHARES = {"recorded": 0.45, "music": 0.75, "crowd": 0, "babble": 0, "steady": 0.25}
PASSING_SOUNDS = {
    "recorded": 27, "vocal": 35, "music": 5, "alarm": 4, "knocks": 2, "motor": 9, "rustle": 3, "calls": 5, "horn": 4, "panting": 5,
    "breathing": 6, "howls": 4, "typing": 1,
}
OWN_SPEED_SHARE = 0.3
BACKWARDS_SHARE = 0.1
# Few barks and saws are recorded, so many are given the glide, the pulse or the resonances of a voice, which alone make none.
GLIDING_SHARE = 0.3
PULSING_SHARE = 0.2
RESONANT_SHARE = 0.3
BABBLE_TRACKS = 12
BABBLE_TALKERS = (6, 20)
# What is hardest to tell from speech is drawn more often: sounds from a throat, saws, and whatever else has a voice's pitch.
VOCAL_WORDS = ("cough", "breath", "sneez", "animal", "cries", "saws")
PITCH_WINDOW = 640
PITCH_LAGS = slice(RATE // 1100, RATE // 70)
PITCHED_CORRELATION = 0.55
PITCHED_SHARE = 0.35


def is_pitched(clip: Samples) -> bool:
    windows = clip[: min(len(clip), 6 * RATE) // PITCH_WINDOW * PITCH_WINDOW].astype(np.float32).reshape(-1, PITCH_WINDOW)
    correlations = fft.irfft(np.abs(fft.rfft(np.diff(windows), 1024)) ** 2)
    loud = correlations[correlations[:, 0] > correlations[:, 0].max() / 30]
    return len(loud) > 1 and bool(np.mean(loud[:, PITCH_LAGS].max(axis=1) > PITCHED_CORRELATION * loud[:, 0]) > PITCHED_SHARE)


class Noises:
    """The sources by kind, which their names tell."""

    def __init__(self, sources: list[Source[Samples]]) -> None:
        def named(word: str) -> list[Source[Samples]]:
            return [source for source in sources if word in source.name.lower()]

        self.laughter = Chooser(named("laugh"))
        special = {source.name for word in ("music", "crowd", "laugh") for source in named(word)}
        self.others = Chooser(source for source in sources if source.name not in special) or Chooser(sources)
        self.music = Chooser(named("music")) or self.others
        self.crowds = Chooser(named("crowd")) or self.others
        # Short clips make poor backgrounds.
        lasting = (Source(source.name, [clip for clip in source.clips if len(clip) > 4 * RATE]) for source in self.others.sources)
        self.lasting = Chooser(lasting) or self.others
        self.vocal = Chooser(
            source if any(word in source.name.lower() for word in VOCAL_WORDS)
            else Source(source.name, [clip for clip in source.clips if len(clip) < 8 * RATE and is_pitched(clip)])
            for source in self.others.sources
        ) or self.others


@dataclass
class Background:
    samples: Samples
    one_place: bool


def excerpt(rng: Rng, clip: Samples, length: int, spread: float) -> Samples:
    speed = 1 if chance(rng, OWN_SPEED_SHARE) else log_uniform(rng, 1 / spread, spread)
    wanted = int(length * speed)
    start = between(rng, 0, max(len(clip) - wanted, 0))
    samples = change_speed(clip[start: start + wanted].astype(np.float32), speed)[:length]
    return fade(samples[::-1] if chance(rng, BACKWARDS_SHARE) else samples, 32)


def recorded(rng: Rng, chooser: Chooser[Samples], spread: float) -> Samples:
    samples = excerpt(rng, chooser.clip(rng), TAKE_SAMPLES, spread)
    return np.resize(np.concatenate([samples, samples[::-1]]), TAKE_SAMPLES)


def babble_tracks(rng: Rng, speech: Speech) -> list[Samples]:
    tracks = [np.zeros(TAKE_SAMPLES, np.float32) for _ in range(BABBLE_TRACKS)]
    for track in tracks:
        for turn in plan_broadcast(rng, speech, TAKE_FRAMES):
            add_at(track, turn.said.samples, turn.start * HOP)
    return tracks


def babble(rng: Rng, tracks: list[Samples]) -> Samples:
    """Many distant talkers."""
    total = np.zeros(TAKE_SAMPLES, np.float32)
    for _ in range(between(rng, *BABBLE_TALKERS)):
        total += np.roll(tracks[between(rng, 0, len(tracks) - 1)], between(rng, 0, TAKE_SAMPLES))
    return total


def background(rng: Rng, noises: Noises, talk_tracks: list[Samples], kind: str) -> Background:
    """One take of it."""
    if kind == "steady":
        samples = synthesis.steady(rng, TAKE_SAMPLES)
    elif kind == "babble":
        samples = babble(rng, talk_tracks)
    else:
        chooser = {"recorded": noises.lasting, "music": noises.music, "crowd": noises.crowds}[kind]
        samples = recorded(rng, chooser, 1.15 if kind == "crowd" else 1.35)
    return Background(samples, chance(rng, ONE_PLACE_SHARES[kind]))


def disguised(rng: Rng, samples: Samples) -> Samples:
    if chance(rng, GLIDING_SHARE):
        at = np.cumsum(2 ** (wander(rng, len(samples), log_uniform(rng, 0.7, 6)) * rng.uniform(0.03, 0.25)), dtype=float)
        samples = np.interp(at[at < len(samples)], np.arange(len(samples)), samples)
    if chance(rng, PULSING_SHARE):
        samples = samples * np.sqrt(synthesis.swells(rng, len(samples), log_uniform(rng, 1.5, 8)))
    if chance(rng, RESONANT_SHARE) and samples.any():
        samples = synthesis.resonate(rng, samples, 350)
    return fade(samples.astype(np.float32), 32)


def passing_sound(rng: Rng, noises: Noises, speech: Speech) -> Samples:
    length = int(log_uniform(rng, 0.5, 6) * RATE)
    kind = pick(rng, PASSING_SOUNDS)
    if kind == "breathing":
        return fade(breathing(rng, speech.words.clip(rng), length), 32)
    if kind in synthesis.SOUNDS:
        return fade(synthesis.SOUNDS[kind](rng, length).astype(np.float32), 32)
    clip = {"music": noises.music, "vocal": noises.vocal, "recorded": noises.others}[kind].clip(rng)
    return disguised(rng, excerpt(rng, clip, length, 1.6))


def scrap(rng: Rng, speech: Speech) -> Samples:
    """A breath, a click or room tone, about as far under a power of 1 as it was under its speech."""
    piece = speech.scraps.clip(rng)
    samples: Samples = fade(piece.samples[: 2 * RATE].astype(np.float32), 400) / np.float32(np.sqrt(piece.speech_power))
    return samples * np.float32(gain(rng.uniform(-3, 10)))
