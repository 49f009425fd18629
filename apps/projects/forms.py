import secrets
from datetime import date
from typing import Any

from django import forms
from django.contrib.auth.forms import UserCreationForm
from django.utils.crypto import constant_time_compare, salted_hmac
from django.utils.text import slugify

from .models import FIRST_YEAR, LAST_YEAR, Project, ProjectYear, Role, TokenTerms, User
from .rendering import DateInput


def setup_code() -> str:
    """Printed by the server, so that a stranger on the network cannot take the first account."""
    return salted_hmac("first account", "", algorithm="sha256").hexdigest()[:12]


class FirstAccountForm(UserCreationForm):
    code = forms.CharField(label="Set-up code", help_text="The server printed it when it started.")

    class Meta:
        model = User
        fields = ["username"]

    def clean_code(self) -> str:
        if not constant_time_compare(self.cleaned_data["code"], setup_code()):
            raise forms.ValidationError("That is not the code that the server printed.")
        return self.cleaned_data["code"]


class ProjectForm(forms.ModelForm):
    class Meta:
        model = Project
        fields = ["name", "species", "gears", "credit", "simulated"]
        widgets = {"credit": forms.Textarea({"rows": 3})}

    def save(self, commit: bool = True) -> Project:
        if not self.instance.slug:
            # Made for the user: "that name is taken" would reveal another's project.
            slug = slugify(self.cleaned_data["name"])[:50] or "project"
            taken = Project.objects.filter(slug=slug).exists()
            self.instance.slug = f"{slug}-{secrets.token_hex(2)}" if taken else slug
        return super().save(commit)


class YearForm(forms.ModelForm):
    year = forms.IntegerField(min_value=FIRST_YEAR, max_value=LAST_YEAR)

    class Meta:
        model = ProjectYear
        fields = ["year", "first_date", "last_date", "length_type"]
        widgets = {"first_date": DateInput(), "last_date": DateInput()}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["year"].disabled = self.instance.pk is not None

    def clean_year(self) -> int:
        year = self.cleaned_data["year"]
        if self.instance.project.years.filter(year=year).exclude(pk=self.instance.pk).exists():
            raise forms.ValidationError(f"The project already has {year}.")
        return year

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        if self.errors:
            return values
        year = values["year"]
        first = values["first_date"] = values["first_date"] or date(year, 1, 1)
        last = values["last_date"] = values["last_date"] or date(year, 12, 31)
        if last < first:
            self.add_error("last_date", f"The last date is before the first, {first}.")
        elif not year - 1 <= first.year <= year <= last.year <= year + 1:
            self.add_error(None, f"The season must touch {year} and stay within a year of it.")
        return values


class MemberForm(forms.Form):
    username = forms.CharField(
        label="User name", max_length=150, help_text="A new name makes a new account."
    )
    role = forms.ChoiceField(choices=Role.choices, initial=Role.BIOLOGIST)


class TokenForm(forms.ModelForm):
    class Meta:
        model = TokenTerms
        fields = ["name", "read_only"]
