"""Mixes scenes for the echo suppressor, which is to keep the talk and the noise and take out what the device plays."""
from typing import Iterator

import numpy as np
from scipy.ndimage import maximum_filter1d

import loudspeaker
from cleaning_scenes import HEADROOM_DB, RECORDINGS, TAKES, CleaningScene, Parts, active_power, recording_level, whole
from scenes import ANYONE, Mixer, powers_around, truth_of
from signals import HOP, RATE, Rng, between, chance, gain, high_pass, low_pass, pick, voice_powers

BUSY_SHARE = 0.1
# A device plays far more often than it is interrupted.
SILENT_SHARE = 0.22
# And it is mostly spoken to in a quiet room.
EXTRA_NOISE_DB = (-30, 0)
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


def echo_scenes(mixer: Mixer, rng: Rng) -> Iterator[CleaningScene]:
    """Several recordings of one talk, one noise and one programme."""
    takes, room = pick(rng, TAKES), mixer.room(rng).primary_alone()
    parts = Parts(mixer, rng, takes, room, BUSY_SHARE)
    frames, voice_levels = parts.frames, np.array([powers_around(voice.track) for voice in parts.voices])
    programme = loudspeaker.programme(rng, mixer.speech, mixer.noises, frames)

    for _ in range(RECORDINGS):
        sound = parts.played(rng, EXTRA_NOISE_DB)
        talk, noise, rate = sound.talk[0], sound.noise[0], sound.rate
        length, played_frames = len(talk), len(talk) // HOP
        silent = chance(rng, SILENT_SHARE)
        played = loudspeaker.as_played(rng, np.resize(np.roll(programme, -between(rng, 0, length)), length), low_pass(rate / 2 + 100))
        played[: between(rng, 0, RATE) * chance(rng, 0.8)] = 0
        echo = loudspeaker.echo_of(rng, played, room, sound.curve)
        echo *= gain(rng.uniform(*pick(rng, ECHO_LEVELS_DB))) / np.sqrt(active_power(echo) + 1e-20)
        echo *= not chance(rng, UNHEARD_SHARE)

        masking = powers_around(noise[None]) + LASTING_ECHO * powers_around(echo[None])
        spoken = truth_of(parts.voices, voice_levels, masking[np.arange(frames) * played_frames // frames], np.zeros(frames, bool))
        truth = np.zeros((played_frames, 2))
        truth[:, 0] = -1 if silent else spoken[np.arange(played_frames) * frames // played_frames, ANYONE]
        heard = maximum_filter1d(voice_powers(echo), HEARD_FRAMES) > HEARD_SHARE * np.percentile(voice_powers(noise), 30)
        truth[:, 1] = np.where(heard, 1, -1)

        kept = loudspeaker.coloured(noise, high_pass(RUMBLE_HZ))
        wanted = talk * (not silent) + kept
        mixed = wanted + (echo + noise - kept)
        level = recording_level(rng, mixed, rng.uniform(-6, 0) if chance(rng, CLIPPING_SHARE) else HEADROOM_DB)
        yield CleaningScene(whole(mixed[:, None] * level, rate), whole(wanted * level, rate), whole(played, rate), rate, truth)
