from django.urls import URLPattern, URLResolver, include, path, re_path
from drf_spectacular.views import SpectacularJSONAPIView

from matchsite.api import errors, pages
from matchsite.api.resources import (
    allocations,
    exports,
    imports,
    letters,
    methods,
    offers,
    pairs,
    people,
    phases,
    programmes,
    publishing,
    rankings,
    runs,
    scores,
)

person_patterns = [
    path("", people.Person.as_view()),
    path("withdrawal/", people.Withdrawal.as_view()),
    path("removal/", people.Removal.as_view()),
    path("extension/", phases.PersonalDeadline.as_view()),
    path("decisions/", people.Decisions.as_view()),
    path("rankings/<slug:over>/", rankings.OneRanking.as_view()),
    path("rankings/<slug:over>/candidates/", rankings.Candidates.as_view()),
    path("marks/<slug:which>/", scores.Marks.as_view()),
]
run_patterns = [
    path("", runs.OneRun.as_view()),
    path("market/", runs.Market.as_view()),
    path("market/glasgow/", exports.GlasgowExport.as_view()),
    path("result/", runs.Result.as_view()),
    path("exports/<slug:suffix>/", exports.RunExport.as_view()),
    path("<slug:control>/", runs.Control.as_view()),
]
allocation_patterns = [
    path("", allocations.OneAllocation.as_view()),
    path("matches/", allocations.Matches.as_view()),
    path("edits/", allocations.Edits.as_view()),
    path("edits/<int:id>/", allocations.OneEdit.as_view()),
    path("exports/<slug:suffix>/", exports.AllocationExport.as_view()),
    path("preview/", publishing.Preview.as_view()),
    path("publish/", publishing.Publish.as_view()),
    path("withdraw/", publishing.Withdraw.as_view()),
]
programme_patterns: list[URLPattern | URLResolver] = [
    path("", programmes.OneProgramme.as_view()),
    path("history/", programmes.History.as_view()),
    path("phases/", phases.Phases.as_view()),
    path("phases/<int:position>/", phases.OnePhase.as_view()),
    path("people/", people.People.as_view()),
    path("people/<int:id>/", include(person_patterns)),
    path("projects/", people.Projects.as_view()),
    path("projects/<int:id>/", people.Project.as_view()),
    path("rankings/", rankings.Rankings.as_view()),
    path("scores/", scores.Scores.as_view()),
    path("pairs/<slug:which>/", pairs.Pairs.as_view()),
    path("pairs/<slug:which>/<int:id>/", pairs.OnePair.as_view()),
    path("letters/", letters.Messages.as_view()),
    path("letters/<slug:which>/", letters.Prompts.as_view()),
    path("imports/", imports.Imports.as_view()),
    path("imports/<int:id>/", imports.OneImport.as_view()),
    path("imports/<int:id>/apply/", imports.Apply.as_view()),
    path("exports/tables/", exports.TablesExport.as_view()),
    path("exports/offers/", exports.OffersExport.as_view()),
    path("runs/", runs.Runs.as_view()),
    path("runs/<int:id>/", include(run_patterns)),
    path("allocations/", allocations.Allocations.as_view()),
    path("allocations/<int:position>/", include(allocation_patterns)),
    path("offers/", offers.Offers.as_view()),
    path("offers/<int:id>/answer/", offers.Answer.as_view()),
]
first_version: list[URLPattern | URLResolver] = [
    path("schema/", SpectacularJSONAPIView.as_view(), name="api-schema"),
    path("docs/", pages.browser, name="api-browser"),
    path("me/", people.Me.as_view()),
    path("methods/", methods.Methods.as_view()),
    path("solve/", methods.Solve.as_view()),
    path("programmes/", programmes.Programmes.as_view()),
    path("programmes/<slug:slug>/", include(programme_patterns)),
]
urlpatterns = [
    path("tokens/", pages.token_list, name="tokens"),
    path("tokens/<int:pk>/revoke/", pages.revoke, name="revoke-token"),
    path("api/v1/", include(first_version)),
    re_path(r"^api/", errors.unknown_route),
]
