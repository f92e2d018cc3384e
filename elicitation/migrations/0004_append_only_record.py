from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.migrations.state import StateApps
from django.db.models import OuterRef, Subquery

REFUSAL = "The audit trail is append-only"
# SQLite drops a table's triggers when it rebuilds it, so a migration that alters Entry must make them again.
TRIGGERS = {
    "sqlite": [
        f"CREATE TRIGGER entry_no_{action} BEFORE {action} ON elicitation_entry BEGIN SELECT RAISE(ABORT, '{REFUSAL}'); END"
        for action in ("update", "delete")
    ],
    "postgresql": [
        f"CREATE FUNCTION refuse_entry_change() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE integrity_constraint_violation USING MESSAGE = '{REFUSAL}'; END $$",
        "CREATE TRIGGER entry_is_final BEFORE UPDATE OR DELETE ON elicitation_entry FOR EACH ROW EXECUTE FUNCTION refuse_entry_change()",
    ],
}


def forwards(apps: StateApps, editor: BaseDatabaseSchemaEditor) -> None:
    rounds = apps.get_model("elicitation", "Round").objects
    rounds.filter(state="closed").update(closings=1)
    study = Subquery(rounds.filter(pk=OuterRef("round")).values("study"))
    apps.get_model("elicitation", "Message").objects.update(study=study)
    for statement in TRIGGERS[editor.connection.vendor]:
        editor.execute(statement, None)


class Migration(migrations.Migration):
    dependencies = [("elicitation", "0003_delphi_process")]
    operations = [migrations.RunPython(forwards)]
