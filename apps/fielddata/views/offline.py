"""What a browser needs in order to work without the server."""

from functools import cache

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.templatetags.static import static
from django.views.decorators.csrf import ensure_csrf_cookie

from apps.projects.access import MemberRequest, year_view
from apps.projects.models import ProjectYear, Role

from ..forms import FORMS

STATIC = settings.BASE_DIR / "static"


@login_not_required
def service_worker(request: HttpRequest) -> HttpResponse:
    # From the root, because a service worker covers only the addresses under its own.
    script = (STATIC / "js" / "service_worker.js").read_bytes()
    return HttpResponse(script, content_type="text/javascript")


@cache
def static_files() -> list[str]:
    own = [path.relative_to(STATIC).as_posix() for path in STATIC.rglob("*") if path.is_file()]
    return [static(name) for name in (*own, "django_htmx/htmx-2.min.js")]


@year_view(Role.VIEWER)
def to_keep(request: MemberRequest, year: ProjectYear) -> HttpResponse:
    rows = dict(year.form_states.values_list("form", "rows"))
    forms = [
        {"slug": slug, "title": form.title, "url": year.url("form", slug), "rows": rows.get(slug)}
        for slug, form in FORMS.items()
    ]
    return JsonResponse({"name": str(year), "forms": forms, "files": static_files()})


@ensure_csrf_cookie
def queue_page(request: MemberRequest) -> HttpResponse:
    return render(request, "fielddata/queue.html")
