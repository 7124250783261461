"""Cabins and rooms with two microphones, by the image method of Allen and Berkley."""
import numpy as np
from scipy import fft

from signals import gain, log_uniform, noise, pick
from sources import RATE

SOUND_METRES_PER_SECOND = 343
OVERSAMPLING = 8
BOUNCES = np.arange(-11, 12)
WALL_CLEARANCE_METRES = 0.05
# A talker this much nearer the primary (2.6 dB) can be told from a radio.
NEAR_RATIO = 1.35


def direction(rng):
    vector = rng.standard_normal(3)
    return vector / np.linalg.norm(vector)


class Room:
    """Responses to both microphones from a talker and from several distant places."""

    def __init__(self, rng):
        self.placement = pick(rng, {"near": 60, "equidistant": 28, "anywhere": 9, "swapped": 3})
        self.cabin = rng.random() < (0.7 if self.placement == "near" else 0.25)
        if self.cabin:
            self.size, self.length = rng.uniform([1.8, 1.2, 1.0], [3.2, 1.8, 1.5]), 1600
            self.reflection = rng.uniform(0.25, 0.8)
        else:
            self.size, self.length = rng.uniform([2.5, 2.5, 2.3], [8, 6, 3.5]), 4000
            self.reflection = rng.uniform(0.5, 0.9)
        self.reflection *= rng.choice([-1, 1])
        spacing = rng.uniform(0.04, 0.3) if rng.random() < 0.6 else rng.uniform(0.14, 0.26)
        talker = None
        while talker is None or not self.holds(talker, *self.microphones):
            axis = direction(rng)
            primary = rng.uniform(0.15, 0.85, 3) * self.size
            self.microphones = (primary, primary + spacing * axis)
            talker = self.place_talker(rng, axis)
        to_primary, to_reference = (np.linalg.norm(talker - microphone) for microphone in self.microphones)
        self.near = to_reference > NEAR_RATIO * to_primary
        self.talker = self.responses(talker)
        self.distant = [self.responses(self.distant_place(rng)) for _ in range(5)]

    def holds(self, *places):
        return all(((place > WALL_CLEARANCE_METRES) & (place < self.size - WALL_CLEARANCE_METRES)).all() for place in places)

    def place_talker(self, rng, axis):
        primary, reference = self.microphones
        way = direction(rng)
        if self.placement == "equidistant":
            way -= axis * (way @ axis) * rng.uniform(0.85, 1)
            return (primary + reference) / 2 + way / np.linalg.norm(way) * log_uniform(rng, 0.15, 1.5)
        if self.placement == "anywhere":
            return primary + way * rng.uniform(0.3, 1.5)
        if self.placement == "swapped":
            primary, reference = reference, primary
        place = primary + way * log_uniform(rng, 0.05, 0.35)
        return place if np.linalg.norm(place - reference) > 1.12 * np.linalg.norm(place - primary) else None

    def distant_place(self, rng):
        while True:
            place = rng.uniform(0.03, 0.97, 3) * self.size
            if min(np.linalg.norm(place - microphone) for microphone in self.microphones) > 0.4:
                return place

    def responses(self, source):
        """Both start with the direct sound's arrival at the primary, give or take a millisecond."""
        images = BOUNCES[:, None] * self.size + np.where(BOUNCES[:, None] % 2, self.size - source, source)
        losses = self.reflection ** np.abs(BOUNCES)
        losses = np.einsum("i,j,k->ijk", losses, losses, losses).ravel()
        direct = np.linalg.norm(source - self.microphones[0])
        pair = []
        for microphone in self.microphones:
            x, y, z = ((images - microphone) ** 2).T
            metres = np.sqrt(x[:, None, None] + y[:, None] + z).ravel()
            at = np.round(((metres - direct) * RATE / SOUND_METRES_PER_SECOND + 32) * OVERSAMPLING).astype(int)
            kept = at < (self.length - 32) * OVERSAMPLING
            fine = np.bincount(at[kept], (losses / metres)[kept], self.length * OVERSAMPLING)
            pair.append(fft.irfft(fft.rfft(fine), self.length))
        return np.array(pair, np.float32)

    def surround(self, rng):
        """One sound from several places, with delays long enough to make them unrelated."""
        count = rng.integers(2, len(self.distant) + 1)
        response = np.zeros((2, count * 6000 + self.length), np.float32)
        for i, place in enumerate(rng.permutation(len(self.distant))[:count]):
            start = i * 6000 + rng.integers(3000)
            response[:, start: start + self.length] += self.distant[place] * rng.uniform(0.4, 1)
        return response


def reverberation(rng):
    """A one-microphone response: the direct sound and a decaying tail."""
    seconds = log_uniform(rng, 0.12, 0.9)
    times = np.arange(int(seconds * 0.8 * RATE)) / RATE
    tail = noise(rng, len(times)) * gain(-60 * times / seconds) * (times > rng.uniform(0.001, 0.012))
    tail *= gain(-rng.uniform(-3, 16)) / np.linalg.norm(tail)
    tail[0] = 1
    return tail[None].astype(np.float32)
