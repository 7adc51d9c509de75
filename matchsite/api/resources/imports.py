"""Files are checked first, and applied once their report has been seen."""

from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import parsers, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from matchsite.api.access import Listing, Resource
from matchsite.api.protocol import parse_json, require_within
from matchsite.api.shapes import Shape, filters
from matchsite.programmes import uploads
from matchsite.programmes.kinds import KINDS
from matchsite.programmes.models import Upload
from matchsite.tables.limits import MAX_FILE_BYTES
from matchsite.tables.schema import tables_for

_WHOLE = "whole"


class ImportSerializer(Shape):
    id = serializers.IntegerField()
    state = serializers.ChoiceField(Upload.State.values)
    is_busy = serializers.BooleanField(help_text="Poll until it is false.")
    step = serializers.CharField()
    skip_unknown = serializers.BooleanField()
    report = serializers.DictField(
        help_text="`problems` if it is faulty; `sections`, `notes` and `fingerprint` if it is ready. "
        "`files` says how each column was understood."
    )


class MappingSerializer(Shape):
    columns = serializers.DictField(
        child=serializers.CharField(allow_blank=True), required=False, help_text="Meanings, by heading."
    )
    answers = serializers.DictField(
        child=serializers.CharField(), required=False, help_text="By the question's name."
    )


class CorrectionSerializer(Shape):
    skip_unknown = serializers.BooleanField(required=False)
    mapping = serializers.DictField(child=MappingSerializer(), required=False, help_text="By table.")


class FilesSerializer(Shape):
    whole = serializers.FileField(required=False, help_text="A workbook of tables, or a market file.")
    skip_unknown = serializers.BooleanField(default=False, help_text="Drop choices that name nobody known.")
    mapping = serializers.CharField(required=False, help_text="In JSON, as for correcting an import.")

    def get_fields(self) -> dict[str, Any]:
        tables = {table.name: table.help for kind in KINDS for table in tables_for(kind)}
        return super().get_fields() | {
            name: serializers.FileField(required=False, allow_empty_file=True, help_text=text)
            for name, text in tables.items()
        }

    def validate_mapping(self, text: str) -> Any:
        return CorrectionSerializer().fields["mapping"].run_validation(parse_json(text))


class ApplySerializer(Shape):
    reviewed = serializers.CharField(max_length=200, help_text="The report's fingerprint.")


class _OfImports(Resource):
    queryset, serializer_class = Upload.objects.none(), ImportSerializer

    def get_queryset(self) -> QuerySet[Upload]:
        return self.programme.uploads.filter(uploader=self.account)

    def upload(self) -> Upload:
        return get_object_or_404(self.get_queryset(), pk=self.kwargs["id"])


def _correct(upload: Upload, mapping: dict[str, Any]) -> None:
    held = {file.table: file for file in upload.files.defer("content")}
    for table, given in mapping.items():
        if table not in held:
            raise serializers.ValidationError({"mapping": f"This import holds no table “{table}”."})
        columns, answers = given.get("columns", {}), given.get("answers", {})
        uploads.correct(upload, table, held[table].columns | columns, held[table].answers | answers)


class Imports(_OfImports, Listing):
    """Your imports of the last week."""

    parser_classes = [parsers.MultiPartParser]
    filterset_class = filters(state=("state", Upload.State.values))

    @extend_schema(request=FilesSerializer, responses={201: ImportSerializer})
    def post(self, request: Request, slug: str) -> Response:
        """Upload a file for each table, and have them checked. Nothing changes until they are applied."""
        require_within(request, MAX_FILE_BYTES)
        files = self.given(FilesSerializer)
        skip_unknown, mapping = files.pop("skip_unknown"), files.pop("mapping", {})
        names = [_WHOLE, *(table.name for table in tables_for(self.programme.kind))]
        if not files or files.keys() - names or any(len(request.FILES.getlist(name)) > 1 for name in files):
            raise serializers.ValidationError(f"Send one file each for some of: {', '.join(names)}.")
        with transaction.atomic():
            upload = uploads.begin(self.programme, self.account, by_api=True)
            for name, file in files.items():
                uploads.add_file(upload, "" if name == _WHOLE else name, file.name, file.read())
            _correct(upload, mapping)
        uploads.check(upload, skip_unknown=skip_unknown)
        return self.answer(upload, 201)


class OneImport(_OfImports):
    def get(self, request: Request, slug: str, id: int) -> Response:
        """An import's state and report."""
        return self.answer(self.upload())

    @extend_schema(request=CorrectionSerializer)
    def patch(self, request: Request, slug: str, id: int) -> Response:
        """Say what columns mean, answer the report's questions, and check again."""
        upload, given = self.upload(), self.given(CorrectionSerializer)
        with transaction.atomic():
            _correct(upload, given.get("mapping", {}))
        uploads.check(upload, skip_unknown=given.get("skip_unknown"))
        return self.answer(upload)

    @extend_schema(responses={204: None})
    @transaction.atomic
    def delete(self, request: Request, slug: str, id: int) -> Response:
        """Discard an import that has not been applied."""
        upload = self.upload()
        uploads.discard(upload)
        upload.delete()
        return Response(status=204)


class Apply(_OfImports):
    @extend_schema(request=ApplySerializer)
    def post(self, request: Request, slug: str, id: int) -> Response:
        """Make the changes that the report lists, all or none."""
        upload = self.upload()
        uploads.apply(upload, self.given(ApplySerializer)["reviewed"])
        return self.answer(upload)
