from django.contrib.auth.views import LogoutView
from django.urls import path

from matchsite.accounts import views

urlpatterns = [
    path("staff/sign-in/", views.StaffSignIn.as_view(), name="staff-sign-in"),
    path("staff/first/<token>/", views.first_coordinator, name="first-coordinator"),
    path("staff/password/<int:pk>/<token>/", views.set_password, name="set-password"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
]
