from django.urls import path

from apps.projects.access import YEAR_PATH

from .views import entry, rows

FORM_PATH = f"{YEAR_PATH}forms/<slug:form>/"
ROW_PATH = f"{FORM_PATH}rows/<uuid:id>/"

urlpatterns = [
    path(FORM_PATH, entry.form_page, name="form"),
    path(f"{FORM_PATH}sheets.json", entry.sheet_list, name="sheet-list"),
    path(f"{FORM_PATH}rows.json", entry.sheet_rows, name="sheet-rows"),
    path(f"{YEAR_PATH}reference.json", entry.reference, name="reference"),
    path(f"{YEAR_PATH}sync/", entry.sync, name="sync"),
    path(ROW_PATH, rows.row_page, name="row"),
    path(f"{ROW_PATH}restore/<int:version>/", rows.restore, name="restore"),
    path(f"{FORM_PATH}deleted/", rows.deleted_rows, name="deleted-rows"),
]
