"""What is entered in the order form, and the upload of the API that it amounts to."""

from dataclasses import dataclass, field
from pathlib import PureWindowsPath
from typing import Self

from starlette.datastructures import FormData, UploadFile

from app.api.json_body import validated
from app.api.uploads import SIDE_TABLES, Labels, Upload
from app.jobs.models import Job
from lotsmith import Rules
from lotsmith.flat_rules import DERIVE, RULE_FIELDS, fields_from_rules
from lotsmith.order import Costs
from lotsmith.tables import ReadOptions

DEFAULTS = fields_from_rules(Rules(costs=Costs()))


@dataclass(frozen=True)
class Entries:
    """`texts` holds the fields that are not blank. The page's script leaves out those that only show a suggestion."""

    texts: dict[str, str] = field(default_factory=dict)
    articles: list[str] = field(default_factory=list)
    demand: bytes | None = None
    file_name: str | None = None
    tables: dict[str, bytes] = field(default_factory=dict)

    @classmethod
    def posted(cls, form: FormData) -> Self:
        texts = {name: text for name, text in form.items() if isinstance(text, str) and text.strip()}
        files = {name: file for name, file in form.items() if isinstance(file, UploadFile) and file.filename}
        demand, file_name = None, None
        if texts.get("source") == "paste" and "pasted" in texts:
            demand = texts["pasted"].encode(errors="replace")
        elif texts.get("source") == "file" and "demand" in files:
            demand, file_name = files["demand"].file.read(), files["demand"].filename
        tables = {name: files[f"{name}_file"].file.read() for name in SIDE_TABLES if f"{name}_file" in files}
        articles = [name for name in form.getlist("article") if isinstance(name, str)]
        return cls(texts, articles, demand, file_name, tables)

    @classmethod
    def of_job(cls, job: Job, given: Rules, packs: int | None = None) -> Self:
        texts = {name: text for name, text in fields_from_rules(given).items() if text != DEFAULTS.get(name)}
        labels = {"source": "same", "name": job.name, "external_id": job.external_id, "max_lot_types": packs}
        return cls(texts | {name: str(value) for name, value in labels.items() if value})

    @property
    def source(self) -> str:
        return self.texts.get("source", "file")

    @property
    def file_title(self) -> str | None:
        return "".join(filter(str.isprintable, PureWindowsPath(self.file_name or "").stem))[:200].strip() or None

    def options(self) -> ReadOptions:
        return ReadOptions.from_fields({**self.texts, "article": [] if "all_articles" in self.texts else self.articles})

    def upload(self, given_before: Rules | None = None) -> Upload:
        """A rule that was `given_before` and is blank now is dropped. Raises `InputError`."""
        dropped = dict.fromkeys(fields_from_rules(given_before or {}), DERIVE)
        return Upload(
            demand=self.demand,
            file_name=self.file_title,
            tables=self.tables,
            rules_json=None,
            rule_fields=dropped | {name: text for name, text in self.texts.items() if name in RULE_FIELDS},
            options=self.options(),
            labels=validated(
                Labels, {name: self.texts[name].strip() for name in Labels.model_fields.keys() & self.texts}
            ),
        )
