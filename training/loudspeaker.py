"""What a device plays, and what its microphone hears of that."""
import numpy as np
from scipy import fft
from scipy.ndimage import zoom

import noises
import synthesis
from noises import Noises
from recording import FULL_SCALE, automatic_gain
from rooms import LEAD_SAMPLES, Room
from signals import (CURVE_OCTAVES, HOP, RATE, TAKE_FRAMES, Rng, Samples, add_at, between, chance, fade, frame_powers, from_spectra, gain,
                     high_pass, log_uniform, low_pass, noise, on_bins, pick, random_curve, short_spectra, wander)
from speech import Speech, runs
from talk import plan_broadcast

PROGRAMMES = {"prompts": 50, "talk": 20, "music": 14, "talk over music": 6, "sounds": 10}
PLAYBACK_LEVELS_DBFS = (-38, -13)
HISSING_SHARE = 0.3
DISTORTIONS = {"none": 24, "soft": 30, "clipped": 14, "uneven": 14, "rattle": 8, "compressed": 10}
LONGEST_DELAY_SAMPLES = RATE // 4
DRIFT_SHARE = 0.3
LARGEST_DRIFT = 3e-4
MOVING_SHARE = 0.3
JUMP_SHARE = 0.2
# A driver that starts anew for each sound gives each another delay, within this many samples.
RESTARTING_SHARE = 0.3
RESTART_SPREAD_SAMPLES = 520
SHORTEST_REST_FRAMES = 25
# What happens to the amplifier in mid-sound.
AMPLIFIERS = {"steady": 64, "turned": 16, "unmuted": 7, "muted": 13}
TURN_DB = (-20, 24)
# Some devices have already had a try at the echo, which leaves it far from linear.
PROCESSED_SHARE = 0.2
# A loudspeaker that faces away, or sounds through a case, has no one direct sound.
SPREAD_SHARE = 0.2
WRONG_RATE_SHARE = 0.03


