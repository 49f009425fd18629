from django.urls import path

from apps.projects.access import YEAR_PATH

from . import views

urlpatterns = [
    path(f"{YEAR_PATH}report/", views.report_page, name="report"),
    path(f"{YEAR_PATH}report.docx", views.report_file, {"suffix": "docx"}, name="report-word"),
    path(f"{YEAR_PATH}report.xlsx", views.report_file, {"suffix": "xlsx"}, name="report-excel"),
    path(f"{YEAR_PATH}weekly/", views.weekly_page, name="weekly"),
    path(f"{YEAR_PATH}weekly.docx", views.weekly_file, name="weekly-word"),
]
