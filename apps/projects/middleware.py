from collections.abc import Callable

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render

from .errors import Refused


def wants_json(request: HttpRequest) -> bool:
    """Whether one of our scripts is asking, rather than a person's browser."""
    return request.headers.get("Accept") == "application/json"


class PrivatePagesMiddleware:
    """Keep members' pages out of shared caches, and show a refusal as a page."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        response = self.get_response(request)
        # Camp laptops are shared: Back must not show a page after its reader has signed out.
        response.headers.setdefault("Cache-Control", "no-store")
        # Tells the browser's scripts that this came from us, not from a Wi-Fi landing page.
        response.headers["X-Weirbook"] = str(getattr(request.user, "key", "-"))
        return response

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, Refused):
            return None
        if wants_json(request):
            return JsonResponse({"problem": str(error)}, status=409)
        return render(request, "refused.html", {"refusal": str(error)}, status=409)
