"""Mixes one random scene for a network that gives gains: what the microphone hears, and the part of it to keep."""
from dataclasses import dataclass
from typing import Iterator

import numpy as np
from scipy import fft
from scipy.ndimage import maximum_filter1d

import loudspeaker
import synthesis
from keyboards import keystrokes
from recording import BANDS, FULL_SCALE, band_curve
from scenes import ANYONE, NOISE_SPREAD_DB, PLAYED_FRAMES, Mixer, powers_around, render, truth_of
from signals import (HOP, RATE, TAKE_FRAMES, Rng, Samples, between, chance, convolved, frame_powers, gain, high_pass, log_uniform,
                     low_pass, on_bins, pick, random_curve, voice_powers)
from talk import plan_broadcast, plan_talk

TAKES = {1: 5, 2: 4, 3: 1}
# The parts of a scene are dearer than the mixing, so they meet this many times.
RECORDINGS = 3
TALKER_LEVELS_DBFS = (-54, -18)
# Gains are learnt from speech, so more of these scenes than of the detector's are talk with hardly a pause.
BUSY_SHARES = {"echo": 0.1, "denoise": 0.5}
# A device plays far more often than it is interrupted.
SILENT_SHARE = 0.22
# Few of the sources have the loud "s" of a close, bright microphone.
BRIGHT_SHARE = 0.4
# Hum and a motor's whine lie between a voice's lowest harmonics, and stay when the rest of the noise is gone.
HUM_SHARE = 0.2
HUM_HZ = (45, 240)
HUM_DB = (-24, -2)
# A device is mostly spoken to in a quiet room, and wants noise suppression in a loud one.
EXTRA_NOISE_DB = {"echo": (-30, 0), "denoise": (-3, 5)}
# Most of the denoiser's scenes have their noise set to this far from the talker, as in the quiet ones there is little to learn.
NOISY_SHARE = 0.8
NOISY_DB = (-14, 3)
# These are all but silent instead. A first syllable must pass there though nothing has announced it, and a first keystroke must not.
HUSHED_SHARE = 0.17
HUSHED_DB = (-60, -25)
# A floor says nothing of clicks, so they must be learnt. By whether the scene is hushed.
TYPING_SHARES = {False: 0.05, True: 0.45}
TYPING_DB = (-18, 5)
ECHO_LEVELS_DB = {(-5, 16): 58, (14, 32): 24, (-25, -5): 18}
# Headphones, or a muted amplifier.
UNHEARD_SHARE = 0.1
CLIPPING_SHARE = 0.1
# A loudspeaker shakes its case, and no filter follows that. So under this, all but the talker is to be suppressed.
RUMBLE_HZ = 130
# The share of the echo that is taken to be beyond any filter, in judging whether speech can be heard at all.
LASTING_ECHO = 0.004
# Echo counts as heard from this share of the noise's power on, and for this many frames around.
HEARD_SHARE = 0.3
HEARD_FRAMES = 31


@dataclass
class CleaningScene:
    heard: Samples
    wanted: Samples
    played: Samples
    rate: int
    # By [frame, kind], positive for yes and negative for no: whether someone speaks, and whether echo is heard.
    truth: Samples


