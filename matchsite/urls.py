from django.urls import include, path

from matchsite.serving.health import healthz

handler400 = "matchsite.api.errors.bad_request"
handler500 = "matchsite.api.errors.server_error"
urlpatterns = [
    path("healthz", healthz, name="healthz"),
    path("", include("matchsite.accounts.urls")),
    path("", include("matchsite.dashboard.urls")),
    path("", include("matchsite.portal.urls")),
    path("", include("matchsite.api.urls")),
    path("demo/", include("matchsite.demo.urls")),
]
