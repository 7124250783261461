"""Small signal tools that the scene makers share."""
import numpy as np
from scipy import fft

from sources import HOP, RATE

SCENE_FRAMES = 1200
SCENE_SAMPLES = SCENE_FRAMES * HOP
# Scenes are mixed as spectra of this size. The slack takes the echoes of the last samples.
FFT_SIZE = 196608
HZ = fft.rfftfreq(FFT_SIZE, 1 / RATE).astype(np.float32)
OCTAVES = np.log2(np.maximum(HZ, 20) / 1000)
# Levels and SNRs are measured between 200 and 3,800 Hz.
VOICE_BAND = slice(*np.searchsorted(HZ, [200, 3800]))
COARSE = np.concatenate([np.arange(0, 4096, 32), np.arange(4096, len(HZ), 256)])
COARSE_REPEATS = np.diff(np.append(COARSE, len(HZ)))


def gain(db):
    return 10 ** (db / 20)


def log_uniform(rng, low, high):
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def pick(rng, shares):
    """One of a dictionary's keys, as often as its value says."""
    weights = np.array(list(shares.values()), float)
    return list(shares)[rng.choice(len(weights), p=weights / weights.sum())]


def noise(rng, length):
    return rng.standard_normal(length, dtype=np.float32)


def spectrum(samples):
    return fft.rfft(samples.astype(np.float32, copy=False), FFT_SIZE)


def band_energy(bins):
    voice = bins[VOICE_BAND]
    return 2 * float(np.vdot(voice, voice).real) / FFT_SIZE + 1e-12


def frame_powers(samples):
    frames = samples[: len(samples) // HOP * HOP].reshape(-1, HOP)
    return np.einsum("ij,ij->i", frames, frames) / HOP + 1e-9


def change_speed(samples, speed):
    """Plays a clip faster or slower, pitch and all."""
    if speed == 1:
        return samples
    size = fft.next_fast_len(len(samples) + 256, real=True)
    new_size = fft.next_fast_len(round(size / speed), real=True)
    return fft.irfft(fft.rfft(samples, size), new_size)[: len(samples) * new_size // size]


def fade(samples, length):
    length = min(length, len(samples) // 2)
    ramp = np.linspace(0, 1, length, dtype=np.float32)
    samples[:length] *= ramp
    samples[len(samples) - length:] *= ramp[::-1]
    return samples


def add_at(track, samples, start):
    first, last = max(start, 0), min(start + len(samples), len(track))
    if last > first:
        track[first:last] += samples[first - start: last - start]


def random_curve(rng, spread_db, tilt_db=0.0):
    """A smooth frequency response with `tilt_db` an octave, as microphones and distances give."""
    knots = np.linspace(-4.5, 3, 9)
    db = np.interp(OCTAVES[COARSE], knots, rng.normal(0, spread_db, len(knots)) + tilt_db * knots)
    return np.repeat(gain(db).astype(np.float32), COARSE_REPEATS)


def high_pass(hz):
    ratio = np.square(np.square(HZ / np.float32(hz)))
    return np.sqrt(ratio / (1 + ratio))


def low_pass(hz):
    return np.clip((np.float32(hz) - HZ) / 300, 0.001, 1)
