"""Signing in, the first account, passwords and API tokens."""

from typing import Any

from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from knox.models import AuthToken

from . import members, tokens
from .access import MemberRequest
from .forms import FirstAccountForm, TokenForm
from .models import User

PASSWORD_BACKEND = "django.contrib.auth.backends.ModelBackend"


def needs_first_account() -> bool:
    """True until someone can sign in. Users that commands made have no password."""
    return not User.objects.exclude(password__startswith="!").exists()


class SignInView(LoginView):
    template_name = "accounts/login.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if needs_first_account():
            return redirect("setup")
        return super().get(request, *args, **kwargs)


def _at_the_server(request: HttpRequest) -> bool:
    # A proxy on the same machine also connects from loopback, so the address is not enough.
    host = request.get_host().rsplit(":", 1)[0]
    return (
        request.META.get("REMOTE_ADDR") in ("127.0.0.1", "::1")
        and host in ("localhost", "127.0.0.1", "[::1]")
        and not request.is_secure()
    )


@login_not_required
def setup(request: HttpRequest) -> HttpResponse:
    if not needs_first_account():
        return redirect("home")
    form = FirstAccountForm(request.POST or None, instance=User(is_superuser=True))
    if _at_the_server(request):
        del form.fields["code"]
    if form.is_valid():
        with transaction.atomic():
            user = form.save()
            members.adopt_leaderless(user)
        login(request, user, PASSWORD_BACKEND)
        return redirect("home")
    context = {
        "form": form,
        "title": "Set up the first account",
        "lead": "This account administers the installation. You can invite others afterwards.",
        "action": "Create account",
    }
    return render(request, "form_page.html", context)


def account(request: MemberRequest) -> HttpResponse:
    own = AuthToken.objects.filter(user=request.user).select_related("terms").order_by("created")
    if "revoke" in request.POST:
        own.filter(token_key=request.POST["revoke"]).delete()
        messages.success(request, "The token is revoked.")
        return redirect("account")
    form = TokenForm(request.POST if request.method == "POST" else None)
    context = {"tokens": own, "form": form}
    if form.is_valid():
        context |= {
            "new_token": tokens.create(request.user, **form.cleaned_data),
            "form": TokenForm(),
        }
    return render(request, "accounts/account.html", context)


def account_list(request: MemberRequest) -> HttpResponse:
    if not request.user.is_superuser:
        raise PermissionDenied("Only an administrator manages accounts.")
    context: dict[str, Any] = {"accounts": User.objects.filter(is_active=True).order_by("username")}
    if request.method == "POST":
        user = get_object_or_404(User, username=request.POST.get("username"))
        context["link_for"] = user
        context["link"] = request.build_absolute_uri(members.password_path(user))
    return render(request, "accounts/list.html", context)
