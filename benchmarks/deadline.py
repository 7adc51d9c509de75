"""Deadline night: applicants save their rankings through the form of a real `serve`, while a run is solving.

python benchmarks/deadline.py [--applicants 200] [--saves 5000] [--pause 5 0]

Each applicant has a connection and a session, and posts what the form's script posts: moves, then a
submission. Before each save they pause for a random time, `--pause` seconds on average. With a pause of 0,
every applicant has a request in flight at all times. With DATABASE_URL set, its database must be empty.
"""

import argparse
import http.client
import random
import re
import statistics
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from http.cookies import SimpleCookie
from typing import TYPE_CHECKING
from urllib.parse import urlencode, urlsplit

from rounds import conditions, office, open_round, scratch_home

from matchsite.cli.site import open_site
from matchsite.intake import tiers as lists

if TYPE_CHECKING:
    from matchsite.programmes.models import Participant, Programme
    from matchsite.runs.freezing import Frozen

_FIELDS = re.compile(r'name="(csrfmiddlewaretoken|ranking|stamp)" value="([^"]*)"')


@contextmanager
def serving() -> Iterator[None]:
    start = "import sys; from matchsite.cli.main import main; sys.exit(main())"
    command = [sys.executable, "-c", start, "serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            if not any("Ctrl-C" in line for line in server.stdout or ()):
                raise SystemExit("The site did not start.")
            yield
        finally:
            server.terminate()


class Applicant:
    """A browser, which remembers what the site has acknowledged."""

    def __init__(self, person: "Participant", projects: list[int]) -> None:
        from matchsite.accounts import links

        assert person.account
        self.pk, self.projects, self.chance = person.pk, projects, random.Random(person.pk)
        self.link = urlsplit(links.sign_in_link(person.account, links.LETTER))
        self.path = f"/my/{person.pk}/ranking/projects/"
        self.cookies = SimpleCookie()
        self.form: dict[str, str] = {}
        self.seconds: list[float] = []
        self.errors: Counter[str] = Counter()
        self.acknowledged = 0
        self.tiers: lists.Tiers = []

    def ask(self, path: str, posted: dict[str, str] | None = None) -> int:
        headers = {"Cookie": "; ".join(f"{name}={each.value}" for name, each in self.cookies.items())}
        if posted is not None:
            headers |= {"Content-Type": "application/x-www-form-urlencoded", "X-Part": "editor"}
        connection = http.client.HTTPConnection(self.link.netloc, timeout=60)
        try:
            connection.request("POST" if posted else "GET", path, posted and urlencode(posted), headers)
            response = connection.getresponse()
            self.form |= _FIELDS.findall(response.read().decode())
        finally:
            connection.close()
        for cookie in response.headers.get_all("Set-Cookie", []):
            self.cookies.load(cookie)
        is_receipt = response.headers.get("Location", "").endswith("?receipt")
        return 200 if is_receipt else response.status

    def sign_in(self) -> None:
        self.ask(self.link.path)
        self.ask(self.link.path, self.form)

    def open_form(self) -> None:
        """A submission leads away from the form, so each rush needs a fresh one."""
        if (status := self.ask(self.path)) != 200:
            raise SystemExit(f"The form answered {status}.")
        self.tiers = lists.parse(self.form["ranking"])
        self.seconds, self.errors, self.acknowledged = [], Counter(), 0

    def work(self, saves: int, pause: float) -> None:
        for left in reversed(range(saves)):
            time.sleep(self.chance.uniform(0, 2 * pause))
            move, pk = self.next_move()
            wanted = lists.changed(self.tiers, move, pk) if left else self.tiers
            start = time.perf_counter()
            try:
                outcome = str(self.ask(self.path, self.form | {"do": f"{move}:{pk}" if left else "submit"}))
            except (OSError, http.client.HTTPException) as error:
                outcome = type(error).__name__
            self.seconds.append(time.perf_counter() - start)
            if outcome == "200":
                self.tiers, self.acknowledged = wanted, self.acknowledged + 1
            else:
                self.errors[outcome] += 1

    def next_move(self) -> tuple[str, int]:
        listed = lists.flat(self.tiers)
        moves = ["add"] * (len(listed) < 10) + ["up", "down", "remove"] * (len(listed) > 3)
        move = self.chance.choice(moves)
        return move, self.chance.choice(self.projects if move == "add" else listed)


def keep_solving(programme: "Programme", frozen: "Frozen") -> bool:
    """Start a search unless one is under way, and say whether one is being solved at this moment."""
    from matchsite.runs import lifecycle
    from matchsite.runs.models import Run

    states = set(programme.phase.runs.values_list("state", flat=True))
    if not states & set(Run.ACTIVE):
        lifecycle.queue(lifecycle.create(programme, "largest", time_limit=3600, frozen=frozen))
    return Run.State.RUNNING in states


def rush(programme: "Programme", applicants: list[Applicant], saves: int, pause: float) -> str:
    """One row of the table. Every save raises a ranking's version by one, so the database counts them."""
    from matchsite.runs.freezing import freeze

    rankings = programme.phase.rankings.filter(owner__in=[each.pk for each in applicants])
    versions = dict(rankings.values_list("owner", "version"))
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(Applicant.open_form, applicants))
    frozen = freeze(programme.phase)
    while not keep_solving(programme, frozen):
        time.sleep(0.5)
    solving, start = [], time.perf_counter()
    with ThreadPoolExecutor(len(applicants)) as pool:
        share, extra = divmod(saves, len(applicants))
        jobs = [pool.submit(each.work, share + (n < extra), pause) for n, each in enumerate(applicants)]
        while wait(jobs, timeout=0.5).not_done:
            solving.append(keep_solving(programme, frozen))
    elapsed = time.perf_counter() - start
    for job in jobs:
        job.result()
    stored, lost = {ranking.owner_id: ranking for ranking in rankings}, 0
    for each in applicants:
        ranking = stored[each.pk]
        differs = (ranking.tiers if ranking.draft is None else ranking.draft) != each.tiers
        lost += max(differs, each.acknowledged - (ranking.version - versions[each.pk]))
    seconds = [time for each in applicants for time in each.seconds]
    errors = sum((each.errors for each in applicants), Counter[str]())
    cuts = statistics.quantiles(seconds, n=100, method="inclusive")
    cells = [f"{pause:g} s", len(seconds), f"{len(seconds) / elapsed:.0f}", dict(errors) or 0, lost]
    cells += [f"{1000 * value:.0f}" for value in (cuts[49], cuts[94], cuts[98], max(seconds))]
    cells += [f"{statistics.fmean(solving or [True]):.0%}", conditions()]
    return f"| {' | '.join(map(str, cells))} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=5000)
    parser.add_argument("--applicants", type=int, default=200)
    parser.add_argument("--saves", type=int, default=5000)
    parser.add_argument(
        "--pause", type=float, nargs="+", default=[5, 0], help="mean seconds; a rush for each"
    )
    args = parser.parse_args()
    with scratch_home(), serving():
        open_site()
        programme = open_round(office(), "projects", args.students)
        projects = list(programme.participants.filter(role="project").values_list("pk", flat=True))
        students = programme.participants.filter(role="student").select_related("account")
        applicants = [Applicant(person, projects) for person in students[: args.applicants]]
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(Applicant.sign_in, applicants))
        print("| Pause | Saves | A second | Errors | Lost | Median, ms | 95th | 99th | Most | Solving | On |")
        print("|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|---|")
        for pause in args.pause:
            print(rush(programme, applicants, args.saves, pause), flush=True)


if __name__ == "__main__":
    main()
