"""Time the staff's pages on large programmes, each with two runs, a draft and a full outbox.

python benchmarks/pages.py [--students 5000] [--kinds projects selection]

Requests pass through the whole of Django, but no socket. With DATABASE_URL set, its database must be empty.
"""

import argparse
import statistics
import time
from typing import TYPE_CHECKING

from rounds import conditions, office, open_round, scratch_home

from matchsite.cli.site import open_site

if TYPE_CHECKING:
    from django.test import Client

    from matchsite.accounts.models import Account
    from matchsite.programmes.models import Programme

TARGET_MS = 300


def prepare(owner: "Account", kind: str, students: int) -> "Programme":
    from matchsite.allocations import advancing, drafts
    from matchsite.intake import prompts
    from matchsite.mail.kinds import Kind
    from matchsite.programmes.kinds import PhaseKind
    from matchsite.runs import execution, lifecycle

    programme = open_round(owner, kind, students)
    if programme.is_selection:
        advancing.start_next(programme, PhaseKind.HIRING, None, after=1, by=owner)
    comparison = programme.phase.comparisons.create()
    for seed in (0, 1):
        run = lifecycle.create(programme, seed=seed, comparison=comparison)
        execution.execute(run.pk)
    run.refresh_from_db()
    drafts.make_draft(run, by=owner)
    programme.phase.answers.all().delete()
    prompts.batch(programme, Kind.REMINDER).post()
    return programme


def pages(programme: "Programme") -> dict[str, str]:
    phase, place = programme.phase, programme.spec.places[0]
    first, second = phase.runs.values_list("pk", flat=True)
    student = programme.participants.filter(role="student").earliest("pk").pk
    supervisor = programme.participants.filter(role__in=["lecturer", "advisor"]).earliest("pk").pk
    draft = f"results/{phase.position}/"
    marks = "scores/" if programme.is_selection else "ranking/students/"
    plain = ["settings", "dates", "history", "coordinators", "conflicts", "pins", "import", "runs", "outbox"]
    paths = {
        "overview": "",
        **{name: f"{name}/" for name in plain + ["screening", "offers"] * programme.is_selection},
        "students": "people/students/",
        "students, searched": "people/students/?people-q=s12&people-sort=-name",
        "places": f"people/{place}s/",
        "one student": f"people/{student}/",
        "a student's ranking": f"people/{student}/ranking/{place}s/",
        "a supervisor's form": f"people/{supervisor}/{marks}",
        "run form": "runs/new/",
        "run": f"runs/{first}/",
        "what-if form": f"runs/{first}/what-if/",
        "comparison": f"comparisons/{phase.comparisons.get().pk}/",
        "two runs": f"runs/versus/?run={first}&run={second}",
        "draft": draft,
        "draft, sorted": f"{draft}?placed-sort=-student",
        "edit a match": f"{draft}students/{student}/",
        "why": f"{draft}why/{student}/",
        "report": f"{draft}report/",
        "publish": f"{draft}publish/",
        "reminders": "outbox/reminders/",
    }
    return {name: programme.get_absolute_url() + path for name, path in paths.items()}


def signed_in(owner: "Account") -> "Client":
    from django.test import Client

    from matchsite.accounts.sessions import STAFF

    client = Client(SERVER_NAME="localhost")
    client.force_login(owner, "django.contrib.auth.backends.ModelBackend")
    session = client.session
    session["grants"] = [STAFF]
    session.save()
    return client


def timed(client: "Client", url: str) -> tuple[float, float]:
    """Milliseconds on the clock, and of this process's processor time."""
    clock, processor = time.perf_counter(), time.process_time()
    status = client.get(url).status_code
    if status != 200:
        raise SystemExit(f"{url} answered {status}.")
    return 1000 * (time.perf_counter() - clock), 1000 * (time.process_time() - processor)


def change_a_ranking(programme: "Programme") -> None:
    rankings = programme.phase.rankings.filter(owner__role="student").order_by("pk")
    ranking = next(each for each in rankings[:100] if len(each.tiers) > 1)
    ranking.tiers.reverse()
    ranking.save()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=5000)
    parser.add_argument("--kinds", nargs="+", choices=["projects", "selection"], default=["projects"])
    parser.add_argument("--repeats", type=int, default=5)
    args = parser.parse_args()
    with scratch_home():
        open_site()
        owner = office()
        client = signed_in(owner)
        for kind in args.kinds:
            programme = prepare(owner, kind, args.students)
            urls = pages(programme)
            print(f"\n{kind}, {args.students:,} students: medians of {args.repeats} views, in ms\n")
            print(f"| Page | Clock | Processor | Within {TARGET_MS} ms |\n|---|--:|--:|---|")
            cases = [(name, url, False) for name, url in urls.items()]
            cases += [
                (f"{name}, first view after a change", urls[name], True) for name in ("run form", "draft")
            ]
            for name, url, changing in cases:
                times = []
                for _ in range(args.repeats):
                    if changing:
                        change_a_ranking(programme)
                    times.append(timed(client, url))
                clock, processor = map(statistics.median, zip(*times, strict=True))
                verdict = "yes" if clock <= TARGET_MS else "no"
                print(f"| {name} | {clock:.0f} | {processor:.0f} | {verdict} |", flush=True)
            print(f"\n{conditions()}")


if __name__ == "__main__":
    main()
