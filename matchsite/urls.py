from django.urls import include, path

from matchsite.serving.health import healthz

urlpatterns = [
    path("healthz", healthz, name="healthz"),
    path("", include("matchsite.accounts.urls")),
    path("", include("matchsite.dashboard.urls")),
    path("", include("matchsite.portal.urls")),
    path("demo/", include("matchsite.demo.urls")),
]
