"""One small panel's answers, as each survey tool exports them. The people and their answers are invented."""

import csv
import io
from typing import NamedTuple

from tests.aggregation.methods.readers.dressing import workbook_of

WORDS = ["Very low", "Low", "Medium", "High", "Very high"]
UNSURE = "X – Don't know"
ITEMS = {"X1": "Seal leaks", "X2": "Valve sticks", "X3": "Pump trips"}
ROWS = [f"{name}: {words}" for name, words in ITEMS.items()]
STEM = "How likely is each failure?"
ROLE, COMMENT = "Which of these best describes your role?", "Any comments on these?"
ROLES = ["Operator", "Regulator"]


class Response(NamedTuple):
    """A mark is from 1 to 5, or "?" for one who does not know, or None. `state` is done, unfinished or preview."""

    first: str
    last: str
    marks: tuple
    comment: str = ""
    state: str = "done"

    @property
    def name(self):
        return f"{self.first} {self.last}".strip()

    @property
    def email(self):
        return f"{self.first.lower()}@example.org" if self.first else ""

    @property
    def is_done(self):
        return self.state != "unfinished"

    @property
    def role(self):
        return len(self.last) % 2

    @property
    def words(self):
        return [UNSURE if mark == "?" else WORDS[mark - 1] if mark else "" for mark in self.marks]

    def codes(self, form="{}"):
        """Who does not know is left blank, since a code would not show it."""
        return [form.format(mark) if mark and mark != "?" else "" for mark in self.marks]


def when(number):
    return f"2026-03-{number + 1:02} 10:15:00"


def as_csv(rows, encoding="utf-8-sig", **dialect):
    csv.writer(text := io.StringIO(), **dialect).writerows(rows)
    return text.getvalue().encode(encoding)


def google_forms(responses):
    first, *others = (f"{STEM} [{row}]" for row in ROWS)
    rows = [["Timestamp", "Username", "Your name", ROLE, first, COMMENT, *others]]
    for n, x in enumerate(responses):
        stamp = f"2026/03/{n + 1:02} 9:15:04 pm CET"
        rows.append([stamp, x.email, x.name, ROLES[x.role], x.words[0], x.comment, *x.words[1:]])
    return as_csv(rows, quoting=csv.QUOTE_ALL)


def microsoft_forms(responses):
    rows = [["ID", "Start time", "Completion time", "Email", "Name", "Last modified time", "Name2", ROLE]]
    rows[0] += [*ROWS, COMMENT]
    for n, x in enumerate(responses):
        rows.append([str(n + 1), when(n), when(n), "anonymous", "", "", x.name, ROLES[x.role], *x.words, x.comment])
    return workbook_of({"Sheet1": rows})


_QUALTRICS = [
    ("StartDate", "Start Date", "Anfangsdatum"),
    ("EndDate", "End Date", "Enddatum"),
    ("Status", "Response Type", "Antworttyp"),
    ("IPAddress", "IP Address", "IP-Adresse"),
    ("Progress", "Progress", "Aktueller Stand"),
    ("Duration (in seconds)", "Duration (in seconds)", "Dauer (in Sekunden)"),
    ("Finished", "Finished", "Beendet"),
    ("RecordedDate", "Recorded Date", "Erfassungsdatum"),
    ("ResponseId", "Response ID", "Antwort-ID"),
    ("RecipientLastName", "Recipient Last Name", "Nachname des Empfängers"),
    ("RecipientFirstName", "Recipient First Name", "Vorname des Empfängers"),
    ("RecipientEmail", "Recipient Email", "E-Mail des Empfängers"),
    ("ExternalReference", "External Data Reference", "Externe Datenreferenz"),
    ("LocationLatitude", "Location Latitude", "Breitengrad des Standorts"),
    ("LocationLongitude", "Location Longitude", "Längengrad des Standorts"),
    ("DistributionChannel", "Distribution Channel", "Verteilungskanal"),
    ("UserLanguage", "User Language", "Benutzersprache"),
]


def _qualtrics_rows(responses, *, coded=False, language=1):
    codes = [*(x[0] for x in _QUALTRICS), "Q1", "Q2", "Q3_1", "Q3_2", "Q3_3", "Q4"]
    texts = [*(x[language] for x in _QUALTRICS), "I agree to take part in this study", f"{ROLE} - Selected Choice"]
    rows = [codes, [*texts, *(f"{STEM} - {row}" for row in ROWS), COMMENT], [f'{{"ImportId":"{x}"}}' for x in codes]]
    for n, x in enumerate(responses):
        is_preview = x.state == "preview"
        status = str(int(is_preview)) if coded else "Survey Preview" if is_preview else "IP Address"
        row = [when(n), when(n), status, f"192.0.2.{n}", "100" if x.is_done else "40", str(5 + 200 * n)]
        row += [str(int(x.is_done) if coded else x.is_done), when(n), f"R_{n}aB3dE", x.last, x.first, x.email, ""]
        row += ["47.1150", "7.2315", "preview" if is_preview else "email", "EN"]
        row += ["1", str(x.role + 1), *x.codes()] if coded else ["Yes", ROLES[x.role], *x.words]
        rows.append([*row, x.comment])
    return rows


def qualtrics_text(responses):
    return as_csv(_qualtrics_rows(responses))


def qualtrics_coded(responses):
    return as_csv(_qualtrics_rows(responses, coded=True))


def qualtrics_german_coded(responses):
    return as_csv(_qualtrics_rows(responses, coded=True, language=2))


def qualtrics_tsv(responses):
    return as_csv(_qualtrics_rows(responses), "utf-16", delimiter="\t")


