from django.urls import include, path, re_path

from matchsite.portal.views import entering, marking, own, projects, ranking

own_patterns = [
    path("", own.my_page, name="my-page"),
    path("data.zip", own.my_data, name="my-data"),
    path("why/", own.explanation, name="my-explanation"),
    path("profile/", own.profile, name="my-profile"),
    path("documents/", own.my_documents, name="my-documents"),
    path("documents/<int:pk>/remove/", own.remove_document, name="remove-document"),
    path("ranking/<slug:over>s/", ranking.my_ranking, name="my-ranking"),
    path("scores/", marking.my_scores, name="my-scores"),
    path("grades/", marking.my_grades, name="my-grades"),
    path("projects/", projects.my_projects, name="my-projects"),
    path("projects/<int:pk>/", projects.my_projects, name="my-project"),
    path("projects/<int:pk>/withdraw/", projects.withdraw_project, name="withdraw-project"),
    path("graduates/<int:pk>/", marking.my_graduate, name="my-graduate"),
    path("conflicts/", own.conflicts, name="my-conflicts"),
    path("conflicts/suggest/", own.suggest, name="my-suggestions"),
    path("conflicts/<int:pk>/remove/", own.remove_conflict, name="remove-conflict"),
    re_path(
        r"^offers/(?P<pk>[0-9]{1,15})/(?P<answer>accept|decline)/$", own.answer_offer, name="answer-offer"
    ),
    path("withdraw/", own.withdraw, name="withdraw"),
]
urlpatterns = [
    path("staff/password/", entering.forgotten_password, name="forgotten-password"),
    path("sign-in/", entering.sign_in, name="sign-in"),
    path("sign-in/<slug:scope>/<token>/", entering.use_link, name="use-link"),
    path("apply/<slug:slug>/", entering.call, name="call"),
    path("apply/<slug:slug>/<token>/", entering.confirm, name="confirm-address"),
    path("documents/<int:pk>/", own.document, name="document"),
    path("my/", own.my_pages, name="my-pages"),
    path("my/<int:me>/", include(own_patterns)),
]
