"""Mixes one random scene: 16-bit samples from one or two microphones, and what is true of each frame.

The talk, the noise and the recording each have their own random numbers, and their levels are set against where a
talker would be, not against one another. So neither a level nor an effect gives away whether or when anyone speaks.
"""
from collections import defaultdict, deque
from dataclasses import dataclass, replace
from typing import Callable, Iterator

import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter1d

import noises as sounds
import rooms
import synthesis
from noises import Noises
from recording import record, silent_frames
from rooms import Place, Room
from signals import (HOP, RATE, TAKE_FRAMES, TAKE_SAMPLES, Flags, Rng, Samples, add_at, between, chance, convolved, filtered, gain,
                     log_uniform, low_pass, noise, pick, random_curve, voice_powers, wander)
from speech import Speech, close_pauses
from talk import Turn, plan_broadcast, plan_talk

# The shortest and longest scene in takes. The last kind holds a wait of up to three minutes.
LENGTHS = {(1, 1): 62, (2, 2): 36, (5, 16): 1.5}
BUSY_TAKES = 2
# A new talk and a new noise are recorded together, and each with this many of the last few of the other.
MEETINGS = 2
KEPT_PARTS = 6
NOISE_SPREAD_DB = 2
# A take is played in this many frames, which changes the pitch of everything. Each is a quick size of transform.
PLAYED_FRAMES = {1080: 1, 1152: 2, 1200: 3, 1280: 2, 1350: 1}
MICROPHONES = {"dry": 26, "one": 27, "two": 47}
SIMULATED_ROOMS = 40
MEASURED_ROOMS = 7
# Were noises further off than talkers, a word in a ringing room would pass for one. So each often stands where the other would.
FAR_TALKER_SHARES = (0.2, 0.4)
SOUND_PLACES = {"anywhere": 55, "first talker": 20, "second talker": 25}

SNRS_DB = {(-1, 12): 43, (10, 25): 30, (25, 60): 27}
# Two microphones can hear a near talker in more noise.
NEAR_TALKER_EXTRA_NOISE_DB = 7
SECOND_LAYER_SHARE = 0.3
SWITCHED_SHARE = 0.12
# For some seconds the background drowns everything, as a drill or a passing lorry does. Voices that did so would be speech.
SURGE_SHARE = 0.1
SURGE_DB = (12, 34)
SURGE_SECONDS = (2, 9)
MOVING_SHARE = 0.2
MUFFLED_SHARE = 0.12
# The mean time between passing sounds, in seconds.
SOUND_GAPS = {np.inf: 40, 9.0: 26, 3.0: 34}
SOUND_LEVELS_DB = (-22, 6)
LOUD_SOUND_SHARE = 0.08
LOUD_SOUND_EXTRA_DB = 14
# A knock or a rub reaches one microphone alone.
TOUCH_SHARE = 0.06
TOUCH_LEAK_DB = (-40, -12)
SCRAP_SHARE = 0.25
SCRAP_GAP_SECONDS = 3
WIND_SHARE = 0.06
# Each microphone has noise of its own, which is at times most of the noise.
NOISY_MICROPHONES_SHARE = 0.1
RADIO_SHARE = 0.45
LAUGHTER_SHARE = 0.12

# The kinds of speech: anyone's, and that of a talker near either microphone.
ANYONE, NEAR = 0, 1
# By the level difference: a talker is distant under the first, and near from the second on.
DISTANT_DB, NEAR_DB = 1.2, 2.6
# How much a frame counts. To learn speech that noise drowns would be to learn to guess.
BURIED_SNR_DB = -7
BURIED_WINDOW_FRAMES = 51
BURIED_WEIGHT = 0.1
# Laughter in a conversation is taken for speech, and a talker who is nearly near for a near one, but neither firmly.
UNCLEAR_WEIGHT = 0.2
# The product asks for near speech only once it has heard some, so in a room with no near talker that hardly counts.
UNASKED_WEIGHT = 0.08
# Were the added time of a long wait to count in full, the network would learn that speech is rare after one.
IDLE_WEIGHT = 0.25


@dataclass
class Sounds:
    """All that scenes are mixed from."""
    speech: Speech
    noises: Noises
    responses: list[Samples]


@dataclass
class Scene:
    # By [sample, channel].
    samples: Samples
    rate: int
    # By [frame, kind of speech], how much it counts: positive for speech and negative for none.
    truth: Samples


@dataclass
class Heard:
    """One talker or radio, as the microphones hear it."""
    track: Samples
    speech: Flags
    nearness_db: float


