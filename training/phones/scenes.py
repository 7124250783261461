"""Puts talk in a room, among other sounds, and through a microphone. All of it is done to the powers of the bands, 20 ms at a time,
which is so quick that no scene is ever heard twice."""
from dataclasses import dataclass

import numpy as np

from phones.kernels import BANDS, LOUD_POWER, Kernels
from phones.spectra import WINDOW, Clips, fine_levels
from phones.talk import Draw, Talkers
from signals import Rng, Samples, between, chance, log_uniform, pick
from sources import Source

STEP_FRAMES = 4
# What came before the network woke. It has only the inputs' means and peak to tell by.
PASTS = {"quiet": 0.38, "utterance": 0.24, "running": 0.29, "nothing": 0.09}
# The least and the most frames from its waking to the first phone.
LEADS = {(0, 12): 0.1, (8, 45): 0.75, (45, 130): 0.15}
SPEECHLESS_SHARE = 0.05
ROOM_SHARE = 0.4
TELEVISION_SHARE = 0.16
SUPPRESSED_SHARE = 0.08
ROOM_LAGS = 30
TABLE_ROWS = 1 << 15
# The talker's own sound is told in pairs of bands from 100 Hz up, and then as a whole. It counts down to this share of a loud frame.
VOICE_VALUES = BANDS // 2
FAINTEST_POWER = 6e-5
# The power of all the bins, for samples whose mean square is 1.
POWER_OF_ONE = (len(WINDOW) / 2) ** 2


@dataclass
class Scene:
    inputs: Samples
    # The aligner's kind at each step.
    kinds: Samples
    # Of each phone: its number, its first step and its last.
    phones: Samples
    # In so many steps at the start, the only voice is one that will turn out to be in the background. They teach nothing.
    unjudged: int
    # By [step, value]: the talker alone, with no room.
    voice: Samples


def power(db: float) -> float:
    return float(10 ** (db / 10))


def voice_values(dry: Samples, gains: Samples) -> Samples:
    """In bels, of powers by [half step, band] and a microphone's gains, of which only the colour counts."""
    heard = dry * gains * np.float32((dry.sum() + 1e-9) / ((dry @ gains).sum() + 1e-9 * gains.mean()))
    pairs = heard[:, 2:].reshape(-1, 2, VOICE_VALUES - 1, 2).sum(axis=(1, 3)) / 2 + FAINTEST_POWER
    whole = pairs.sum(axis=1, keepdims=True)
    values: Samples = np.log10(np.concatenate([pairs / whole * VOICE_VALUES, whole], axis=1), dtype=np.float32)
    return values


