from django.urls import path

from matchsite.demo import entrance

urlpatterns = [path("<key>/", entrance.enter, name="demo")]
