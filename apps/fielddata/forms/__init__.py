"""Every form, by its name in files and addresses."""

from django.http import Http404

from ..declaration import Form
from . import adults, open_study, smolt, tallies

FORMS = {
    form.slug: form for module in (adults, tallies, open_study, smolt) for form in module.FORMS
}


def form_or_404(slug: str) -> Form:
    if slug not in FORMS:
        raise Http404(f"There is no form '{slug}'. The forms are {', '.join(FORMS)}.")
    return FORMS[slug]
