"""The forms of the bow-tie editor, beside those for gates and events that it shares with the fault tree editor."""

from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from elicitation.forms import NumberField
from elicitation.templatetags.figures import basis
from riskmodel.editor import barriers, bowtie_changes, tree_changes
from riskmodel.editor.bowtie_changes import NEW_OUTCOME, Way, own_event, put
from riskmodel.engine import BasicEvent, BowTie, Expression, Outcome, Severity, parse_value
from riskmodel.engine.bowtie.matrix import labels
from riskmodel.engine.bowtie.structure import STATUSES
from riskmodel.engine.fault_tree.expressions import Value, written
from riskmodel.forms import editor
from riskmodel.forms.editor import Kinds, NodeForm, Selection, TextField
from riskmodel.models import Draft
from tabular import InputError, fold

USUAL_CATEGORIES = (_("safety"), _("environment"), _("money"))
_CHANCE = _("Such as 0.1 or fuzzy(0.05, 0.1, 0.2). Leave it empty to ask the experts.")


class PartForm(NodeForm):
    tree: BowTie

    def free(self, prefix: str) -> str:
        return tree_changes.free_id(self.tree, prefix, self.selection.questions)

    def edit(self) -> BowTie:
        raise NotImplementedError

    def apply(self, draft: Draft) -> Draft:
        """A value that is no probability is refused here. Other faults can be mended in any order."""
        edited = self.edit()
        known = {(getattr(part, "id", ""), cause) for part, cause in self.tree.faults()}
        faults = ((part.id, cause) for part, cause in edited.faults() if isinstance(part, BasicEvent))
        if causes := [cause for name, cause in faults if (name, cause) not in known]:
            raise InputError(*causes)
        return replace(draft, tree=edited)


def _value(text: str) -> Value | None:
    return parse_value(text) if text else None


class TopForm(PartForm):
    label = TextField(label=_("The moment when control is lost"), max_length=500, required=False)

    def prepare(self) -> None:
        self.initial = {"label": self.tree.label}

    def edit(self) -> BowTie:
        return replace(self.tree, label=self.cleaned_data["label"])


class ThreatForm(PartForm):
    label = TextField(label=_("What happens"), max_length=500, required=False)
    category = TextField(label=_("Category"), max_length=200, required=False)
    measure = forms.ChoiceField(
        label=_("How often it occurs is given as"),
        choices=[("probability", _("A probability")), ("frequency", _("A frequency, which can exceed 1"))],
    )
    frequency = TextField(max_length=2_000, required=False, help_text=_("Such as 6.5e-5 or fuzzy(0.5, 1, 3)."))
    shown_for = {"frequency": ("measure", "frequency")}

    def prepare(self) -> None:
        self.fields["frequency"].label = gettext("Times {basis}").format(basis=basis(self.selection.time_basis))
        self.initial = {"measure": "frequency" if self.tree.in_frequencies else "probability"}
        if threat := self.tree.threat.get(self.node):
            self.initial = {"label": self.tree.label_of(self.node), "category": threat.category}
            self.initial["measure"] = "probability" if threat.frequency is None else "frequency"
            self.initial["frequency"] = "" if threat.frequency is None else written(threat.frequency)
        if self.node in self.tree.gate:
            self.fields["frequency"].help_text = _("The fault tree is then the condition under which it does harm.")

    def edit(self) -> BowTie:
        given, tree = self.cleaned_data, self.tree
        frequency = parse_value(*self.need("frequency")) if given["measure"] == "frequency" else None
        if frequency is not None:
            tree = replace(tree, time_basis=tree.time_basis or self.selection.time_basis)
        if self.node not in tree.threat:
            self.following = self.free("T")
            return bowtie_changes.add_threat(tree, self.following, self.need("label")[0], given["category"], frequency)
        node = tree.gate.get(self.node) or tree.event[self.node]
        tree = tree_changes.change(tree, self.node, replace(node, label=given["label"]))
        tree = put(tree, replace(tree.threat[self.node], category=given["category"]))
        return bowtie_changes.set_frequency(tree, self.node, frequency)