class Mixer:
    def __init__(self, talkers: Talkers, noises: list[Source[Samples]], responses: list[Samples], kernels: Kernels,
                 delay_steps: int) -> None:
        self.talkers, self.kernels, self.delay_steps = talkers, kernels, delay_steps
        self.noises = [Clips.of((clip, "") for clip in source.clips).levels for source in noises]
        self.noise = Draw(np.array([source.weight() for source in noises]))
        rng, edges = np.random.default_rng(0), kernels.band_edges
        self.widths, self.hz = np.diff(edges).astype(np.float32), 12.5 * (edges[1:] + edges[:-1])
        self.octaves = np.log2(self.hz / 1000).astype(np.float32)
        self.voice_bands = ((self.hz > 200) & (self.hz < 3800)).astype(np.float32)
        # How the power of noise wavers in each band, and how two sounds there add or cancel.
        freedom = np.maximum(self.widths / 1.6, 1.3)
        self.wavers = (rng.gamma(freedom, 1 / freedom, (TABLE_ROWS, BANDS))).astype(np.float32)
        self.beats = np.clip(rng.normal(0, np.sqrt(2 / freedom), (TABLE_ROWS, BANDS)), -1.85, 1.85).astype(np.float32)
        knots = np.linspace(-4, 3, 9)
        self.curves = np.array([np.interp(self.octaves, knots, rng.normal(0, 1, len(knots))) for _ in range(4000)], np.float32)
        measured = [self.envelope_of(channel) for response in responses for channel in response]
        self.rooms = measured + [self.made_room(rng) for _ in range(max(2 * len(measured), 100))]

    def envelope_of(self, response: Samples) -> Samples:
        """A response's power by [lag, band], from its direct sound on. Half of its colour is taken out, and all of its gain."""
        levels = fine_levels(np.pad(response, (80, 0))[int(np.abs(response).argmax()):])
        envelope = self.kernels.render(levels, np.arange(0, len(levels), 2)[:ROOM_LAGS]) / self.widths
        envelope /= np.sqrt(envelope.sum(axis=0))
        scaled: Samples = envelope / np.median(envelope.sum(axis=0))
        return scaled

    def made_room(self, rng: Rng) -> Samples:
        seconds = log_uniform(rng, 0.15, 0.9) * 2 ** (-rng.uniform(0, 0.3) * np.maximum(self.octaves, -1))
        envelope = 10 ** (-6 * 0.02 * np.arange(ROOM_LAGS)[:, None] / seconds)
        envelope[0] *= 0.5
        envelope *= power(rng.uniform(-12, 8)) / envelope.sum(axis=0) * np.sqrt(self.some(self.wavers, ROOM_LAGS, rng))
        envelope[0] += np.sqrt(self.some(self.wavers, 1, rng)[0])
        scaled: Samples = (envelope / envelope.sum(axis=0).mean()).astype(np.float32)
        return scaled

    def some(self, table: Samples, count: int, rng: Rng) -> Samples:
        start = int(rng.random() * (len(table) - count))
        return table[start: start + count]

    def colour(self, rng: Rng, spread_db: float, tilt_db: float) -> Samples:
        gains: Samples = 10 ** (0.1 * (spread_db * self.some(self.curves, 1, rng)[0] + tilt_db * self.octaves))
        return gains

    def add(self, first: Samples, second: Samples, rng: Rng) -> Samples:
        both: Samples = first + second + np.sqrt(first * second) * self.some(self.beats, len(first), rng)
        return both

    def in_room(self, powers: Samples, rng: Rng) -> Samples:
        envelope = self.rooms[rng.integers(len(self.rooms))]
        tail = self.kernels.ring(powers, envelope) * np.sqrt(self.some(self.wavers, len(powers), rng))
        return self.add(powers * envelope[0], tail, rng)

    def voice(self, rows: Samples, rng: Rng) -> Samples:
        """Its loud frames have a power of about 1. Some voices are made as small as a child's."""
        warp = rng.uniform(1.08, 1.3) if chance(rng, 0.15) else float(np.exp(rng.normal(0, 0.065)))
        powers = self.kernels.render(self.talkers.clips.levels, rows, warp)
        powers *= self.colour(rng, 1.5, rng.normal(0, 1)) / np.float32(LOUD_POWER)
        return powers

    def at_level(self, powers: Samples, db: float) -> Samples:
        scaled: Samples = powers * np.float32(power(db) * len(powers) / (powers.sum(axis=0) @ self.voice_bands + 1e-20))
        return scaled

    def background(self, halves: int, rng: Rng) -> Samples:
        snr = rng.uniform(0, 26) if chance(rng, 0.6) else rng.uniform(26, 60)
        steady = self.some(self.wavers, halves, rng) * (self.widths * self.colour(rng, 4, rng.uniform(-9, 1)))
        if chance(rng, 0.25):
            return self.at_level(steady, -snr)
        levels = self.noises[self.noise(rng)]
        rows = (rng.integers(len(levels)) + 2 * np.arange(halves)) % len(levels)
        recorded = self.kernels.render(levels, rows, log_uniform(rng, 0.8, 1.25)) * self.colour(rng, 3, rng.normal(-0.5, 1.5))
        both: Samples = self.at_level(recorded, -snr) + self.at_level(steady, -snr - rng.uniform(5, 35))
        return both

    def suppressed(self, wanted: Samples, unwanted: Samples, rng: Rng) -> Samples:
        """What a suppressor of echo or of noise leaves, which guesses the share of each band that is wanted."""
        guess = unwanted * np.float32(log_uniform(rng, 0.3, 3)) * self.some(self.wavers, len(wanted), rng)
        gains = np.maximum(wanted / (wanted + guess + 1e-12), np.float32(log_uniform(rng, 0.03, 0.3)))
        left: Samples = self.add(wanted, unwanted, rng) * gains**2
        return left

    def microphone(self, rng: Rng) -> Samples:
        gains = self.colour(rng, rng.uniform(0, 4), rng.normal(0, 0.8)) * (POWER_OF_ONE * log_uniform(rng, 20, 8000) ** 2)
        if chance(rng, 0.3):
            gains /= 1 + (log_uniform(rng, 80, 400) / self.hz) ** 4
        if chance(rng, 0.13):
            gains /= 1 + ((rng.uniform(3400, 4000) if chance(rng, 0.7) else rng.uniform(4000, 7500)) / self.hz) ** -40
            gains[self.hz > 4000] *= chance(rng, 0.5)
        return gains

    def scene(self, rng: Rng) -> Scene:
        past = pick(rng, PASTS)
        lead = between(rng, *((0, 12) if past == "running" or (past == "nothing" and chance(rng, 0.6)) else pick(rng, LEADS)))
        talk = self.talkers.talk(rng, lead, STEP_FRAMES * (self.delay_steps + 2) + int(rng.exponential(10)))
        steps, before = len(talk.rows) // STEP_FRAMES, 0 if past == "nothing" else 2 * between(rng, 15, 55)
        rows, gains = np.zeros(before + 2 * steps, int), np.zeros(before + 2 * steps, np.float32)
        phase = rng.integers(2)
        rows[before:], gains[before:] = talk.rows[phase::2][: 2 * steps], ~talk.gaps[phase::2][: 2 * steps]
        if past == "running" and len(talk.before) > 40:
            count = min(before, len(talk.before) // 2)
            rows[before - count: before], gains[before - count: before] = talk.before[-2 * count:: 2], 1
        elif past in ("running", "utterance"):
            count = between(rng, before // 3, before - 2)
            rows[:count], gains[:count] = self.talkers.chatter(rng, count), power(rng.normal(2, 8))
        else:
            rows[:before], gains[:before] = rows[before], gains[before] * (lead > 25)
        speechless = chance(rng, SPEECHLESS_SHARE)
        gains[before:] *= not speechless

        wanted = dry = self.voice(rows, rng) * gains[:, None]
        if chance(rng, ROOM_SHARE):
            wanted = self.in_room(wanted, rng)
        unwanted = self.background(len(rows), rng)
        suppressing, unjudged = chance(rng, SUPPRESSED_SHARE), 0
        if not speechless and chance(rng, 0.7 if suppressing else TELEVISION_SHARE):
            other = self.voice(self.talkers.chatter(rng, len(rows)), rng)
            other *= power(rng.uniform(-20, -3) if suppressing else rng.uniform(-26, -9))
            unwanted = unwanted * 0.3 + (self.in_room(other, rng) if chance(rng, 0.6) else other)
            unjudged = lead // STEP_FRAMES + 1
        heard = (self.suppressed if suppressing else self.add)(wanted, unwanted, rng)
        microphone = self.microphone(rng)
        resting = before + lead // 2 - between(rng, 0, 4) if past == "quiet" and not unjudged and chance(rng, 0.5) else 0
        inputs = self.kernels.listen(heard * microphone, resting)[before // 2:]
        voice = voice_values(dry[before:], microphone)
        if speechless:
            return Scene(inputs, np.zeros(steps, int), np.empty((0, 3), int), 0, voice)
        phones = np.stack([talk.phones, talk.starts // STEP_FRAMES, (talk.ends - 1) // STEP_FRAMES], axis=1)
        return Scene(inputs, talk.kinds[STEP_FRAMES // 2:: STEP_FRAMES][:steps], phones.astype(int), unjudged, voice)
