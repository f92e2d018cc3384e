from django.db import migrations, models

import elicitation.models.studies


class Migration(migrations.Migration):
    dependencies = [
        ("elicitation", "0010_criterion_and_meaning"),
    ]

    operations = [
        migrations.AlterField(
            model_name="question",
            name="kind",
            field=models.CharField(choices=elicitation.models.studies.kind_choices, default="rating", max_length=20),
        ),
        migrations.AlterField(
            model_name="roundquestion",
            name="kind",
            field=models.CharField(choices=elicitation.models.studies.kind_choices, default="rating", max_length=20),
        ),
    ]
