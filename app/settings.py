"""Settings, read from LOTSMITH_* environment variables. docs/operations.md lists them."""

from pathlib import Path
from typing import Literal

from pydantic import Field, SecretStr, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from app.errors import SetupError
from lotsmith.limits import Limits

PREFIX = "LOTSMITH_"


class Settings(BaseSettings, Limits):
    """The service's own settings, together with the limits on an order."""

    model_config = SettingsConfigDict(env_prefix=PREFIX, env_ignore_empty=True, hide_input_in_errors=True)

    database_url: str | None = Field(default=None, pattern=r"^postgres(ql(\+psycopg)?)?://", repr=False)
    broker_url: str | None = Field(default=None, pattern=r"^(rediss?|redis\+socket)://", repr=False)
    queue_name: str = Field(default="lotsmith", pattern=r"^[\w.:-]+$")
    data_dir: Path = Path("lotsmith-data")
    operator_key: SecretStr | None = Field(default=None, min_length=32)
    log_level: Literal["DEBUG", "INFO", "WARNING", "ERROR"] = "INFO"

    max_request_bytes: int = Field(default=25 * 2**20, gt=0)
    max_json_depth: int = Field(default=16, ge=6, le=200)
    max_queued_jobs: int = Field(default=2000, gt=0)
    max_batch_jobs: int = Field(default=500, gt=0)

    solve_memory_mb: int = Field(default=4096, gt=0)
    overrun_seconds: float = Field(default=15, gt=0)
    max_attempts: int = Field(default=3, gt=0)
    stale_seconds: float = Field(default=15, ge=2)
    sweep_seconds: float = Field(default=2, gt=0)
    retention_days: float | None = Field(default=None, gt=0, le=36_500)

    @property
    def limits(self) -> Limits:
        return Limits(**{name: getattr(self, name) for name in Limits.model_fields})


def load_settings(data_dir: Path | None = None) -> Settings:
    try:
        return Settings() if data_dir is None else Settings(data_dir=data_dir)
    except ValidationError as error:
        faults = (f"{PREFIX}{str(each['loc'][0]).upper()}: {each['msg']}" for each in error.errors())
        raise SetupError("\n".join(faults)) from None


def required(url: str | None, name: str) -> str:
    if url is None:
        raise SetupError(f"Set {PREFIX}{name}, or use `lotsmith serve`, which brings its own servers")
    return url