class NewBarrierForm(PartForm):
    existing = forms.ChoiceField(label=_("Which"), help_text=_("On several paths, it is still one and the same."))
    label = TextField(label=_("Its name"), max_length=500, required=False)
    shown_for = {"label": ("existing", "+")}
    letter = "B"

    def others(self) -> list[str]:
        return [name for name in self.tree.barrier if self.node not in bowtie_changes.holders(self.tree, name)]

    def prepare(self) -> None:
        self.offer("existing", [("+", gettext("A new one")), *self.selection.choices(self.others())])

    def chosen(self) -> tuple[str, str]:
        name = self.cleaned_data["existing"]
        self.following, label = (self.free(self.letter), self.need("label")[0]) if name == "+" else (name, "")
        return self.following, label

    def edit(self) -> BowTie:
        return bowtie_changes.add_barrier(self.tree, self.node, *self.chosen())


class NewEscalationForm(NewBarrierForm):
    letter = "E"

    def others(self) -> list[str]:
        return [name for name in self.tree.escalation if name not in self.tree.barrier[self.node].escalations]

    def edit(self) -> BowTie:
        return bowtie_changes.add_escalation(self.tree, self.node, *self.chosen())


class StatusForm(forms.Form):
    status = forms.ChoiceField(label=_("Status"), choices=[(name, _(words)) for name, words in STATUSES.items()])
    if_degraded = NumberField(
        label=_("Further probability of failing"),
        probability=True,
        help_text=_("While it is degraded. Left empty, the barrier gets no credit at all."),
    )
    owner = TextField(label=_("Owner"), max_length=200, required=False)
    last_checked = forms.DateField(
        label=_("Last checked"), required=False, widget=forms.DateInput({"type": "date"}, "%Y-%m-%d")
    )

    def clean_if_degraded(self) -> float | None:
        value: float | None = self.cleaned_data["if_degraded"]
        if not 0 <= (value or 0) <= 1:
            raise forms.ValidationError(gettext("Give a probability from 0 to 1."))
        return value


class BarrierForm(PartForm, StatusForm):
    shown_for = {"if_degraded": ("status", "degraded")}

    def prepare(self) -> None:
        self.initial = dict(vars(self.tree.barrier[self.node]))

    def edit(self) -> BowTie:
        barriers.check_date(self.cleaned_data["last_checked"])
        return self.tree.with_barrier(replace(self.tree.barrier[self.node], **self.cleaned_data))


class NewOutcomeForm(PartForm):
    label = TextField(label=_("What follows"), max_length=500)

    def edit(self) -> BowTie:
        self.following = self.free("C")
        return put(self.tree, Outcome(self.following, self.cleaned_data["label"]))


class OutcomeForm(PartForm):
    label = TextField(label=_("What follows"), max_length=500, required=False)
    when = forms.ChoiceField(label=_("Unless a barrier stops it, it follows"), required=False)
    chance = TextField(label=_("Probability"), max_length=2_000, required=False, help_text=_CHANCE)
    shown_for = {"chance": ("when", "+")}

    def prepare(self) -> None:
        tree, outcome = self.tree, self.tree.outcome[self.node]
        self.own = own_event(tree, outcome.condition)
        self.initial = {"label": outcome.label, "when": "+" if self.own else outcome.condition}
        self.initial["chance"] = self.own.notation if self.own else ""
        self.offer("when", [("", gettext("Always")), ("+", gettext("With a probability")), *_conditions(self)])
        if tree.kind == "event-tree":
            del self.fields["when"], self.fields["chance"]
        self.given = {severity.category: severity for severity in outcome.severities}
        self.categories = tree.categories or list(map(str, USUAL_CATEGORIES))
        grades = [("", gettext("None")), ("ask", gettext("Ask the experts"))]
        grades += [(str(place), label) for place, label in enumerate(labels(tree.matrix.severity))]
        for number, category in enumerate(self.categories):
            name, severity, choices = f"severity-{number}", self.given.get(category), grades
            if severity:
                places = {label: place for place, label in grades[2:]}
                self.initial[name] = "ask" if severity.question else places.get(severity.grade, "keep")
                choices = [*grades, *[("keep", severity.notation)] * (self.initial[name] == "keep")]
            label = gettext("Severity for {category}").format(category=category)
            self.fields[name] = forms.ChoiceField(label=label, choices=choices, required=False)
        self.fields["category"] = TextField(label=_("Another category"), max_length=60, required=False)
        self.fields["severity-new"] = forms.ChoiceField(label=_("Its severity"), choices=grades, required=False)

    def severity(self, category: str, choice: str) -> Severity:
        earlier = self.given.get(category)
        if earlier and (choice == "keep" or (choice == "ask" and earlier.question)):
            return earlier
        if choice == "ask":
            return Severity(
                category, value=Expression("question", name=bowtie_changes.severity_key(self.node, category))
            )
        return Severity(category, labels(self.tree.matrix.severity)[int(choice)])

    def edit(self) -> BowTie:
        given, tree = self.cleaned_data, self.tree
        choices = {category: given[f"severity-{number}"] for number, category in enumerate(self.categories)}
        if given["category"] or given["severity-new"]:
            category, choice = self.need("category", "severity-new")
            choices[next((x for x in choices if fold(x) == fold(category)), category)] = choice
        severities = tuple(self.severity(category, choice) for category, choice in choices.items() if choice)
        if (condition := given.get("when", "")) == "+":
            event = self.own or BasicEvent(self.free(f"{self.node[:90]}.") if self.node in tree.event else self.node)
            tree = bowtie_changes.with_event(tree, replace(event, value=_value(given["chance"]), state=None))
            condition = event.id
        outcome = replace(tree.outcome[self.node], label=given["label"], condition=condition, severities=severities)
        return bowtie_changes.tidied(self.tree, put(tree, outcome))


