from django.urls import URLPattern, URLResolver, include, path, re_path

from matchsite.allocations.exports import FORMATS
from matchsite.dashboard.home import home
from matchsite.dashboard.views import (
    allocations,
    comparing,
    downloads,
    explaining,
    imports,
    mail,
    pairs,
    people,
    phases,
    privacy,
    programmes,
    runs,
    selection,
)
from matchsite.runs.lifecycle import CONTROLS

run_patterns = [
    path("", runs.run, name="run"),
    path("progress/", runs.progress, name="run-progress"),
    re_path(rf"^(?P<action>{'|'.join(CONTROLS)})/$", runs.control, name="control-run"),
    path("market.json", downloads.market, {"format": "json"}, name="run-market"),
    path("market.txt", downloads.market, {"format": "txt"}, name="run-glasgow"),
    *(path(f"result.{each}", downloads.result, {"format": each}, name=f"run-{each}") for each in FORMATS),
    path("charts/<slug:name>.svg", downloads.chart, name="run-chart"),
    path("what-if/", comparing.ask_what_if, name="what-if"),
    path("why/<int:student>/", explaining.why_in_run, name="why-in-run"),
    path("draft/", allocations.make_draft, name="make-draft"),
]
allocation_patterns = [
    path("", allocations.allocation, name="allocation"),
    *(
        path(f"allocation.{each}", downloads.result, {"format": each}, name=f"allocation-{each}")
        for each in FORMATS
    ),
    path("charts/<slug:name>.svg", downloads.chart, name="allocation-chart"),
    path("students/<int:pk>/", allocations.edit, name="edit-match"),
    path("changes/<int:pk>/undo/", allocations.undo, name="undo"),
    path("why/<int:student>/", explaining.why, name="why"),
    path("report/", explaining.report, name="report"),
    path("publish/", allocations.publish, name="publish"),
    path("withdraw/", allocations.withdraw, name="withdraw-result"),
]
programme_patterns: list[URLPattern | URLResolver] = [
    path("", programmes.overview, name="overview"),
    path("settings/", programmes.programme_settings, name="settings"),
    path("rules/", programmes.rules, name="rules"),
    path("dates/", phases.dates, name="dates"),
    path("extensions/<int:pk>/remove/", phases.revoke_extension, name="revoke-extension"),
    path("next-phase/", phases.next_phase, name="next-phase"),
    path("erase/", privacy.erase_programme, name="erase-programme"),
    path("people/<int:pk>/erase/", privacy.erase_person, name="erase-person"),
    path("people/<int:pk>/data.zip", privacy.person_data, name="person-data"),
    path("history/", phases.history, name="history"),
    path("coordinators/", programmes.coordinators, name="coordinators"),
    path("coordinators/<int:pk>/remove/", programmes.remove_coordinator, name="remove-coordinator"),
    path("people/<int:pk>/", people.person, name="person"),
    path("people/<int:pk>/delete/", people.remove_person, name="delete-person"),
    path("people/<int:pk>/ranking/<slug:over>s/", people.enter_ranking, name="enter-ranking"),
    re_path(
        r"^people/(?P<pk>[0-9]{1,15})/(?P<which>scores|grades|endorsed)/$",
        people.enter_marks,
        name="enter-marks",
    ),
    re_path(
        r"^people/(?P<pk>[0-9]{1,15})/(?P<change>withdraw|bring-back)/$",
        people.change_standing,
        name="standing",
    ),
    path("people/<slug:role>s/", people.people, name="people"),
    path("people/<slug:role>s/new/", people.add_person, name="add-person"),
    path("people/<slug:role>s/suggest/", people.suggest, name="suggest"),
    re_path(r"^(?P<which>conflicts|pins|incompatible)/$", pairs.pairs, name="pairs"),
    re_path(
        r"^(?P<which>conflicts|pins|incompatible)/(?P<pk>[0-9]{1,15})/remove/$",
        pairs.remove_pair,
        name="remove-pair",
    ),
    path("import/", imports.upload, name="import"),
    path("import/review/", imports.review, name="review-import"),
    path("import/columns/<slug:table>/", imports.mapping, name="import-columns"),
    path("tables.xlsx", downloads.tables, name="programme-tables"),
    path("import/discard/", imports.discard, name="discard-import"),
    path("import/examples/<slug:table>.csv", imports.example, name="example-table"),
    path("runs/", runs.runs, name="runs"),
    path("comparisons/new/", comparing.start_comparison, name="start-comparison"),
    path("comparisons/<int:pk>/", comparing.comparison, name="comparison"),
    path("runs/versus/", comparing.versus, name="versus"),
    path("runs/new/", runs.new_run, name="new-run"),
    path("runs/<int:pk>/", include(run_patterns)),
    path("results/", allocations.results, name="results"),
    path("results/<int:position>/", include(allocation_patterns)),
    path("screening/", selection.screen, name="screening"),
    path("offers/", selection.offer_list, name="offers"),
    path("offers.csv", selection.offers_csv, name="offers-csv"),
    path("offers/<int:pk>/", selection.answer_for, name="answer-for"),
    path("outbox/", mail.message_list, name="outbox"),
    path("outbox/<int:pk>/", mail.message, name="message"),
    re_path(r"^outbox/(?P<kind>invitation|reminder)s/$", mail.prompt, name="prompt"),
    path("outbox/templates/<slug:kind>/", mail.template, name="template"),
]
urlpatterns = [
    path("", home, name="home"),
    path("new-programme/", programmes.new_programme, name="new-programme"),
    path("programmes/<slug:slug>/", include(programme_patterns)),
]
