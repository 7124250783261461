"""The ways from talkers and noises to the microphones: simulated by Allen and Berkley's image method, or measured."""
from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.signal import butter, sosfilt

from signals import RATE, Rng, Samples, between, chance, gain, log_uniform, noise, pick

SOUND_METRES_PER_SECOND = 343
OVERSAMPLING = 8
BOUNCES = np.arange(-8, 9)
WALL_CLEARANCE_METRES = 0.05
# The direct sound reaches the primary at this sample. Echoes after IMAGE_SAMPLES are drawn as diffuse noise.
LEAD_SAMPLES = 32
IMAGE_SAMPLES = 800
LONGEST_RESPONSE = 11520
DISTANT_METRES = 0.5
# Most rooms take up the echoes above this sooner.
LOW_ECHOES = butter(1, 1200, fs=RATE, output="sos")
DISTANT_PLACES = 4

# Boards have their microphones close together and the talker across a table. A car phone has the talker at one of them.
LAYOUTS = {"board": 42, "wide": 13, "near": 45}
CABIN_SHARES = {"board": 0.08, "wide": 0.15, "near": 0.65}
# The time in which a room's echoes fall by 60 dB: from a furnished bedroom to a kitchen or a classroom.
DECAY_SECONDS = (0.18, 0.95)
# A talker may face away, and a thing may be in the way. What is left of the direct sound:
DIRECT_SHARES = (0.45, 1.1)
SPACINGS_METRES = {"board": (0.015, 0.09), "wide": (0.09, 0.3), "near": (0.1, 0.3)}
NEAR_REFERENCE_SHARE = 0.07
# Where the second talker is, if the first is near the primary.
SECOND_PLACES = {"primary": 3, "reference": 3, "distant": 2}
BROADSIDE_SHARE = 0.25
ALONE = "one microphone"


@dataclass
class Place:
    # By [microphone, sample].
    response: Samples
    # How much louder the direct sound is at one microphone than at the other. 0 for a source that is near neither.
    nearness_db: float = 0


@dataclass
class Room:
    talkers: list[Place]
    distant: list[Place]
    # Late echoes, which come from all round.
    tails: list[Samples]
    # Rooms of one kind have about the same microphones, so the talk of one may meet the noise of another.
    kind: str

    def primary_alone(self) -> "Room":
        talkers, distant = ([Place(place.response[:1]) for place in places] for places in (self.talkers, self.distant))
        return Room(talkers, distant, [tail[:1] for tail in self.tails], ALONE)

    def somewhere(self, rng: Rng) -> Samples:
        return self.distant[between(rng, 0, len(self.distant) - 1)].response

    def surround(self, rng: Rng, length: int) -> Samples:
        """One sound from all round, with delays long enough to make its arrivals unrelated."""
        response = np.zeros((len(self.tails[0]), length), np.float32)
        if response.shape[0] == 1:
            return np.ones((1, 1), np.float32)
        for index in rng.permutation(len(self.tails))[: between(rng, 1, len(self.tails))]:
            tail = self.tails[index]
            start = between(rng, 0, length - tail.shape[1])
            response[:, start: start + tail.shape[1]] += tail * rng.uniform(0.4, 1)
        return response


def direction(rng: Rng) -> Samples:
    vector = rng.standard_normal(3)
    return vector / float(np.linalg.norm(vector))


def diffuse(rng: Rng, length: int, spacing_metres: float) -> Samples:
    """White noise at two microphones, as coherent as sound from all round is."""
    first, other = (fft.rfft(noise(rng, length)) for _ in range(2))
    coherence = np.sinc(2 * fft.rfftfreq(length, 1 / RATE) * spacing_metres / SOUND_METRES_PER_SECOND)
    pair: Samples = fft.irfft(np.stack([first, coherence * first + np.sqrt(1 - coherence**2) * other]), length)
    return pair.astype(np.float32)


def late_echoes(rng: Rng, spacing_metres: float) -> list[Samples]:
    return [diffuse(rng, 1024, spacing_metres) * np.exp(-np.arange(1024, dtype=np.float32) / 400) for _ in range(8)]


