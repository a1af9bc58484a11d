"""Times class lists and neighbour matrices beside release 63aaccd, and prints Markdown.

Both programs run on one thread and write their JSON to a file. They are built under `target/`, the
release from the history, unless `--ours` and `--release` name them.
"""

import argparse
import json
import os
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
RELEASE = "63aaccd"
RUNS = 5

# A genus, and a prime for its neighbour matrix.
JOBS: dict[str, list[tuple[str, int | None]]] = {
    "ternary": [
        ("II_(3, 0) 2^1_1 48131^-1", None),
        ("II_(3, 0) 2^1_1 1000003^-1", None),
        ("II_(3, 0) 2^1_1 48131^-1", 101),
        ("II_(3, 0) 2^1_1 10007^1", 1009),
        ("II_(3, 0) 2^1_7 389^1", 8191),
    ],
    "matrices": [
        ("I_(4, 0) 1009^1", 7),
        ("II_(4, 0) 389^1", 101),
        ("II_(5, 0) 2^1_1 997^1", 7),
        ("II_(5, 0) 2^1_1 61^1", 53),
    ],
    "lists": [
        ("I_(4, 0) 10007^1", None),
        ("I_(5, 0) 5003^1", None),
        ("I_(6, 0) 1009^1", None),
        ("I_(7, 0) 601^1", None),
        ("I_(8, 0) 557^-1", None),
        ("I_(8, 0) 4^1_7 3^1 103^-1", None),
    ],
}

# These take a second or more, so that the start of the program does not count.
LONG_JOBS = [
    ["classes", "II_(3, 0) 2^1_1 23899991^1"],
    ["neighbours", "II_(3, 0) 2^1_1 23899991^1", "--prime", "2", "--sparse"],
    ["neighbours", "II_(3, 0) 2^1_1 48131^-1", "--prime", "8191"],
    ["neighbours", "II_(5, 0) 2^1_1 61^1", "--prime", "101"],
    ["classes", "I_(5, 0) 20011^1"],
    ["classes", "I_(8, 0) 4^1_7 3^1 103^-1"],
    ["classes", "I_(12, 0) 11^1 17^1"],
]


def build(source: Path) -> Path:
    """The program of a source tree."""
    command = ["cargo", "build", "--quiet", "--release", "--features", "cli", "--bin", "qfgen"]
    subprocess.run([*command, "--target-dir", str(source / "target")], cwd=source, check=True)
    return source / "target/release/qfgen"


def build_release() -> Path:
    """The program of the release."""
    source = ROOT / "target" / RELEASE
    if not (source / "Cargo.toml").exists():
        source.mkdir(parents=True, exist_ok=True)
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
        subprocess.run(["tar", "-x"], cwd=source, input=archive, check=True)
    return build(source)


def run(program: Path, arguments: list[str], threads: int = 1) -> tuple[float, int]:
    """The seconds of one run, and the number of classes that it wrote."""
    with tempfile.TemporaryFile() as output:
        command = [str(program), *arguments, "--format", "json", "--jobs", str(threads)]
        start = time.perf_counter()
        subprocess.run(command, stdout=output, check=True)
        seconds = time.perf_counter() - start
        output.seek(0)
        if arguments[0] == "classes":
            return seconds, sum(1 for _ in output)
        # The forms come first. They are counted in the text, since it may be too long to parse.
        return seconds, output.read().partition(b"]]], ")[0].count(b"]], [[") + 1


def least_runs(program: Path, job: list[str]) -> list[tuple[float, int]]:
    """The least of some runs on one thread and on two, taken by turns."""
    turns = [[run(program, job, threads) for threads in (1, 2)] for _ in range(RUNS)]
    return [min(runs) for runs in zip(*turns, strict=True)]


def compare(name: str, ours: Path, release: Path) -> None:
    """One table of jobs. Ours is the least of several runs, since it takes milliseconds."""
    print("\n| genus | classes | prime | qfgen | release | ratio | two threads |\n" + "|---" * 7)
    for symbol, prime in JOBS[name]:
        job = ["neighbours", symbol, "--prime", str(prime)] if prime else ["classes", symbol]
        theirs, count = run(release, job)
        (one, found), (two, _) = least_runs(ours, job)
        assert found == count, symbol
        cells = f"{one * 1e3:.1f} ms | {theirs:.2f} s | {theirs / one:.1f} | {one / two:.2f}"
        print(f"| {symbol} | {count} | {prime or ''} | {cells} |", flush=True)


def gains_of_threads(ours: Path) -> None:
    """Two threads beside one, and beside two runs at once, which is all that the machine gives."""
    print("\n| job | classes | one thread | two threads | two runs |\n" + "|---" * 5)
    for job in LONG_JOBS:
        (one, count), (two, _) = least_runs(ours, job)
        with ThreadPoolExecutor(2) as pool:
            pair = min(max(pool.map(run, [ours] * 2, [job] * 2))[0] for _ in range(RUNS))
        cells = f"{one:.2f} s | {one / two:.2f} | {2 * one / pair:.2f}"
        print(f"| {' '.join(job)} | {count} | {cells} |", flush=True)


def census(ours: Path, release: Path, most: int) -> None:
    """The sample of the census, with each list stopped at so many classes, and a genus a core."""
    lines = (Path(os.environ["QFGEN_CORPUS"]) / "census.jsonl").read_text("utf-8").splitlines()
    cases = sorted(map(json.loads, lines), key=lambda case: -case["rank"])

    def both(symbol: str) -> tuple[int, bool, float, float]:
        job = ["classes", symbol, "--limit", str(most)]
        (one, found), (theirs, count) = run(ours, job), run(release, job)
        assert found == count, symbol
        return count, count == most, one, theirs

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        runs = list(pool.map(both, (case["symbol"] for case in cases)))
    print("\n| ranks | genera | classes | stopped | qfgen | release | ratio |\n" + "|---" * 7)
    for low, high in ((2, 4), (5, 8), (9, 12), (13, 16), (17, 32), (2, 32)):
        some = [x for x, case in zip(runs, cases, strict=True) if low <= case["rank"] <= high]
        count, stopped, one, theirs = (sum(column) for column in zip(*some, strict=True))
        cells = f"{count} | {stopped} | {one:.1f} s | {theirs:.1f} s | {theirs / one:.1f}"
        print(f"| {low} to {high} | {len(some)} | {cells} |")


def main() -> None:
    """Runs the sections that are named, or all."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"among {', '.join(JOBS)}, threads, census")
    parser.add_argument("--ours", type=Path)
    parser.add_argument("--release", type=Path)
    parser.add_argument("--most", type=int, default=400_000, help="classes of a census genus")
    options = parser.parse_args()
    ours, release = options.ours or build(ROOT), options.release or build_release()
    for name in options.sections or [*JOBS, "threads", "census"]:
        if name == "census":
            census(ours, release, options.most)
        elif name == "threads":
            gains_of_threads(ours)
        else:
            compare(name, ours, release)


if __name__ == "__main__":
    main()
