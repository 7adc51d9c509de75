from django.urls import URLPattern, URLResolver, include, path, re_path

from matchsite.dashboard.views import imports, pairs, people, programmes, runs

run_patterns = [
    path("", runs.run, name="run"),
    path("progress/", runs.progress, name="run-progress"),
    re_path(rf"^(?P<action>{'|'.join(runs.CONTROLS)})/$", runs.control, name="control-run"),
    path("market.json", runs.market_json, name="run-market"),
    path("result.json", runs.result_json, name="run-result"),
    path("result.csv", runs.result_csv, name="run-csv"),
]
programme_patterns: list[URLPattern | URLResolver] = [
    path("", programmes.overview, name="overview"),
    path("settings/", programmes.programme_settings, name="settings"),
    path("coordinators/", programmes.coordinators, name="coordinators"),
    path("coordinators/<int:pk>/remove/", programmes.remove_coordinator, name="remove-coordinator"),
    path("people/<int:pk>/", people.person, name="person"),
    path("people/<int:pk>/delete/", people.remove_person, name="delete-person"),
    path("people/<slug:role>s/", people.people, name="people"),
    path("people/<slug:role>s/new/", people.add_person, name="add-person"),
    path("people/<slug:role>s/suggest/", people.suggest, name="suggest"),
    re_path(r"^(?P<which>conflicts|pins)/$", pairs.pairs, name="pairs"),
    re_path(r"^(?P<which>conflicts|pins)/(?P<pk>[0-9]+)/remove/$", pairs.remove_pair, name="remove-pair"),
    path("import/", imports.upload, name="import"),
    path("import/review/", imports.review, name="review-import"),
    path("import/discard/", imports.discard, name="discard-import"),
    path("import/examples/<slug:table>.csv", imports.example, name="example-table"),
    path("runs/", runs.runs, name="runs"),
    path("runs/new/", runs.new_run, name="new-run"),
    path("runs/<int:pk>/", include(run_patterns)),
]
urlpatterns = [
    path("", programmes.programme_list, name="home"),
    path("new-programme/", programmes.new_programme, name="new-programme"),
    path("programmes/<slug:slug>/", include(programme_patterns)),
]