class Box:
    """A shoebox with two microphones in it."""

    def __init__(self, rng: Rng, layout: str) -> None:
        self.rng = rng
        if chance(rng, CABIN_SHARES[layout]):
            self.size, self.reflection = rng.uniform([1.8, 1.2, 1.0], [3.2, 1.8, 1.5]), rng.uniform(0.25, 0.8)
        else:
            self.size = rng.uniform([2.5, 2.5, 2.3], [8, 6, 3.5])
            self.reflection = gain(-60 * self.free_metres() / SOUND_METRES_PER_SECOND / rng.uniform(*DECAY_SECONDS))
        self.high_decay = rng.uniform(0.9, 1.7)
        self.sign = rng.choice([-1, 1])
        self.spacing, self.axis = rng.uniform(*SPACINGS_METRES[layout]), direction(rng)
        centre = rng.uniform(0.22, 0.78, 3) * self.size
        self.microphones = centre + np.outer([-0.5, 0.5], self.spacing * self.axis)

    def free_metres(self) -> float:
        """The mean path between two reflections."""
        return float(2 / (1 / self.size).sum())

    def metres_to(self, place: Samples) -> Samples:
        metres: Samples = np.linalg.norm(self.microphones - place, axis=1)
        return metres

    def holds(self, place: Samples) -> bool:
        return bool(((place > WALL_CLEARANCE_METRES) & (place < self.size - WALL_CLEARANCE_METRES)).all())

    def near(self, microphone: int) -> Place:
        while True:
            place = self.microphones[microphone] + direction(self.rng) * log_uniform(self.rng, 0.05, 0.3)
            metres = self.metres_to(place)
            if self.holds(place) and metres[1 - microphone] > 1.25 * metres[microphone]:
                return self.place(place)

    def across(self) -> Place:
        while True:
            way = direction(self.rng)
            way -= self.axis * (way @ self.axis) * chance(self.rng, BROADSIDE_SHARE)
            place = self.microphones.mean(axis=0) + way / np.linalg.norm(way) * log_uniform(self.rng, 0.3, 2.5)
            if self.holds(place):
                return self.place(place)

    def distant(self) -> Place:
        while True:
            place = self.rng.uniform(0.03, 0.97, 3) * self.size
            if self.metres_to(place).min() > DISTANT_METRES:
                return self.place(place)

    def early(self, source: Samples) -> Samples:
        images = BOUNCES[:, None] * self.size + np.where(BOUNCES[:, None] % 2, self.size - source, source)
        losses = (self.sign * self.reflection) ** np.abs(BOUNCES)
        losses = np.einsum("i,j,k->ijk", losses, losses, losses).ravel()
        direct, pair = self.metres_to(source)[0], []
        if direct > DISTANT_METRES:
            losses[len(losses) // 2] *= self.rng.uniform(*DIRECT_SHARES)
        for microphone in self.microphones:
            x, y, z = ((images - microphone) ** 2).T
            metres = np.sqrt(x[:, None, None] + y[:, None] + z).ravel()
            at = np.round(((metres - direct) * RATE / SOUND_METRES_PER_SECOND + LEAD_SAMPLES) * OVERSAMPLING).astype(int)
            kept = at < IMAGE_SAMPLES * OVERSAMPLING
            fine = np.bincount(at[kept], (losses / metres)[kept], 1024 * OVERSAMPLING)
            pair.append(np.diff(fft.irfft(fft.rfft(fine), 1024), prepend=0))
        # Images of one sign pile up into a boom at the lowest frequencies, which no room has.
        response: Samples = fft.irfft(fft.rfft(pair) / (1 - 0.97 * np.exp(-2j * np.pi * fft.rfftfreq(1024))))
        return response

    def place(self, source: Samples) -> Place:
        early = self.early(source)
        # Eyring's decay: a reflection for each mean free path.
        decay = np.log(self.reflection) * SOUND_METRES_PER_SECOND / RATE / self.free_metres()
        length = fft.next_fast_len(int(np.clip(-5 / decay, 1024, LONGEST_RESPONSE)), real=True)
        after = np.arange(length) - IMAGE_SAMPLES
        level = np.sqrt(np.mean(early[:, IMAGE_SAMPLES - 240: IMAGE_SAMPLES] ** 2))
        late = diffuse(self.rng, length, self.spacing)
        low = sosfilt(LOW_ECHOES, late)
        response = sum(part * np.exp(decay * rate * (after + 120)) for part, rate in ((low, 1), (late - low, self.high_decay)))
        response = response * level * (after >= 0)
        response[:, :1024] += early
        metres = self.metres_to(source)
        nearness_db = abs(20 * np.log10(metres[0] / metres[1])) if metres.min() < DISTANT_METRES else 0
        return Place(response.astype(np.float32), nearness_db)


def simulated(rng: Rng) -> Room:
    layout = pick(rng, LAYOUTS)
    box = Box(rng, layout)
    if layout == "near":
        second = pick(rng, SECOND_PLACES)
        first = box.near(int(chance(rng, NEAR_REFERENCE_SHARE)))
        talkers = [first, box.distant() if second == "distant" else box.near(int(second == "reference"))]
    else:
        talkers = [box.across(), box.across()]
    tails = late_echoes(rng, box.spacing)
    return Room(talkers, [box.distant() for _ in range(DISTANT_PLACES)], tails, layout)


def measured_place(rng: Rng, response: Samples) -> Place:
    """Starts at the direct sound, with the nearer microphone as the primary if one is clearly so, and dies a little faster."""
    start = max(int(np.abs(response).max(axis=0).argmax()) - LEAD_SAMPLES, 0)
    response = response[:, start: start + LONGEST_RESPONSE]
    first, second = np.square(response[:, : 3 * LEAD_SAMPLES]).sum(axis=1)
    total_first, total_second = np.square(response).sum(axis=1)
    # A head's shadow parts the direct sound too. Only a mouth at the microphone parts all of it.
    nearness_db = min(abs(10 * np.log10(first / second)), abs(10 * np.log10(total_first / total_second)))
    if total_second > total_first if nearness_db > 3 else chance(rng, 0.5):
        response = response[::-1]
    damping = gain(-rng.uniform(0, 40) * np.arange(response.shape[1]) / RATE)
    return Place((response * damping).astype(np.float32), nearness_db)


def measured(rng: Rng, responses: list[Samples]) -> Room:
    places = [measured_place(rng, responses[between(rng, 0, len(responses) - 1)]) for _ in range(1 + DISTANT_PLACES)]
    tails = late_echoes(rng, rng.uniform(0.03, 0.2))
    distant = [Place(place.response) for place in places[1:] if place.nearness_db < 3] or [Place(tails[0])]
    return Room([places[0], places[0]], distant, tails, "near" if places[0].nearness_db > 3 else "wide")


def dry() -> Room:
    """One microphone that hears no echo."""
    place = Place(np.ones((1, 1), np.float32))
    return Room([place, place], [place], [place.response], ALONE)
