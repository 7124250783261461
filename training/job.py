"""What training/main.ts asks for."""
import json
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Layout:
    """The constants of the core that training needs."""
    feature_count: int
    # The first input of each group of evidence.
    groups: dict[str, int]
    step_frames: int
    delay_frames: int
    one: int
    # Those under which the network runs, and the places among them of the ones that a scene sets.
    settings: list[float]
    slots: dict[str, int]


@dataclass
class Probe:
    """Files of 16-bit samples. See probes.ts."""
    settings: list[float]
    heard: str
    played: str | None
    mute: tuple[int, int]


@dataclass
class Job:
    # "auto", "echo" or "denoise".
    network: str
    speech: list[str]
    noise: list[str]
    responses: list[str]
    # Where one is empty, a part of each source is held out.
    validation_speech: list[str]
    validation_noise: list[str]
    hours: float
    updates: int
    rate: float
    seed: int
    # The weights to start from, if any.
    start: str | None
    out: Path
    work: Path
    probes: list[Probe]
    layout: Layout


def parse(text: str) -> Job:
    fields = json.loads(text)
    fields.update({name: Path(fields[name]) for name in ("out", "work")}, layout=Layout(**fields["layout"]))
    fields.update(probes=[Probe(**probe) for probe in fields["probes"]])
    return Job(**fields)
