"""Flags beat the environment, which beats `jazu.toml` in the project folder."""

import os
import re
import tomllib
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, SecretStr, ValidationError, field_validator
from pydantic_settings import BaseSettings, NoDecode, PydanticBaseSettingsSource, SettingsConfigDict

from jazu.errors import BadFile, JazuError
from jazu.messages import Message
from jazu.text.file_encoding import read_text

SETTINGS_FILE = "jazu.toml"
DEFAULT_PROJECT = "jazu-data"
_UNPREFIXED = ("telegram_bot_token", "telegram_api_url")


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="JAZU_", env_ignore_empty=True, str_strip_whitespace=True)

    project: Path = Path(DEFAULT_PROJECT)
    database_url: SecretStr | None = None
    postgres_bin: Path | None = None
    backup_dir: Path | None = None
    backups_kept: int = Field(7, ge=0, le=10_000)
    alphabet: str | None = None
    leave_out: Annotated[list[str], NoDecode] = []
    hold_pages: bool = False
    keep_all: bool = False
    lease_minutes: float = Field(10, gt=0, le=7 * 24 * 60)
    training_minutes: float = Field(10, ge=0, le=7 * 24 * 60)
    telegram_bot_token: SecretStr | None = Field(None, validation_alias="telegram_bot_token")
    telegram_api_url: str = Field("https://api.telegram.org", validation_alias="telegram_api_url", pattern="^https?://")
    admins: Annotated[list[int], NoDecode] = []
    invite_only: bool = False
    rate_limit: bool = True
    webhook_url: str | None = Field(None, pattern="^https?://")
    webhook_host: str = "127.0.0.1"
    webhook_port: int = Field(8443, ge=0, le=65535)
    web_host: str = "127.0.0.1"
    web_port: int = Field(8000, ge=0, le=65535)
    web_url: str | None = Field(None, pattern="^https?://")

    @property
    def token(self) -> str:
        return self.telegram_bot_token.get_secret_value().strip() if self.telegram_bot_token else ""

    @field_validator("admins", mode="before")
    @classmethod
    def _split_ids(cls, value: object) -> object:
        return re.findall(r"[^\s,;]+", str(value)) if isinstance(value, str | int) else value

    @field_validator("leave_out", mode="before")
    @classmethod
    def _split_regions(cls, value: object) -> object:
        return [region for region in value.split(";") if region.strip()] if isinstance(value, str) else value

    @classmethod
    def settings_customise_sources(
        cls,
        settings_cls: type[BaseSettings],
        init_settings: PydanticBaseSettingsSource,
        env_settings: PydanticBaseSettingsSource,
        dotenv_settings: PydanticBaseSettingsSource,
        file_secret_settings: PydanticBaseSettingsSource,
    ) -> tuple[PydanticBaseSettingsSource, ...]:
        return env_settings, init_settings  # the file's values come as arguments


def load_settings(**flags: object) -> Settings:
    """A flag that is None was not given."""
    given = {name: value for name, value in flags.items() if value is not None}
    folder = Path(str(given.get("project") or os.environ.get("JAZU_PROJECT") or DEFAULT_PROJECT)).expanduser()
    path = folder / SETTINGS_FILE
    from_file = _read_file(path) if path.exists() else {}
    try:
        return Settings(**from_file).model_copy(update=given | {"project": folder})
    except ValidationError as error:
        # Pydantic's own message quotes the value, which may be a secret.
        problem = error.errors()[0]
        name = str(problem["loc"][0])
        variable = variable_for(name)
        if name in from_file and not os.environ.get(variable):
            raise BadFile(path, Message("settings.bad_value", name=name, cause=problem["msg"].lower())) from None
        raise JazuError(Message("settings.bad_variable", name=variable, cause=problem["msg"].lower())) from None


def variable_for(name: str) -> str:
    return name.upper() if name in _UNPREFIXED else f"JAZU_{name.upper()}"


def source_of(name: str) -> str:
    """Of a setting that is set."""
    return variable_for(name) if os.environ.get(variable_for(name)) else SETTINGS_FILE


def _read_file(path: Path) -> dict[str, Any]:
    try:
        found = tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise BadFile(path, Message("settings.bad_toml", cause=error)) from None
    values = {key.lower().replace("-", "_").removeprefix("jazu_"): value for key, value in found.items() if value != ""}
    if unknown := sorted(set(values) - set(Settings.model_fields) - {"project"}):
        raise BadFile(path, Message("settings.unknown", name=repr(unknown[0])))
    if isinstance(alphabet := values.get("alphabet"), str) and (path.parent / alphabet).is_file():
        values["alphabet"] = str(path.parent / alphabet)
    for name in ("backup_dir", "postgres_bin"):  # a relative path means the same from any folder
        if isinstance(place := values.get(name), str):
            values[name] = path.parent / Path(place).expanduser()
    return values