def _conditions(form: PartForm) -> list[tuple[str, str]]:
    """What a branch or an outcome can hang on."""
    tree = form.tree
    timed = {threat.id for threat in tree.threats if threat.frequency is not None}
    names = [
        x for x in dict.fromkeys([*tree.barrier, *tree.gate, *tree.event]) if x not in timed and not own_event(tree, x)
    ]
    return [
        (name, (gettext("If it fails: {name}") if name in tree.barrier else gettext("If {name}")).format(name=words))
        for name, words in form.selection.choices(names)
    ]


class NewForkForm(PartForm):
    label = TextField(label=_("The question at the fork"), max_length=500, help_text=_("Such as: Ignites at once."))

    def edit(self) -> BowTie:
        self.following, outcome = self.free("F"), self.node if self.node in self.tree.outcome else None
        label = self.cleaned_data["label"]
        return bowtie_changes.add_fork(self.tree, self.following, label, outcome, self.selection.questions)


class ForkForm(PartForm):
    """One more row than the fork has branches. That goes in before the last, which takes the rest."""

    label = TextField(label=_("The question at the fork"), max_length=500, required=False)

    def prepare(self) -> None:
        tree, fork = self.tree, self.tree.fork[self.node]
        *self.chanced, self.last = fork.branches
        ends = self.selection.choices(x for x in (*tree.outcome, *tree.fork) if x != self.node)
        ends.append((NEW_OUTCOME, gettext("A new outcome")))
        hangs = [
            ("+", gettext("With a probability")),
            ("new barrier", gettext("If a new barrier, named as the fork, fails")),
        ]
        self.initial, self.shown_for = {"label": fork.label}, {}
        for row, branch in enumerate([*self.chanced, self.last, None]):
            is_last = row == len(self.chanced)
            words = gettext("Last branch, which takes the rest") if is_last else gettext("Branch {number}")
            words = words.format(number=row + 1) if branch else gettext("Add a branch")
            self.fields[f"label-{row}"] = TextField(label=words, max_length=200, required=is_last)
            self.fields[f"label-{row}"].widget.attrs["class"] = "opens-group"
            if not is_last:
                if branch and len(fork.branches) == 2:
                    self.fields[f"when-{row}"] = forms.ChoiceField(label=_("Taken"), choices=hangs + _conditions(self))
                    self.shown_for[f"chance-{row}"] = (f"when-{row}", "+")
                hint = "" if row else _CHANCE
                self.fields[f"chance-{row}"] = TextField(
                    label=_("Probability"), max_length=2_000, required=False, help_text=hint
                )
            self.fields[f"then-{row}"] = forms.ChoiceField(label=_("Leads to"), choices=ends)
            self.initial[f"then-{row}"] = branch.then if branch else NEW_OUTCOME
            if branch:
                own = own_event(tree, branch.event)
                self.initial |= {
                    f"label-{row}": branch.label or branch.then,
                    f"when-{row}": "+" if own else branch.event,
                }
                self.initial[f"chance-{row}"] = own.notation if own else ""
        self.fields["label"].help_text = _("To remove a branch, empty its name.")

    def edit(self) -> BowTie:
        given, tree, count, ways = self.cleaned_data, self.tree, len(self.chanced), []
        for row in (*range(count), count + 1, count):
            if not given[f"label-{row}"]:
                continue
            when, own = given.get(f"when-{row}", "+"), own_event(tree, self.chanced[row].event) if row < count else None
            if when == "new barrier":
                tree = bowtie_changes.add_barrier(tree, None, when := self.free("B"), given["label"])
            hung = ("" if when == "+" else when, own.id if own else "", _value(given.get(f"chance-{row}", "")))
            ways.append(Way(given[f"label-{row}"], given[f"then-{row}"], *hung))
        if len(ways) < 2:
            raise InputError(gettext("A fork needs two or more branches."))
        edited = bowtie_changes.set_fork(tree, self.node, given["label"], ways, self.selection.questions)
        if causes := [cause for part, cause in edited.faults() if part is edited.fork[self.node]]:
            raise InputError(*causes)
        return edited


