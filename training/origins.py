"""Reads chosen files out of a repository at a commit, or out of a Debian package of a version. Nothing in either is run."""
import subprocess
import sys
import tarfile
from pathlib import Path
from typing import Callable, Iterator
from urllib.parse import quote

# Mirrors often lack a repository's larger files, and must give the same sounds.
LARGEST_BLOB = 4 << 20

# Takes all the paths, and gives those to read.
Choice = Callable[[list[str]], set[str]]
Files = Iterator[tuple[str, bytes]]


def run(*command: str | Path, cwd: Path | None = None) -> bytes:
    done = subprocess.run(command, cwd=cwd, capture_output=True)
    if done.returncode:
        raise RuntimeError(f"{' '.join(map(str, command))} failed: {done.stderr.decode(errors='replace').strip()}")
    return done.stdout


def repository(name: str, commit: str, mirror: Path | None, downloads: Path) -> Path:
    if mirror and (mirror / name).is_dir():
        return mirror / name
    clone = downloads / name
    if not (clone / commit).exists():
        print(f"downloading {name}", file=sys.stderr, flush=True)
        run("git", "init", "--quiet", "--bare", clone)
        run("git", "fetch", "--quiet", "--depth=1", f"https://github.com/{name}", commit, cwd=clone)
        (clone / commit).touch()
    return clone


def from_github(name: str, commit: str, choose: Choice, mirror: Path | None, downloads: Path) -> Files:
    folder = repository(name, commit, mirror, downloads)
    entries = [entry.split("\t", 1) for entry in run("git", "ls-tree", "-r", "-z", commit, cwd=folder).decode().split("\0") if entry]
    blobs = {path: about.split()[2] for about, path in entries}
    with subprocess.Popen(["git", "cat-file", "--batch"], cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as git:
        assert git.stdin and git.stdout
        for path in sorted(choose(list(blobs))):
            git.stdin.write(f"{blobs[path]}\n".encode())
            git.stdin.flush()
            size = git.stdout.readline().split()[-1]
            data = git.stdout.read(int(size) + 1)[:-1] if size != b"missing" else b""
            if 0 < len(data) < LARGEST_BLOB:
                yield path, data


def package(name: str, version: str, mirror: Path | None, downloads: Path) -> Path:
    pattern = f"{name}_{quote(version, safe='+~').lower()}_*.deb"
    found = sorted(mirror.glob(f"debian/{pattern}")) if mirror else []
    if not found and not any(downloads.glob(pattern)):
        print(f"downloading {name}", file=sys.stderr, flush=True)
        downloads.mkdir(parents=True, exist_ok=True)
        run("apt-get", "download", f"{name}={version}", cwd=downloads)
    return (found or sorted(downloads.glob(pattern)))[0]


def from_debian(name: str, version: str, suffixes: set[str], choose: Choice, mirror: Path | None, downloads: Path) -> Files:
    """The archive can only be read in order, so all files with these suffixes are held until the choice is made."""
    command = ["dpkg-deb", "--fsys-tarfile", str(package(name, version, mirror, downloads))]
    files: dict[str, bytes] = {}
    with subprocess.Popen(command, stdout=subprocess.PIPE) as unpacking, tarfile.open(fileobj=unpacking.stdout, mode="r|") as archive:
        for member in archive:
            if member.isfile() and Path(member.name).suffix.lower() in suffixes and (file := archive.extractfile(member)):
                files[member.name] = file.read()
    return ((path, files[path]) for path in sorted(choose(list(files))))
