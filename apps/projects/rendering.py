"""How ordinary forms are laid out."""

from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting


class PlainLabels(forms.BoundField):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.field.label_suffix = ""


class FormRenderer(TemplatesSetting):
    form_template_name = "parts/form.html"
    bound_field_class = PlainLabels


class DateInput(forms.DateInput):
    input_type = "date"

    def __init__(self) -> None:
        super().__init__(format="%Y-%m-%d")