def programme(rng: Rng, speech: Speech, sounds: Noises, frames: int) -> Samples:
    """At a power of about 1 while it sounds."""
    kind, track = pick(rng, PROGRAMMES), np.zeros(frames * HOP, np.float32)
    if "music" in kind:
        music = np.concatenate([noises.recorded(rng, sounds.music, 1.3) for _ in range(frames // TAKE_FRAMES)])
        track += music * np.float32((1 if kind == "music" else gain(-rng.uniform(5, 20))) / (music.std() + 1e-9))
    if kind == "sounds":
        at = between(rng, 0, RATE)
        while at < len(track):
            sound = noises.passing_sound(rng, sounds, speech)
            add_at(track, sound / (sound.std() + 1e-9), at)
            at += len(sound) + int(log_uniform(rng, 0.05, 2) * RATE)
    elif kind != "music":
        paused = between(rng, 0, 100)
        for turn in plan_broadcast(rng, speech, frames):
            add_at(track, turn.said.samples * np.float32(gain(turn.level_db)), (turn.start + paused) * HOP)
            paused += int(log_uniform(rng, 20, 300)) if kind == "prompts" and chance(rng, 0.5) else 0
    if chance(rng, HISSING_SHARE):
        hiss = synthesis.tilted(noise(rng, len(track)), rng.uniform(0, 0.98))
        track += hiss * np.float32(gain(-rng.uniform(10, 55)) / hiss.std())
    return track


def coloured(samples: Samples, curve: Samples) -> Samples:
    filtered: Samples = fft.irfft(fft.rfft(samples) * on_bins(curve, len(samples)), len(samples))
    return filtered


def as_played(rng: Rng, track: Samples, band: Samples) -> Samples:
    """The samples that the application gives."""
    curve = band * random_curve(rng, rng.uniform(0, 3)) * low_pass(pick(rng, {8300: 5, 7500: 3, 3900: 2}))
    samples = coloured(track, curve) * np.float32(FULL_SCALE * gain(rng.uniform(*PLAYBACK_LEVELS_DBFS)))
    played: Samples = np.rint(samples.clip(-FULL_SCALE, FULL_SCALE - 1))
    return played


def distorted(rng: Rng, played: Samples) -> Samples:
    kind = pick(rng, DISTORTIONS)
    samples: Samples = played / np.float32(np.percentile(np.abs(played[::7]), 99.5) + 1)
    if kind == "soft":
        samples = np.tanh(samples * np.float32(log_uniform(rng, 0.3, 4)))
    elif kind == "clipped":
        samples = (samples * np.float32(log_uniform(rng, 0.7, 4))).clip(-1, rng.uniform(0.6, 1))
    elif kind == "uneven":
        samples = np.tanh(samples) * (1 + np.float32(log_uniform(rng, 0.05, 0.7)) * np.tanh(samples))
    elif kind == "rattle":
        samples = samples + np.maximum(np.abs(samples) - rng.uniform(0.1, 0.7), 0) * noise(rng, len(samples)) * log_uniform(rng, 0.03, 0.6)
    elif kind == "compressed":
        samples = automatic_gain(rng, samples[None])[0]
    return samples


def path(rng: Rng, room: Room) -> Samples:
    """From the loudspeaker to the microphone: mostly far nearer than the room's own sources are."""
    response = room.somewhere(rng)[0]
    if len(response) == 1:
        length = between(rng, 600, 6000)
        response = noise(rng, length) * np.exp(-7 * np.arange(length, dtype=np.float32) / length)
    # A case rings for a few milliseconds.
    ringing = noise(rng, 200)
    decay = rng.uniform(40, 200) if chance(rng, SPREAD_SHARE) else log_uniform(rng, 1, 40)
    ringing = ringing * np.exp(-np.arange(200, dtype=np.float32) / decay)
    near = np.pad(response / np.linalg.norm(response) * gain(-rng.uniform(-6, 28)), (between(rng, 0, 60), 0))
    add_at(near, ringing / np.linalg.norm(ringing), LEAD_SAMPLES)
    return near


def speaker_curve(rng: Rng) -> Samples:
    peak = gain(rng.uniform(0, 14) * np.exp(-np.square((CURVE_OCTAVES - rng.uniform(-1, 2.8)) / rng.uniform(0.1, 0.7))))
    curve: Samples = high_pass(log_uniform(rng, 80, 1100)) * random_curve(rng, rng.uniform(1, 6), rng.normal(0, 2)) * peak
    return curve


def delays(rng: Rng, played: Samples) -> Samples:
    """Of each sample. A driver that is restarted, or drops a block, makes the delay jump."""
    def delay() -> float:
        return log_uniform(rng, 20, LONGEST_DELAY_SAMPLES) if chance(rng, 0.4) else rng.uniform(0, LONGEST_DELAY_SAMPLES)

    length = len(played)
    late = np.full(length, delay())
    if chance(rng, RESTARTING_SHARE):
        usual = late[0]
        for first, end in runs(frame_powers(played) < 10):
            if end - first >= SHORTEST_REST_FRAMES:
                late[(end - 1) * HOP:] = np.clip(usual + rng.uniform(0, RESTART_SPREAD_SAMPLES), 0, LONGEST_DELAY_SAMPLES)
    for at in np.sort(rng.integers(0, length, between(rng, 1, 3) if chance(rng, JUMP_SHARE) else 0)):
        late[at:] = delay() if chance(rng, 0.3) else np.clip(late[at] + rng.uniform(-500, 500), 0, LONGEST_DELAY_SAMPLES)
    if chance(rng, DRIFT_SHARE):
        late += np.arange(length) * (rng.choice([-1, 1]) * log_uniform(rng, 1e-5, LARGEST_DRIFT))
    elif chance(rng, WRONG_RATE_SHARE):
        late += wander(rng, length, log_uniform(rng, 0.1, 1)) * log_uniform(rng, 5, 60)
    return late


def processed(rng: Rng, echo: Samples) -> Samples:
    """What another suppressor leaves: patches of the spectrum, some parts of it far more than others."""
    spectra = short_spectra(echo.astype(np.float32))
    cells = rng.standard_normal((len(spectra) // between(rng, 2, 30) + 2, between(rng, 1, 24)))
    patches = zoom(cells, (len(spectra) / len(cells), spectra.shape[1] / cells.shape[1]), order=1)
    tilt_db = np.linspace(-1, 1, spectra.shape[1]) * rng.normal(4, 9)
    spectra *= gain(np.minimum(patches, 1) * rng.uniform(0, 12) + tilt_db).astype(np.float32)
    power = np.square(np.abs(spectra)) + 1e-12
    least = np.percentile(power[::9], rng.uniform(20, 85), axis=0 if chance(rng, 0.5) else None).astype(np.float32)
    return from_spectra(spectra * np.maximum(1 - least / power, gain(-rng.uniform(10, 50))))[: len(echo)]


def echo_of(rng: Rng, played: Samples, room: Room, band: Samples) -> Samples:
    length = len(played)
    bins = fft.rfft(distorted(rng, played).astype(np.float32)) * on_bins(speaker_curve(rng) * band, length)
    # At twice the rate, so that a fraction of a sample's delay can be interpolated.
    heard = fft.irfft(bins * fft.rfft(path(rng, room).astype(np.float32), length), 2 * length)
    if chance(rng, MOVING_SHARE):
        other = fft.irfft(bins * fft.rfft(path(rng, room).astype(np.float32), length), 2 * length)
        moved = np.arange(2 * length) > between(rng, 0, 2 * length)
        heard += other * (moved if chance(rng, 0.3) else wander(rng, 2 * length, log_uniform(rng, 0.1, 1))) * gain(-rng.uniform(0, 22))
    at = np.maximum(2 * (np.arange(length) + LEAD_SAMPLES - delays(rng, played)), 0).clip(max=2 * length - 2)
    whole = at.astype(int)
    echo: Samples = fade(heard[whole] + (heard[whole + 1] - heard[whole]) * (at - whole).astype(np.float32), HOP)
    echo[: int(np.count_nonzero(whole == 0))] = 0
    amplifier, moment = pick(rng, AMPLIFIERS), between(rng, 0, length)
    if amplifier == "unmuted":
        echo[: moment // 2] = 0
    elif amplifier != "steady":
        # Some sound must be left, for the echo's level to be set by.
        echo[max(moment, length // 5):] *= gain(rng.uniform(*TURN_DB)) if amplifier == "turned" else 1e-4
    return processed(rng, echo) if chance(rng, PROCESSED_SHARE) else echo
