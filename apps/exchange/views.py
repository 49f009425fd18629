"""Importing and exporting in the browser."""

import tempfile
from pathlib import Path

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import content_disposition_header

from apps.fielddata.forms import FORMS, form_or_404
from apps.projects.access import MemberRequest, year_view
from apps.projects.errors import Refused
from apps.projects.models import ProjectYear, Role

from .exporting import write_form
from .importing import import_tables
from .reading import read_file
from .tables import File, Options


class ImportForm(forms.Form):
    file = forms.FileField()
    form = forms.ChoiceField(
        choices=[("", "As the file is named"), *((f.slug, f.title) for f in FORMS.values())],
        required=False,
    )
    dates = forms.ChoiceField(
        label="6/7 means",
        choices=[
            ("", "Whichever fits the file"),
            ("month-first", "June 7"),
            ("day-first", "6 July"),
        ],
        required=False,
    )


@year_view(Role.BIOLOGIST)
def import_page(request: MemberRequest, year: ProjectYear) -> HttpResponse:
    form = ImportForm(request.POST or None, request.FILES or None, initial=request.GET.dict())
    if form.is_valid():
        answers = form.cleaned_data
        options = Options(FORMS.get(answers["form"]), date_order=answers["dates"] or None)
        try:
            with tempfile.TemporaryDirectory() as folder:
                file = File(Path(folder, "upload"), answers["file"].name)
                with file.path.open("wb") as stored:
                    stored.writelines(answers["file"].chunks())
                report = import_tables(year, read_file(file, year, options), by=request.user)
        except Refused as refusal:
            form.add_error(None, forms.ValidationError(str(refusal).splitlines()))
        else:
            for imported in report:
                for message in imported.messages():
                    messages.success(request, message)
            return redirect(year)
    context = {"form": form, "title": "Import a file", "action": "Import"}
    return render(request, "form_page.html", context)


def download(year: ProjectYear, name: str, content_type: str) -> HttpResponse:
    """An empty response that the browser saves as "project-year-name"."""
    disposition = content_disposition_header(True, f"{year.project.slug}-{year.year}-{name}")
    return HttpResponse(content_type=content_type, headers={"Content-Disposition": disposition})


@year_view(Role.VIEWER)
def export_form(request: MemberRequest, year: ProjectYear, form: str) -> HttpResponse:
    declared = form_or_404(form)
    response = download(year, f"{declared.slug}.csv", "text/csv; charset=utf-8")
    # Without the byte-order mark, Excel reads the file as Windows text.
    response.write("\ufeff")
    write_form(response, year, declared)
    return response