class RemoveForm(PartForm):
    step = forms.ChoiceField(label=_("What to do"))

    def prepare(self) -> None:
        tree, node = self.tree, self.node
        held = self.selection.choices(bowtie_changes.holders(tree, node))
        steps = [(f"from {name}", gettext("Take it off {name}").format(name=words)) for name, words in held]
        if node in tree.event and node not in tree.outcome and tree.event[node].state is None:
            steps.append(("break", gettext("Break it down into a fault tree, in place of its probability")))
        if tree.kind == "bow-tie" or node not in tree.threat:
            steps.append(("remove", gettext("Remove it, with all that only it uses")))
        self.offer("step", steps)

    def edit(self) -> BowTie:
        if (step := self.cleaned_data["step"]) == "break":
            return tree_changes.break_down(self.tree, self.node)
        if step == "remove":
            return bowtie_changes.remove(self.tree, self.node)
        self.following = step.removeprefix("from ")
        return bowtie_changes.detach(self.tree, self.node, self.following)


def kinds_for(selection: Selection) -> Kinds:
    tree, node = selection.tree, selection.node
    assert isinstance(tree, BowTie)
    add, apply, is_bowtie = _("Add"), _("Apply"), tree.kind == "bow-tie"
    threat, is_start = tree.threat.get(node), node == tree.id or (not is_bowtie and node in tree.threat)
    has_role = node in (*tree.threat, *tree.barrier, *tree.escalation, *tree.fork, *tree.outcome)
    is_event = node in tree.event and node not in tree.outcome and not (threat and threat.frequency is not None)
    is_fixed = threat and not is_bowtie and not (is_event and tree.event[node].state is None)
    offered: list[tuple[Any, str, Any, Any, type[NodeForm]]] = [
        (node == tree.id and is_bowtie, "threat", _("Add a threat"), add, ThreatForm),
        (node == tree.id and is_bowtie, "outcome", _("Add a consequence"), add, NewOutcomeForm),
        (node == tree.id and is_bowtie, "top", _("The top event"), apply, TopForm),
        (threat, "threat", _("This threat") if is_bowtie else _("The initiating event"), apply, ThreatForm),
        (node in tree.outcome, "outcome", _("This outcome"), apply, OutcomeForm),
        (node in tree.fork, "fork", _("This fork"), apply, ForkForm),
        (
            is_event,
            "event",
            _("Its failure") if node in tree.barrier else _("Its probability"),
            apply,
            editor.EventForm,
        ),
        (node in tree.gate, "add", _("Add an input"), add, editor.NewInputForm),
        (node in tree.gate, "gate", _("This gate"), apply, editor.GateForm),
        (is_start and not tree.forks, "split", _("Add the first fork"), add, NewForkForm),
        (node in tree.outcome and node in tree.reached, "split", _("Put a fork in its place"), add, NewForkForm),
        (is_bowtie and (threat or node in tree.outcome), "barrier", _("Add a barrier"), add, NewBarrierForm),
        (node in tree.escalation and not threat, "barrier", _("Add a control"), add, NewBarrierForm),
        (node in tree.barrier, "status", _("Owner and status"), apply, BarrierForm),
        (node in tree.barrier, "escalation", _("Add an escalation factor"), add, NewEscalationForm),
        (
            is_event or node in tree.event.keys() & tree.outcome,
            "link",
            _("Dependence"),
            apply,
            editor.DependenceForm,
        ),
        (has_role and not is_fixed, "remove", _("Break down or remove"), _("Do it"), RemoveForm),
        (
            node in tree.parents or node not in (*tree.cast, *tree.fork, *tree.outcome, tree.id),
            "place",
            _("Move or remove"),
            _("Do it"),
            editor.PlaceForm,
        ),
        (is_start, "model", _("The whole model"), apply, editor.ModelForm),
    ]
    return {name: (heading, button, form) for applies, name, heading, button, form in offered if applies}
