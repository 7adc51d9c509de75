"""The one settings file. Everything that varies comes from the environment: see docs/deployment.md."""

import gc
import json
from datetime import timedelta
from pathlib import Path
from urllib.parse import urlsplit

import django_stubs_ext
import environ

from matchsite import home

# At Python's own threshold of 700, starting up and drawing a large page spend much of their time collecting.
gc.set_threshold(100_000)
django_stubs_ext.monkeypatch()
env = environ.Env()

HOME = home.locate()
_serving = home.Serving.read(HOME)
_package = Path(__file__).resolve().parent
# A wheel holds templates/ and static/ inside the package; a checkout holds them beside it.
_assets = _package if (_package / "templates").is_dir() else _package.parent

DEBUG = False
DEMO = _serving.demo
SECRET_KEY = env.str("SECRET_KEY", "") or home.secret_key(HOME)
SITE_URL = (env.str("SITE_URL", "") or _serving.address).rstrip("/")
ALLOWED_HOSTS = ["127.0.0.1", "[::1]", "localhost", urlsplit(SITE_URL).hostname]
CSRF_TRUSTED_ORIGINS = [SITE_URL]
# An https address means a reverse proxy in front, whose forwarded headers are then believed.
PRODUCTION = urlsplit(SITE_URL).scheme == "https"
PROXY_COUNT = max(env.int("PROXY_COUNT", 1), 1) if PRODUCTION else 0
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = PRODUCTION
if PRODUCTION:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = True
    SECURE_SSL_HOST = urlsplit(SITE_URL).netloc
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    # Browsers' preload lists ask for a year, so the default does not let anyone enter the host in them.
    SECURE_HSTS_SECONDS = env.int("HSTS_SECONDS", 180 * 24 * 3600)
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
CSRF_FAILURE_VIEW = "matchsite.pages.errors.csrf_failure"

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "bootstrap",
    "csp",
    "django_filters",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
    "matchsite.accounts",
    "matchsite.programmes",
    "matchsite.mail",
    "matchsite.runs",
    "matchsite.allocations",
    "matchsite.pages",
    "matchsite.api",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "matchsite.bounds.BoundedBodyMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "matchsite.pages.errors.RefuseNulMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "matchsite.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_assets / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "django.contrib.humanize.templatetags.humanize",
                "django.templatetags.static",
                "matchsite.pages.templatetags.pages",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]
FORM_RENDERER = "matchsite.pages.forms.Renderer"
STATIC_URL = "/static/"
STATICFILES_DIRS = [_assets / "static"]
WHITENOISE_USE_FINDERS = True
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
        "object-src": ["'none'"],
    }
}

LANGUAGE_CODE = "en-gb"
TIME_ZONE = "UTC"
USE_TZ = True

DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
DATABASES = {"default": home.database(HOME) | {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}}
if DATABASES["default"]["ENGINE"] == "django.db.backends.sqlite3":
    # Without IMMEDIATE, a transaction that reads and then writes fails at once when another writes.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA secure_delete=ON",
    }

AUTH_USER_MODEL = "accounts.Account"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = "staff-sign-in"
LOGIN_REDIRECT_URL = LOGOUT_REDIRECT_URL = "home"
AXES_FAILURE_LIMIT = 10
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_CLIENT_IP_CALLABLE = "matchsite.accounts.addresses.client_address"
AXES_USERNAME_FORM_FIELD = "username"
AXES_RESET_ON_SUCCESS = True
AXES_LOCKOUT_TEMPLATE = "accounts/locked.html"
AXES_ENABLE_ADMIN = AXES_VERBOSE = False
SESAME_MAX_AGE = timedelta(days=14)
SESAME_ONE_TIME = True
SESAME_TOKENS = ["sesame.tokens_v2"]
SESAME_SIGNATURE_SIZE = 16

API_REQUESTS_PER_MINUTE = env.int("API_REQUESTS_PER_MINUTE", 600)
# Throttles count here: files are shared between processes, and never wait for the database's lock.
CACHES: dict[str, dict[str, object]] = {
    "default": {
        "BACKEND": "django.core.cache.backends.filebased.FileBasedCache",
        "LOCATION": HOME / "cache",
        # A full cache forgets counts at random, and Django's is full at 300.
        "OPTIONS": {"MAX_ENTRIES": 5000},
    }
}
if env.str("REDIS_URL", ""):
    CACHES["default"] |= {
        "BACKEND": "matchsite.counters.SharedCache",
        "LOCATION": env.str("REDIS_URL"),
        "FALLBACK": HOME / "cache",
    }
REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["matchsite.api.protocol.BearerToken"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_THROTTLE_CLASSES": ["matchsite.api.protocol.Allowance"],
    "DEFAULT_PARSER_CLASSES": ["matchsite.api.protocol.BoundedJSON"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PAGINATION_CLASS": "matchsite.api.protocol.Pages",
    "DEFAULT_FILTER_BACKENDS": [
        "django_filters.rest_framework.DjangoFilterBackend",
        "matchsite.api.protocol.Search",
    ],
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_SCHEMA_CLASS": "matchsite.api.schema.Schema",
    "EXCEPTION_HANDLER": "matchsite.api.errors.handle",
    "NUM_PROXIES": 0,
    "URL_FORMAT_OVERRIDE": None,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Matchsite",
    "DESCRIPTION": "Stable matching for admissions offices. [Make a token](/tokens/), then press Authorize.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    # Choices stay in place: many fields share the names "kind", "role" and "state".
    "POSTPROCESSING_HOOKS": [],
}

MEDIA_ROOT = Path(env.str("FILES_FOLDER", "") or HOME / "files").expanduser().absolute()
STORAGES = {
    "default": {
        "BACKEND": env.str("FILE_STORAGE", "") or "django.core.files.storage.FileSystemStorage",
        "OPTIONS": json.loads(env.str("FILE_STORAGE_OPTIONS", "") or "{}"),
    },
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
FILE_UPLOAD_PERMISSIONS = 0o600

SENDS_MAIL = bool(env.str("EMAIL_URL", ""))
if SENDS_MAIL:
    globals().update(env.email_url("EMAIL_URL"))
EMAIL_TIMEOUT = 30
DEFAULT_FROM_EMAIL = env.str("EMAIL_FROM", "") or f"matchsite@{urlsplit(SITE_URL).hostname}"

MAX_TIME_LIMIT = 6 * 3600
CELERY_BROKER_URL = env.str("REDIS_URL", "") or _serving.broker_url or f"redis+socket://{HOME}/no-broker"
# Redis hands an unacknowledged task out again after visibility_timeout, so that outlasts any run.
CELERY_BROKER_TRANSPORT_OPTIONS = {"visibility_timeout": 2 * MAX_TIME_LIMIT, "max_retries": 0}
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_TASK_DEFAULT_QUEUE = "mail"
CELERY_TASK_ROUTES = {"matchsite.runs.tasks.execute": {"queue": "runs"}}
CELERY_BEAT_SCHEDULE = {
    task: {"task": task, "schedule": 10, "options": {"expires": 10}}
    for task in [f"matchsite.{app}.tasks.sweep" for app in ("runs", "mail", "allocations")]
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {"django": {"handlers": [], "level": "ERROR"}},
}
