"""Mixes scenes for the denoiser, which is to keep the talk as the primary microphone hears it."""
from typing import Iterator

import numpy as np

import loudspeaker
import synthesis
from cleaning_scenes import RECORDINGS, TAKES, CleaningScene, Parts, Played, active_power, recording_level, whole
from keyboards import keystrokes
from rooms import Room
from scenes import Mixer
from signals import HOP, Rng, Samples, between, chance, convolved, gain, high_pass, log_uniform, pick, random_curve

# Gains are learnt from speech, so more of these scenes than of the detector's are talk with hardly a pause.
BUSY_SHARE = 0.5
# Few of the sources have the loud "s" of a close, bright microphone.
BRIGHT_SHARE = 0.4
# Hum and a motor's whine lie between a voice's lowest harmonics, and stay when the rest of the noise is gone.
HUM_SHARE = 0.2
HUM_HZ = (45, 240)
HUM_DB = (-24, -2)
EXTRA_NOISE_DB = (-3, 5)
# Most scenes have their noise set to this far from the talker, as in the quiet ones there is little to learn.
NOISY_SHARE = 0.8
NOISY_DB = (-14, 3)
# These are all but silent instead. A first syllable must pass there though nothing has announced it, and a first keystroke must not.
HUSHED_SHARE = 0.17
HUSHED_DB = (-60, -25)
# A floor says nothing of clicks, so they must be learnt. By whether the scene is hushed.
TYPING_SHARES = {False: 0.05, True: 0.45}
TYPING_DB = (-18, 5)
REFERENCE_SPREAD_DB = 1.6


def at_level(rng: Rng, sound: Samples, levels_db: tuple[float, float]) -> Samples:
    return sound * np.float32(gain(rng.uniform(*levels_db)) / np.sqrt(active_power(sound[0]) + 1e-12))


def brightened(rng: Rng, talk: Samples) -> Samples:
    curve = 1 + gain(rng.uniform(3, 22)) * high_pass(rng.uniform(3000, 6000))
    bright = np.stack([loudspeaker.coloured(channel, curve) for channel in talk])
    louder: Samples = bright * np.float32(np.sqrt((active_power(talk[0]) + 1e-12) / (active_power(bright[0]) + 1e-12)))
    return louder


def noise_of(rng: Rng, mixer: Mixer, room: Room, sound: Played) -> Samples:
    length, hushed = sound.noise.shape[1], chance(rng, HUSHED_SHARE)
    noise = at_level(rng, sound.noise, HUSHED_DB if hushed else NOISY_DB) if hushed or chance(rng, NOISY_SHARE) else sound.noise
    if chance(rng, TYPING_SHARES[hushed]):
        clicks = convolved(keystrokes(rng, mixer.noises, length), room.somewhere(rng), sound.curve * random_curve(rng, 4))
        noise += at_level(rng, clicks[:, :length], TYPING_DB)
    if chance(rng, HUM_SHARE):
        hum = synthesis.harmonics(rng, np.full(length, log_uniform(rng, *HUM_HZ)), between(rng, 1, 6))
        noise += hum * np.float32(gain(rng.uniform(*HUM_DB)) / hum.std())
    return noise


def denoise_scenes(mixer: Mixer, rng: Rng) -> Iterator[CleaningScene]:
    """Several recordings of one talk and one noise, by one microphone or by two."""
    room = mixer.room(rng)
    parts = Parts(mixer, rng, pick(rng, TAKES), room, BUSY_SHARE)
    for _ in range(RECORDINGS):
        sound = parts.played(rng, EXTRA_NOISE_DB)
        talk = brightened(rng, sound.talk) if chance(rng, BRIGHT_SHARE) else sound.talk
        mixed = talk + noise_of(rng, mixer, room, sound)
        mixed[1:] *= gain(rng.normal(0, REFERENCE_SPREAD_DB))
        level, unlabelled = recording_level(rng, mixed[0]), np.zeros((mixed.shape[1] // HOP, 2))
        yield CleaningScene(whole(mixed.T * level, sound.rate), whole(talk[0] * level, sound.rate), None, sound.rate, unlabelled)
