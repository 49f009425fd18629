from django.urls import path

from apps.projects.access import YEAR_PATH

from . import age_views, views

urlpatterns = [
    path(f"{YEAR_PATH}import/", views.import_page, name="import"),
    path(f"{YEAR_PATH}forms/<slug:form>/export.csv", views.export_form, name="export-form"),
    path(f"{YEAR_PATH}ages/", age_views.ages_page, name="ages"),
]
