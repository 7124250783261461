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
    settings: list[float]


@dataclass
class Job:
    # "auto", "echo" or "denoise".
    network: str
    speech: list[str]
    noise: list[str]
    responses: list[str]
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
    # A two-microphone recording, whose features stand for the code that computes them.
    probe: Path
    layout: Layout


def parse(text: str) -> Job:
    fields = json.loads(text)
    fields.update({name: Path(fields[name]) for name in ("out", "work", "probe")}, layout=Layout(**fields["layout"]))
    return Job(**fields)