@dataclass
class Talk:
    """All the voices of a scene."""
    track: Samples
    voices: list[Heard]
    # By [voice, frame].
    powers: Samples
    laughing: Flags
    idle: Flags


@dataclass
class Din:
    """All its other sounds."""
    track: Samples
    powers: Samples


def at_level(heard: Samples, level_db: float, active: Flags | None = None) -> Samples:
    """Sets the level of the nearer microphone over the active frames, or over those that stand out."""
    powers = voice_powers(heard[int(np.square(heard[:, ::16]).sum(axis=1).argmax())])
    power = powers[: len(active)][active].mean() if active is not None else powers[powers > powers.max() / 100].mean()
    return heard * np.float32(gain(level_db) / np.sqrt(power))


def switched(rng: Rng, length: int) -> Samples:
    """The gain of a fan that is turned on or off, or up by a lot."""
    ramp = np.clip((np.arange(length, dtype=np.float32) - between(rng, 0, length)) / log_uniform(rng, 16, RATE), 0, 1)
    rest = np.float32(pick(rng, {0: 1, gain(-rng.uniform(10, 30)): 1}))
    gains: Samples = rest + (1 - rest) * (ramp if chance(rng, 0.7) else 1 - ramp)
    return gains


def surge(rng: Rng, length: int) -> Samples:
    """A gain that is 1 but for a loud spell, which may have begun before the scene."""
    span = int(rng.uniform(*SURGE_SECONDS) * RATE)
    since = np.arange(length, dtype=np.float32) - between(rng, -span, length - span)
    shape = np.clip(np.minimum(since / log_uniform(rng, 160, RATE), (span - since) / log_uniform(rng, 160, RATE / 2)), 0, 1)
    gains: Samples = 1 + np.float32(gain(rng.uniform(*SURGE_DB)) - 1) * shape
    return gains


