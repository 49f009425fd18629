from django.db.models import F, QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers

from apps.projects.models import Project, ProjectYear, Role

from .common import ERRORS, Paging


class YearSerializer(serializers.ModelSerializer):
    class Meta:
        model = ProjectYear
        fields = ["year", "first_date", "last_date", "length_type", "locked", "revision"]


class ProjectSerializer(serializers.ModelSerializer):
    role = serializers.ChoiceField(Role.choices)
    species = serializers.CharField(allow_blank=True)
    years = YearSerializer(many=True)

    class Meta:
        model = Project
        fields = ["slug", "name", "species", "credit", "simulated", "role", "years"]


@extend_schema(responses={200: ProjectSerializer(many=True), **ERRORS})
class ProjectList(generics.ListAPIView):
    """The projects that you are a member of, with their years."""

    serializer_class = ProjectSerializer
    pagination_class = Paging

    def get_queryset(self) -> QuerySet[Project]:
        mine = Project.objects.filter(memberships__user_id=self.request.user.pk or 0)
        return mine.annotate(role=F("memberships__role")).prefetch_related("years")