def whole(samples: Samples, rate: int) -> Samples:
    rounded: Samples = np.rint(samples[:: RATE // rate]).clip(-FULL_SCALE, FULL_SCALE - 1).astype(np.int16)
    return rounded


def active_power(samples: Samples) -> float:
    powers = voice_powers(samples)
    return float(powers[powers >= np.percentile(powers, 98) / 100].mean())


def cleaning_scenes(mixer: Mixer, rng: Rng, network: str) -> Iterator[CleaningScene]:
    """Several recordings of one talk, one noise and one programme. `network` is "echo" or "denoise"."""
    takes, room = pick(rng, TAKES), mixer.room(rng).primary_alone()
    frames = takes * TAKE_FRAMES
    noise = mixer.noise(rng, room, takes)
    turns = plan_broadcast(rng, mixer.speech, frames) if chance(rng, BUSY_SHARES[network]) else plan_talk(rng, mixer.speech, frames, 0)[0]
    voices = [render([turn for turn in turns if turn.talker == index], place, frames) for index, place in enumerate(room.talkers)]
    voice_levels = np.array([powers_around(voice.track) for voice in voices])
    spectra = fft.rfft(np.concatenate([voices[0].track + voices[1].track, noise]))
    programme = loudspeaker.programme(rng, mixer.speech, mixer.noises, frames) if network == "echo" else None

    for _ in range(RECORDINGS):
        band = pick(rng, BANDS)
        rate = RATE // 2 if band == "8 kHz" else RATE
        played_frames = takes * pick(rng, PLAYED_FRAMES)
        length, source_frames = played_frames * HOP, np.arange(played_frames) * frames // played_frames
        curve = band_curve(rng, band)
        talk, rest = fft.irfft(spectra * on_bins(curve, frames * HOP), length)
        if network == "denoise" and chance(rng, BRIGHT_SHARE):
            bright = loudspeaker.coloured(talk, 1 + gain(rng.uniform(3, 22)) * high_pass(rng.uniform(3000, 6000)))
            talk = bright * np.float32(np.sqrt((active_power(talk) + 1e-12) / (active_power(bright) + 1e-12)))
        rest = np.roll(rest, between(rng, 0, length)) * np.float32(gain(rng.normal(rng.uniform(*EXTRA_NOISE_DB[network]), NOISE_SPREAD_DB)))
        if network == "denoise" and chance(rng, NOISY_SHARE):
            rest *= np.float32(gain(rng.uniform(*NOISY_DB)) / np.sqrt(active_power(rest) + 1e-12))
        hushed = network == "denoise" and chance(rng, HUSHED_SHARE)
        if hushed:
            rest *= np.float32(gain(rng.uniform(*HUSHED_DB)) / np.sqrt(active_power(rest) + 1e-12))
        if network == "denoise" and chance(rng, TYPING_SHARES[hushed]):
            clicks = convolved(keystrokes(rng, mixer.noises, length), room.somewhere(rng), curve * random_curve(rng, 4))[0, :length]
            rest += clicks * np.float32(gain(rng.uniform(*TYPING_DB)) / np.sqrt(active_power(clicks)))
        if network == "denoise" and chance(rng, HUM_SHARE):
            hum = synthesis.harmonics(rng, np.full(length, log_uniform(rng, *HUM_HZ)), between(rng, 1, 6))
            rest += hum * np.float32(gain(rng.uniform(*HUM_DB)) / hum.std())
        silent = network == "echo" and chance(rng, SILENT_SHARE)
        wanted, unwanted, played, truth = talk * (not silent), rest, np.zeros(length), np.zeros((played_frames, 2))
        if programme is not None:
            played = loudspeaker.as_played(rng, np.resize(np.roll(programme, -between(rng, 0, length)), length), low_pass(rate / 2 + 100))
            played[: between(rng, 0, RATE) * chance(rng, 0.8)] = 0
            unwanted = loudspeaker.echo_of(rng, played, room, curve)
            unwanted *= gain(rng.uniform(*pick(rng, ECHO_LEVELS_DB))) / np.sqrt(active_power(unwanted) + 1e-20)
            unwanted *= not chance(rng, UNHEARD_SHARE)
            masking = powers_around(rest[None]) + LASTING_ECHO * powers_around(unwanted[None])
            spoken = truth_of(voices, voice_levels, masking[np.arange(frames) * played_frames // frames], np.zeros(frames, bool))
            truth[:, 0] = -1 if silent else spoken[source_frames, ANYONE]
            heard = maximum_filter1d(voice_powers(unwanted), HEARD_FRAMES) > HEARD_SHARE * np.percentile(voice_powers(rest), 30)
            truth[:, 1] = np.where(heard, 1, -1)
            kept = loudspeaker.coloured(rest, high_pass(RUMBLE_HZ))
            wanted, unwanted = wanted + kept, unwanted + rest - kept
        mixed = wanted + unwanted
        peak = np.sqrt(frame_powers(mixed).max())
        headroom = FULL_SCALE / peak * gain(rng.uniform(-6, 0) if programme is not None and chance(rng, CLIPPING_SHARE) else -11)
        level = np.float32(min(FULL_SCALE * gain(rng.uniform(*TALKER_LEVELS_DBFS)), headroom))
        yield CleaningScene(whole(mixed * level, rate), whole(wanted * level, rate), whole(played, rate), rate, truth)