def qualtrics_xlsx(responses):
    codes, texts, _import_ids, *rows = _qualtrics_rows(responses)
    return workbook_of({"Sheet0": [codes, texts, *rows]})


def qualtrics_legacy_coded(responses):
    places = ["LocationLatitude", "LocationLongitude", "LocationAccuracy", ""]
    texts = ["ResponseID", "ResponseSet", "Name", "ExternalDataReference", "EmailAddress", "IPAddress", "Status"]
    rows = [[*(f"V{n + 1}" for n in range(10)), "Q1_1", "Q1_2", "Q1_3", "Q2", *places]]
    rows.append([*texts, "StartDate", "EndDate", "Finished", *(f"{STEM}-{row}" for row in ROWS), COMMENT, *places])
    for n, x in enumerate(responses):
        name = f"{x.last}, {x.first}" if x.name else "Anonym"
        row = [f"R_{n}aB3dE", "Default Response Set", name, "", x.email, f"192.0.2.{n}", str(int(x.state == "preview"))]
        rows.append([*row, when(n), when(n), str(int(x.is_done)), *x.codes(), x.comment, "47.1", "7.2", "-1", ""])
    return as_csv(rows)


def _limesurvey(responses, header, answers):
    rows = [header]
    for n, x in enumerate(responses):
        row = [str(n + 1), when(n) * x.is_done, "2" if x.is_done else "1", "en", str(1_234_567 + n)]
        rows.append([*row, f"t{x.last[::-1].lower()}7" * bool(x.name), when(n), f"192.0.2.{n}", *answers(x), x.comment])
    return as_csv(rows, quoting=csv.QUOTE_ALL)


def limesurvey_text(responses):
    header = ["Response ID", "Date submitted", "Last page", "Start language", "Seed", "Access code", "Date started"]
    header += ["IP address", *(f"Where have you worked? [{x}]" for x in ("Gas", "Oil", "Power", "Rail"))]
    header += [*(f"{STEM} [{row}]" for row in ROWS), COMMENT]
    return _limesurvey(responses, header, lambda x: ["Yes", "No", "No", ["Yes", "No"][x.role], *x.words])


def limesurvey_coded(responses):
    header = ["id", "submitdate", "lastpage", "startlanguage", "seed", "token", "startdate", "ipaddr", "G01Q01[SQ001]"]
    header += [*(f"G02Q01[{name}]" for name in ITEMS), "G02Q02"]
    return _limesurvey(responses, header, lambda x: ["Y", *x.codes("AO0{}")])


def _surveymonkey(responses, items, answers):
    upper = ["Respondent ID", "Collector ID", "Start Date", "End Date", "IP Address", "Email Address", "First Name"]
    upper += ["Last Name", "Custom Data 1", ROLE, STEM, *[""] * (len(items) - 1), COMMENT]
    rows = [upper, [*[""] * 9, "Response", *items, "Open-Ended Response"]]
    for n, x in enumerate(responses):
        stamp = f"03/{n + 1:02}/2026 09:15:04 PM"
        row = [str(114_000_000_000 + 7 * n), "431234567", stamp, stamp, f"192.0.2.{n}", x.email, x.first, x.last, ""]
        rows.append([*row, ROLES[x.role], *answers(x), x.comment])
    return as_csv(rows)


def surveymonkey_condensed(responses):
    return _surveymonkey(responses, ROWS, lambda x: x.words)


def surveymonkey_expanded(responses):
    options = [*WORDS, UNSURE]
    items = [f"{row} - {option}" for row in ROWS for option in options]
    return _surveymonkey(responses, items, lambda x: [y * (y == said) for said in x.words for y in options])


def redcap_coded(responses):
    rows = [["record_id", "redcap_survey_identifier", "panel_timestamp", "email", "sector___1", "sector___2"]]
    rows[0] += [*map(str.lower, ITEMS), "comments", "panel_complete"]
    for n, x in enumerate(responses):
        stamp = when(n) if x.is_done else "[not completed]"
        rows.append([str(n + 1), "", stamp, x.email, "1", str(x.role), *x.codes(), x.comment, str(2 * x.is_done)])
    return as_csv(rows)


def redcap_text(responses):
    rows = [["Record ID", "Survey Identifier", "Survey Timestamp", "E-mail", "Sector (choice=Gas)", *ROWS]]
    rows[0] += [COMMENT, "Complete?"]
    for n, x in enumerate(responses):
        stamp, state = (when(n), "Complete") if x.is_done else ("[not completed]", "Incomplete")
        rows.append([str(n + 1), "", stamp, x.email, ["Checked", "Unchecked"][x.role], *x.words, x.comment, state])
    return as_csv(rows)


def _jisc(responses, items, answers):
    rows = [["Unique Response Number", "1. Please enter your email address", f"2. {STEM}", *items, f"3. {COMMENT}"]]
    rows[0].append("CompletionDate")
    rows += [
        [f"6517-6516-665771{n}", x.email, "", *answers(x), x.comment, when(n)[:10]] for n, x in enumerate(responses)
    ]
    return as_csv(rows, quoting=csv.QUOTE_ALL)


def jisc(responses):
    return _jisc(responses, [f"2.{n + 1}. {row}" for n, row in enumerate(ROWS)], lambda x: x.words)


def jisc_expanded(responses):
    options = dict(zip("abcdef", [*WORDS, UNSURE], strict=True))
    items = [f"2.{n + 1}.{letter}. {row}" for n, row in enumerate(ROWS) for letter in options]
    return _jisc(responses, items, lambda x: [y * (y == said) for said in x.words for y in options.values()])
