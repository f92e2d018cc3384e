from tests.reports.sheets.support import Run


def test_the_top_events_core_is_its_most_possible_range_and_its_support_the_possible_one(tmp_path):
    model = 'format: 1\ngates: {TOP: {type: or, inputs: [A]}}\nevents: {A: "fuzzy(0.1, 0.2, 0.4, 0.8)"}'
    lines = Run(tmp_path, "tree m.yaml", m_yaml=model).lines
    start = lines.index("The fuzzy number") + 1
    assert lines[start : start + 2] == ["Most possible: 0.20 to 0.40", "Possible: 0.10 to 0.80"]
