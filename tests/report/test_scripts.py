from relmodels.report.pages.scripts import font_warnings, in_drawing_order


def test_only_a_script_without_a_font_is_warned_of(monkeypatch):
    monkeypatch.setenv("PATH", "")  # So no font of the machine is found.
    assert font_warnings("Pompa główna, насос, αντλία") == []
    [warning] = font_warnings("主泵")
    assert "Chinese" in warning and "fonts-noto-cjk" in warning


def test_arabic_in_a_plot_is_joined_and_drawn_from_the_right():
    # Beh and alef, as their initial and final forms.
    drawn = in_drawing_order("<p>\u0628\u0627</p><text>\u0628\u0627</text>")
    assert drawn == "<p>\u0628\u0627</p><text>\ufe8e\ufe91</text>"
