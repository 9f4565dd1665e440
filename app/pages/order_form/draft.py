"""The order that the form's entries make: checked as the API would check it, with each fault at its field."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial

from app.api.rerun_intake import rerun_intake
from app.api.uploads import SIDE_TABLES, Labels
from app.errors import QueueFull
from app.jobs import submission
from app.jobs.models import Batch, Job
from app.jobs.queries import get_given_rules, get_order
from app.jobs.rerun import rerun, revised_order
from app.pages.order_form.entries import Entries
from app.pages.routing import Visitor
from lotsmith import Fault, InputError, Order, Review
from lotsmith.flat_rules import field_for_pointer, fields_from_rules
from lotsmith.tables import Article, ReadOptions, Report, TableError, read_demand

WHOLE_FORM = "form"
MOST_NOTES = 5

Notes = defaultdict[str, list[str]]


@dataclass
class Draft:
    """`articles` is the demand as far as it could be read, also while a rule is refused."""

    entries: Entries
    articles: Sequence[Article | Order] = ()
    report: Report | None = None
    table_error: TableError | None = None
    reviews: list[Review] = field(default_factory=list)
    errors: Notes = field(default_factory=lambda: defaultdict(list))
    warnings: Notes = field(default_factory=lambda: defaultdict(list))
    queue: Callable[[], Job | Batch] | None = None

    @cached_property
    def suggestions(self) -> dict[str, str] | None:
        """The rules as they would be applied, where all articles agree; None while that cannot be said."""
        if not self.reviews:
            return None
        first, *others = (fields_from_rules(review.rules) for review in self.reviews)
        return {name: text for name, text in first.items() if all(other.get(name) == text for other in others)}

    @property
    def article_names(self) -> list[str]:
        """All that can be picked. Once one is, the reader may skip the others' sheets, so the form carries them."""
        if self.table_error and self.table_error.articles:
            return self.table_error.articles
        found = self.report.articles if self.report else []
        carried = self.entries.texts.get("article_names", "").splitlines()
        return carried if self.entries.articles and set(found) < set(carried) else found

    @property
    def size_totals(self) -> list[float]:
        return [sum(column) for column in zip(*(branch.demand for branch in self.articles[0].branches), strict=True)]

    def submit(self) -> Job | Batch | None:
        """The job or batch; None if it is refused, and `errors` then says why."""
        if self.queue and not self.errors:
            try:
                return self.queue()
            except InputError as error:
                self.refuse(error)
            except QueueFull as full:
                self.errors[WHOLE_FORM].append(f"{full}. Try again once some have finished")
        elif not self.errors:
            self.errors["demand"].append("Choose a file, or paste the cells with the demand")
        return None

    def refuse(self, error: InputError) -> None:
        _note(self.errors, error.faults)
        if isinstance(error, TableError) and error.faults[0].pointer == "/demand":
            self.table_error, self.report = error, error.report


def draft_of(visit: Visitor, entries: Entries, parent: Job | None = None) -> Draft:
    draft = Draft(entries)
    if entries.demand is None and not (parent and entries.source == "same"):
        return draft
    try:
        orders = _again(visit, draft, parent) if parent else _new(visit, draft)
    except InputError as error:
        draft.refuse(error)
        _demand_alone(visit, draft, parent)
        return draft
    draft.articles = orders
    for order in orders:
        about = f"In '{order.name}': " if len(orders) > 1 else ""
        try:
            draft.reviews.append(submission.validate(visit.service, order))
            _note(draft.warnings, draft.reviews[-1].warnings, about)
        except InputError as error:
            _note(draft.errors, error.faults, about)
    return draft


def _new(visit: Visitor, draft: Draft) -> list[Order]:
    upload = draft.entries.upload()
    orders, reading = upload.orders(visit.service.settings)
    draft.report, asker, reference = reading.report, (visit.service, visit.caller), upload.labels.external_id
    if len(orders) > 1:
        name = upload.labels.name or upload.file_name
        draft.queue = partial(
            submission.submit_batch, *asker, orders, name=name, external_id=reference, reading=draft.report
        )
    else:
        draft.queue = partial(submission.submit, *asker, orders[0], external_id=reference, reading=draft.report)
    return orders


def _again(visit: Visitor, draft: Draft, parent: Job) -> list[Order]:
    old = (visit.service, visit.caller, parent.id)
    asked = rerun_intake(draft.entries.upload(get_given_rules(*old)), get_order(*old), visit.service.settings)
    draft.report, draft.queue = asked.reading, partial(rerun, *old, **vars(asked))
    return [revised_order(*old, asked.changes, keep_lot_types=asked.keep_lot_types)[0]]


def _demand_alone(visit: Visitor, draft: Draft, parent: Job | None) -> None:
    """Keep the preview of the table while something else is wrong."""
    if draft.table_error:
        return
    if draft.entries.demand is None:
        draft.articles = [get_order(visit.service, visit.caller, parent.id)] if parent else []
        return
    try:
        reading = read_demand(draft.entries.demand, draft.entries.options())
        draft.articles, draft.report = reading.articles, reading.report
    except InputError as error:
        draft.refuse(error)


def _note(notes: Notes, faults: Iterable[Fault], about: str = "") -> None:
    for fault in faults:
        listed = notes[_field_at(fault.pointer)]
        if about + fault.detail not in listed and len(listed) < MOST_NOTES:
            listed.append(about + fault.detail)


def _field_at(pointer: str) -> str:
    head = pointer.removeprefix("/").partition("/")[0]
    if head in ("demand", "branches", "sizes"):
        return "demand"
    if head in (*SIDE_TABLES, *Labels.model_fields, *ReadOptions.model_fields):
        return head
    return field_for_pointer(pointer) or WHOLE_FORM
