"""Programmes of every kind, empty, under way and finished, and each page that they lead to."""

import re
from html import unescape
from urllib.parse import urlsplit

from django.core.files.base import ContentFile
from django.template.loader import render_to_string
from django.test import Client
from django.urls import resolve, reverse

from algorithms import generate
from matchsite.accounts import links, staff
from matchsite.accounts.models import Account
from matchsite.allocations import drafts, offers, publishing, standing
from matchsite.demo.names import Cast
from matchsite.demo.pdf import one_page
from matchsite.intake import documents
from matchsite.programmes import deadlines, founding, pairs, people
from matchsite.runs import comparing, execution, lifecycle, what_if
from matchsite.runs.models import Run
from tests import factories
from tests.factories import person


class Tour:
    def __init__(self, coordinator):
        self.coordinator, self.office, self.cast = (
            coordinator,
            factories.staff_client(coordinator),
            Cast(seed=2),
        )
        self.pages = {}
        """By a name that tells the template and the scene: the template, and the page."""
        self.scene = ""

    def keep(self, response, variant=""):
        assert response.status_code != 404, response.request["PATH_INFO"]
        if response.status_code != 302 and response["Content-Type"].startswith("text/html"):
            template = response.templates[0].name
            name = "-".join(
                filter(None, [template.removesuffix(".html").replace("/", "-"), self.scene, variant])
            )
            self.pages.setdefault(name, (template, response.text))
        return response

    def crawl(self, client, start, variant=""):
        """Follow one link to each route, as far as it stays within this programme or these own pages."""
        waiting, seen = [start], set()
        while waiting:
            path = waiting.pop(0)
            match = resolve(urlsplit(path).path)
            route = (
                match.url_name,
                *(value for value in match.kwargs.values() if not str(value).isdecimal()),
            )
            if route in seen or (
                match.url_name == "template" and any(each[0] == "template" for each in seen)
            ):
                continue
            seen.add(route)
            response = self.keep(client.get(path), variant)
            if response.status_code == 302:
                waiting.append(response.url)
            elif response["Content-Type"].startswith("text/html"):
                found = map(unescape, re.findall(r'<a [^>]*href="(/[^"#]*)', response.text))
                waiting += [each for each in found if each.startswith(start) and "." not in each]

    def visit(self, scene, programme, *members):
        self.scene = scene
        self.crawl(self.office, programme.get_absolute_url())
        for each in members:
            self.crawl(factories.client_of(each), reverse("my-page", args=[each.pk]), each.role)

    def programme(self, name, market, **settings):
        made = factories.open_programme(self.coordinator, market, name, explains=True, **settings)
        for each in made.participants.all():
            named = {"project": self.cast.project, "employer": self.cast.institution}.get(
                each.role, self.cast.person
            )
            made.participants.filter(pk=each.pk).update(name=named()["name"])
        deadlines.schedule(made.phase, by=self.coordinator, deadline=factories.in_days(9))
        return made

    def execute_runs(self):
        for run in Run.objects.filter(state=Run.State.QUEUED):
            execution.execute(run.pk)

    def empty(self):
        self.scene = "empty"
        self.keep(self.office.get("/"))
        self.keep(self.office.get(reverse("new-programme")))
        for kind in ("projects", "selection"):
            self.visit(f"empty-{kind}", founding.create_programme(f"New {kind}", kind, self.coordinator))

    def projects(self):
        by, made = self.coordinator, self.programme("MSc projects", generate("projects", 14, seed=3))
        student, lecturer = person(made, "s1"), made.participants.filter(role="lecturer").first()
        pairs.add_conflict(person(made, "s2"), person(made, "p1"), by=by)
        deadlines.extend(student, factories.in_days(12), by=by)
        run = factories.finished_run(made)
        draft = drafts.make_draft(run, by=by)
        drafts.remove(draft.matches.last(), "They asked to defer", by=by)
        self.visit("draft", made, student, lecturer)
        self.keep(self.office.post(reverse("make-draft", args=[made.slug, run.pk])))

        comparison, trial = comparing.start(made, by=by), what_if.without(run, student, by=by)
        seats = what_if.search_for_seats(run, by=by)
        self.keep(self.office.get(trial.get_absolute_url()), "waiting")
        self.execute_runs()
        for variant, shown in (("", comparison), ("what-if", trial), ("", seats)):
            self.keep(self.office.get(shown.get_absolute_url()), variant)
        self.keep(self.office.get(reverse("versus", args=[made.slug]), {"run": [run.pk, trial.pk]}))
        lifecycle.cancel(cancelled := lifecycle.create(made))
        self.keep(self.office.get(cancelled.get_absolute_url()), "cancelled")

        for variant, text in (("faulty", "id,choice 1\ns1,p99\n"), ("ready", "id,choice 1\ns1,p2\n")):
            self.office.post(
                reverse("import", args=[made.slug]), {"student-rankings": ContentFile(text, "choices.csv")}
            )
            self.keep(self.office.get(reverse("review-import", args=[made.slug])), variant)
        self.keep(self.office.get(reverse("import-columns", args=[made.slug, "student-rankings"])))
        publishing.publish(draft, by=by)
        self.visit("published", made, student, lecturer)
        own = factories.client_of(student)
        self.keep(own.get(reverse("my-ranking", args=[student.pk, "project"])))

    def selection(self):
        by, made = (
            self.coordinator,
            self.programme("PhD call", factories.SELECTION, description="We seek students."),
        )
        student, advisor = person(made, "s1"), person(made, "a1")
        advisor.evaluator = people.evaluator_for(made, "eve@example.org", "Eve Marsh", by=by)
        advisor.save()
        documents.add(student, ContentFile(one_page(["CV"]), "CV.pdf"))
        deadlines.schedule(made.phase, by=by, call_open=True)
        self.visit("call", made, student, advisor)
        self.keep(Client().get(reverse("call", args=[made.slug])))
        factories.published(made)
        self.visit("grading", made, advisor.evaluator)
        standing.remove(made, made.participants.filter(key="s4"), "Weak grades.", by=by)
        factories.advance(made, "hiring")
        self.visit("hiring", made, advisor, person(made, "s4"))
        self.keep(
            self.office.get(reverse("standing", args=[made.slug, person(made, "s4").pk, "bring-back"])),
            "back",
        )
        factories.published(made)
        offers.answer(person(made, "s2").offers_as_student.get(), accept=True, by=by)
        self.visit("offers", made, student, advisor)

    def other_kinds(self):
        for kind, role, options in (
            ("three-sided", "coadvisor", {}),
            ("affiliates", "employer", {"employers": 4, "density": 0.5}),
        ):
            made = self.programme(f"A {kind} round", generate(kind, 12, seed=1, **options))
            factories.draft(made)
            self.visit(
                kind, made, *(made.participants.filter(role=each).first() for each in ("student", role))
            )

    def around(self):
        """What belongs to no programme."""
        self.scene, stranger = "", Client()
        member = Account.objects.get(email="s1@example.org")
        for path in ("/", reverse("tokens")):
            self.keep(self.office.get(path))
        for path in (
            reverse("sign-in"),
            reverse("staff-sign-in"),
            reverse("forgotten-password"),
            reverse("first-coordinator", args=["spent"]),
            staff.password_link(Account.objects.get(pk=self.coordinator.pk)),
            links.sign_in_link(member, links.LETTER),
        ):
            self.keep(stranger.get(path))
        self.keep(stranger.post(reverse("sign-in"), {"email": member.email}))
        self.keep(factories.client_of(member.roles.first()).get(reverse("my-pages")))
        # These say the same whatever led to them.
        for template in (
            "400",
            "403",
            "403_csrf",
            "404",
            "500",
            "accounts/locked",
            "portal/too_many",
            "demo/enter",
        ):
            page = render_to_string(
                f"{template}.html",
                {"roles": ["coordinator", "student"], "wanted": "student", "csrf_token": "none"},
            )
            self.pages[template.replace("/", "-")] = (f"{template}.html", page)


def every_page(coordinator):
    tour = Tour(coordinator)
    for leg in (tour.empty, tour.projects, tour.selection, tour.other_kinds, tour.around):
        leg()
    return tour.pages
