from django.db import DatabaseError, connection
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache

from matchsite import worker


def _database_answers() -> bool:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
    except DatabaseError:
        return False
    return True


@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    broker = worker.broker_answers()
    parts = {"database": _database_answers(), "broker": broker, "worker": broker and worker.workers_answer()}
    return JsonResponse(parts, status=200 if all(parts.values()) else 503)
