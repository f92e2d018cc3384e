from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("elicitation", "0004_append_only_record")]
    operations = [
        migrations.AlterField(
            model_name="message",
            name="study",
            field=models.ForeignKey(on_delete=models.CASCADE, related_name="messages", to="elicitation.study"),
        )
    ]
