from django.urls import path

from apps.projects.access import PROJECT_PATH, YEAR_PATH

from . import mark_export, planning, season, targets

OBJECTIVE_PATH = f"{YEAR_PATH}objectives/<slug:quantity>/"

urlpatterns = [
    path("planning/", planning.planning_page, name="planning"),
    path("planning/<slug:plan>/", planning.planning_page, name="plan"),
    path(f"{PROJECT_PATH}goals/", targets.goals_page, name="goals"),
    path(f"{PROJECT_PATH}goals/<int:id>/remove/", targets.remove_goal, name="remove-goal"),
    path(f"{YEAR_PATH}season/", season.season_page, name="season"),
    path(OBJECTIVE_PATH, targets.objective_page, name="objective"),
    path(f"{OBJECTIVE_PATH}remove/", targets.remove_objective, name="remove-objective"),
    path(f"{YEAR_PATH}capture-histories.inp", mark_export.export_year, name="export-mark"),
    path(f"{YEAR_PATH}runs/<int:id>/histories.inp", mark_export.export_run, name="export-run-mark"),
]
