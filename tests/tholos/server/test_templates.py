from django.template import Context, Engine


def test_a_page_loses_its_templates_indentation_but_not_that_of_its_values(tmp_path, settings):
    (tmp_path / "page.html").write_text("<ul>\n  {% if x %}\n    <li>{{ x }}</li>\n  {% endif %}\n</ul><pre>a\nb</pre>")
    engine = Engine(dirs=[tmp_path], loaders=settings.TEMPLATES[0]["OPTIONS"]["loaders"])
    page = engine.get_template("page.html").render(Context({"x": "one\n  two"}))
    assert page == "<ul>  <li>one\n  two</li> \n</ul><pre>a\nb</pre>"