def times(rng: Rng, mean_gap_seconds: float, length: int) -> Samples:
    """The samples at which things happen at random, some of them just before the scene begins."""
    return rng.integers(-RATE // 2, length, rng.poisson(length / RATE / mean_gap_seconds))


def sound_path(rng: Rng, room: Room) -> Samples:
    """Where a passing sound comes from. A talker who is near one microphone has that place to themself."""
    place = pick(rng, SOUND_PLACES)
    if place == "anywhere" or (place == "first talker" and room.talkers[0].nearness_db > NEAR_DB):
        return room.somewhere(rng)
    return room.talkers[place == "second talker"].response


def add_passing(rng: Rng, room: Room, total: Samples, gap_seconds: float, sound: Callable[[Rng], Samples],
                levels_db: tuple[float, float]) -> None:
    for start in times(rng, gap_seconds, total.shape[1]):
        heard = convolved(sound(rng), sound_path(rng, room), random_curve(rng, rng.uniform(0, 4), rng.normal(0, 1.2)))
        if len(heard) == 2 and chance(rng, TOUCH_SHARE):
            heard[between(rng, 0, 1)] *= gain(rng.uniform(*TOUCH_LEAK_DB))
        add_at(total, at_level(heard, rng.uniform(*levels_db) + LOUD_SOUND_EXTRA_DB * chance(rng, LOUD_SOUND_SHARE)), start)


class Mixer:
    """Makes scenes in a stock of rooms. Levels are in dB, with the first talker at 0."""

    def __init__(self, rng: Rng, sources: Sounds) -> None:
        self.speech, self.noises = sources.speech, sources.noises
        self.rooms = [rooms.simulated(rng) for _ in range(SIMULATED_ROOMS)]
        self.rooms += [rooms.measured(rng, sources.responses) for _ in range(MEASURED_ROOMS if sources.responses else 0)]
        self.kept: dict[tuple[str, int], deque[tuple[Talk, Din]]] = defaultdict(lambda: deque(maxlen=KEPT_PARTS))
        self.talk_tracks = sounds.babble_tracks(rng, self.speech)

    def room(self, rng: Rng) -> Room:
        microphones, room = pick(rng, MICROPHONES), self.rooms[between(rng, 0, len(self.rooms) - 1)]
        room = room if microphones == "two" else room.primary_alone() if microphones == "one" else rooms.dry()
        talkers = [Place(room.somewhere(rng)) if place.nearness_db <= NEAR_DB and chance(rng, share) else place
                   for place, share in zip(room.talkers, FAR_TALKER_SHARES)]
        return replace(room, talkers=talkers)

    def background(self, rng: Rng, room: Room, kind: str, level_db: float, takes: int) -> Samples:
        layer = sounds.background(rng, self.noises, self.talk_tracks, kind)
        curve = random_curve(rng, rng.uniform(0, 5), rng.normal(0, 1.5))
        if chance(rng, MUFFLED_SHARE):
            curve *= low_pass(log_uniform(rng, 1500, 6000))
        response = room.somewhere(rng) if layer.one_place else room.surround(rng, TAKE_SAMPLES)
        heard = filtered(layer.samples, response, curve, TAKE_SAMPLES)
        if len(heard) == 2 and chance(rng, MOVING_SHARE):
            turn = wander(rng, TAKE_SAMPLES, log_uniform(rng, 0.1, 1.5))
            elsewhere = filtered(layer.samples, room.somewhere(rng), curve, TAKE_SAMPLES)
            heard = at_level(heard, 0) * np.cos(turn) + at_level(elsewhere, 0) * np.sin(turn)
        heard = np.tile(at_level(heard, level_db), takes)
        return heard * switched(rng, heard.shape[1]) if chance(rng, SWITCHED_SHARE) else heard

    def sound(self, rng: Rng) -> Samples:
        return sounds.passing_sound(rng, self.noises, self.speech)

    def noise(self, rng: Rng, room: Room, takes: int) -> Samples:
        microphones, length = len(room.tails[0]), takes * TAKE_SAMPLES
        level_db = -rng.uniform(*pick(rng, SNRS_DB)) + (room.talkers[0].nearness_db > NEAR_DB) * rng.uniform(0, NEAR_TALKER_EXTRA_NOISE_DB)
        # The faintest backgrounds are mostly a microphone's own hiss.
        kind = "steady" if chance(rng, -level_db / 100) else pick(rng, sounds.BACKGROUNDS)
        total = self.background(rng, room, kind, level_db, takes)
        if chance(rng, SECOND_LAYER_SHARE):
            total += self.background(rng, room, pick(rng, sounds.BACKGROUNDS), level_db - rng.uniform(0, 15), takes)
        if kind not in ("babble", "crowd") and chance(rng, SURGE_SHARE):
            total *= surge(rng, length)
        add_passing(rng, room, total, pick(rng, SOUND_GAPS), self.sound, SOUND_LEVELS_DB)
        if self.speech.scraps and chance(rng, SCRAP_SHARE):
            response = room.talkers[0].response / np.linalg.norm(room.talkers[0].response, axis=1).max()
            for start in times(rng, SCRAP_GAP_SECONDS, length):
                add_at(total, convolved(sounds.scrap(rng, self.speech), response, random_curve(rng, 2)), start)
        if chance(rng, WIND_SHARE):
            total += at_level(synthesis.wind(rng, length, microphones), rng.uniform(-25, 0))
        own_db = level_db + (rng.uniform(-8, 3) if chance(rng, NOISY_MICROPHONES_SHARE) else rng.uniform(-45, -12))
        hiss = synthesis.tilted(noise(rng, TAKE_SAMPLES), rng.uniform(0, 0.8))
        total += np.tile(np.stack([hiss, hiss[::-1]][:microphones]) * np.float32(gain(own_db) / hiss.std()), takes)
        return total

    def laugh(self, rng: Rng, after: Turn, place: Place, track: Samples, laughing: Samples) -> None:
        samples = sounds.excerpt(rng, self.noises.laughter.clip(rng), between(rng, RATE, 3 * RATE), 1.2)
        start, powers = after.bounds()[1] + between(rng, -30, 20), voice_powers(samples)
        add_at(track, at_level(convolved(samples, place.response, after.voice.colour), after.level_db + rng.uniform(-8, 3)), start * HOP)
        add_at(laughing, powers > powers.max() / 300, start)

    def talk(self, rng: Rng, room: Room, takes: int, talking: bool) -> Talk:
        frames = takes * TAKE_FRAMES
        turns, idle = plan_talk(rng, self.speech, frames, max(takes - BUSY_TAKES, 0) * TAKE_FRAMES)
        turns = turns if talking else []
        voices = [render([turn for turn in turns if turn.talker == index], place, frames) for index, place in enumerate(room.talkers)]
        laughter = Heard(np.zeros_like(voices[0].track), np.zeros(frames, bool), 0)
        if room.talkers[0].nearness_db > NEAR_DB and takes <= BUSY_TAKES and chance(rng, RADIO_SHARE):
            voices.append(render(plan_broadcast(rng, self.speech, frames), Place(room.somewhere(rng)), frames))
            voices[-1].track *= np.float32(gain(rng.uniform(-12, 6)))
        for turn in turns:
            if turn.conversing and self.noises.laughter and chance(rng, LAUGHTER_SHARE):
                self.laugh(rng, turn, room.talkers[turn.talker], laughter.track, laughter.speech)
        track = sum((voice.track for voice in voices), laughter.track)
        return Talk(track, voices, np.array([powers_around(voice.track) for voice in voices]), close_pauses(laughter.speech), idle)

    def scenes(self, seed: list[int], talking: bool = True) -> Iterator[Scene]:
        """Recordings of a new talk and a new noise. The parts are dearer than the mixing, so each is used several times.

        It meets another partner each time, or the network would learn by the background which sounds of a scene are speech.
        """
        rng, talk_rng, noise_rng, recording_rng = (np.random.default_rng([*seed, part]) for part in range(4))
        takes, room = between(rng, *pick(rng, LENGTHS)), self.room(rng)
        talk, track = self.talk(talk_rng, room, takes, talking), self.noise(noise_rng, room, takes)
        din = Din(track, powers_around(track))
        kept = self.kept[room.kind, takes] if takes <= BUSY_TAKES else deque()
        yield recorded(recording_rng, talk, din)
        for index in rng.permutation(len(kept))[:MEETINGS]:
            yield recorded(recording_rng, talk, kept[index][1])
            yield recorded(recording_rng, kept[index][0], din)
        kept.append((talk, din))


def recorded(rng: Rng, talk: Talk, din: Din) -> Scene:
    frames = len(talk.idle)
    shift, level = between(rng, 0, frames - 1), gain(rng.normal(0, NOISE_SPREAD_DB))
    truth = truth_of(talk.voices, talk.powers, np.roll(din.powers, shift) * level**2, talk.laughing)
    played = frames // TAKE_FRAMES * pick(rng, PLAYED_FRAMES)
    truth = (truth * np.where(talk.idle, IDLE_WEIGHT, 1)[:, None])[np.arange(played) * frames // played]
    samples, rate = record(rng, np.roll(din.track, shift * HOP, axis=1) * np.float32(level) + talk.track, played * HOP)
    silent = silent_frames(rng, played)
    samples.reshape(played, -1)[silent], truth[silent] = 0, -np.abs(truth[silent])
    return Scene(samples, rate, truth)


def render(turns: list[Turn], place: Place, frames: int) -> Heard:
    track, speech = np.zeros((len(place.response), frames * HOP), np.float32), np.zeros(frames, bool)
    for turn in turns:
        heard = convolved(turn.said.samples, place.response, turn.voice.colour)
        add_at(track, at_level(heard, turn.level_db, turn.said.speech), turn.start * HOP)
        add_at(speech, turn.said.speech, turn.start)
    return Heard(track, speech, place.nearness_db)


def powers_around(track: Samples) -> Samples:
    powers: Samples = uniform_filter1d(voice_powers(track[0]).astype(float), BURIED_WINDOW_FRAMES)
    return powers


def truth_of(voices: list[Heard], powers: Samples, noise_powers: Samples, laughing: Flags) -> Samples:
    total, paired = noise_powers + powers.sum(axis=0), len(voices[0].track) == 2
    spoken, nearness_db = np.array([voice.speech for voice in voices]), np.array([voice.nearness_db for voice in voices])

    def kind(wanted: Flags, unclear: Flags, buried_snr_db: float) -> Samples:
        speech, power = close_pauses(spoken[wanted].any(axis=0)), powers[wanted].sum(axis=0)
        audible = maximum_filter1d(power > (total - power) * gain(buried_snr_db) ** 2, BURIED_WINDOW_FRAMES)
        truth = np.where(speech, np.where(audible, 1, BURIED_WEIGHT), -1.0)
        truth[~speech & (laughing | spoken[unclear].any(axis=0))] = UNCLEAR_WEIGHT
        return truth

    everyone, near_snr_db = nearness_db >= 0, BURIED_SNR_DB - NEAR_TALKER_EXTRA_NOISE_DB
    near_weight = paired * (1 if nearness_db.max() > NEAR_DB else UNASKED_WEIGHT)
    return np.stack([
        kind(everyone, ~everyone, BURIED_SNR_DB),
        kind(nearness_db > NEAR_DB, nearness_db > DISTANT_DB, near_snr_db) * near_weight,
    ], axis=1)
