"""Time Matchsite beside its peers on the same markets, from a dict to a checked result, and compare answers.

python benchmarks/peers.py [--install] [--patience SECONDS]

The peers need an older NumPy, so `--install` gives them an environment of their own, .venv-peers.
"""

import argparse
import json
import os
import signal
import subprocess
import sys
import tempfile
import time
import venv
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from algorithms import Result, generate, solve, verify
from algorithms.generate.size_family import size_market
from matchsite.tables.markets.glasgow_writing import write_glasgow

HERE = Path(__file__).parent
PYTHON = HERE.parent / ".venv-peers" / "bin" / "python"
PEERS = ["algmatch==1.5.2", "matching==1.4.3", "matchingproblems==1.2"]
Market = dict[str, Any]


def best_of(repeats: int, work: Callable[[], Any]) -> tuple[float, Any]:
    timed = []
    for _ in range(repeats):
        start = time.perf_counter()
        answer = work()
        timed.append(time.perf_counter() - start)
    return min(timed), answer


def ask(peer: str, market: Market, patience: float) -> dict[str, Any] | str:
    """The peer's time and matches, or why there are none."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "market.json"
        path.write_text(json.dumps(market))
        if peer == "matchingproblems":
            path.with_suffix(".txt").write_text(write_glasgow(market))
        command = [PYTHON, HERE / "peer_calls.py", peer, path]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        # In a group of its own, so that the solver that it starts ends with it.
        with subprocess.Popen(command, cwd=folder, text=True, start_new_session=True, **pipes) as process:
            try:
                said, complaint = process.communicate(timeout=patience)
            except subprocess.TimeoutExpired:
                os.killpg(process.pid, signal.SIGKILL)
                return ""
    return (
        complaint.splitlines()[-1].partition(":")[0]
        if process.returncode
        else json.loads(said.splitlines()[-1])
    )


def agrees(market: Market, ours: Result, theirs: list[list[str]]) -> bool:
    """There is one student-optimal matching, but there are many largest ones."""
    if ours.method == "largest":
        return ours.status == "complete" and len(theirs) == ours.size and verify(market, theirs).stable
    return sorted(theirs) == sorted(ours.matches)


def race(label: str, market: Market, method: str, peers: list[str], patience: float) -> bool:
    seconds, ours = best_of(5, partial(solve, market, method))
    assert ours.stable
    assert ours.status == "complete"
    agreed = True
    for peer in peers:
        answer = ask(peer, market, patience)
        if isinstance(answer, dict):
            same = agrees(market, ours, answer["matches"])
            agreed &= same
            cells = (
                f"{answer['seconds']:.2f} s",
                f"{answer['seconds'] / seconds:,.0f}",
                "Agree" if same else "DIFFER",
            )
        elif answer:
            cells = answer, "", ""
        else:
            cells = f"No answer in {patience:.0f} s", f"Over {patience / seconds:,.0f}", ""
        print(f"| {label} | {seconds:.3f} s | `{peer}` | {' | '.join(cells)} |", flush=True)
    return agreed


def time_the_command() -> None:
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump(generate("projects", 50), file)
        file.flush()
        command = [sys.executable, HERE.parent / "manage.py", "solve", file.name]
        seconds, _ = best_of(5, partial(subprocess.run, command, check=True, capture_output=True))
    print(f"\n`matchsite solve` on 50 students, from start to exit: {seconds:.2f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--install", action="store_true", help="install the peers first")
    parser.add_argument("--patience", type=float, default=120, help="seconds to wait for a peer")
    args = parser.parse_args()
    if args.install:
        venv.create(PYTHON.parent.parent, with_pip=True)
        subprocess.run([PYTHON, "-m", "pip", "install", "--quiet", *PEERS], check=True)
    if not PYTHON.exists():
        parser.error("the peers are not installed; add --install")
    marriage = partial(generate, "two-sided", seats=1, ties=0)
    stable, largest = ("student-optimal", ["algmatch", "matching"]), ("largest", ["matchingproblems"])
    races = [
        ("Projects, 50 students", generate("projects", 50, ties=0), *stable),
        ("Projects, 10,000 students", generate("projects", 10_000, ties=0), *stable),
        ("Marriage, 1,000 a side", marriage(1000, advisors=1000, choices=1000), *stable),
        ("`largest`, 100 students", size_market(100), *largest),
        ("`largest`, 1,000 students", size_market(1000), *largest),
    ]
    print("| Market | Matchsite | Peer | Its time | Ratio | Answers |\n|---|--:|---|--:|--:|---|")
    agreed = [race(*each, args.patience) for each in races]
    time_the_command()
    sys.exit(not all(agreed))


if __name__ == "__main__":
    main()
