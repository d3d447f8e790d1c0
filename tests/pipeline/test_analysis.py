"""A result table is computed only when it, or something that needs it, is asked for."""

import pytest
from studies import one, results_of

import relmodels
from relmodels.models.simulator.runner import Simulator
from relmodels.pipeline.analysis import Analysis
from relmodels.report.study_results import read_frame

PUMP = "component,MTBF,MTTR\npump,90,10"
UPGRADES = "upgrade,change,target,value,cost\nsecond pump,hot_reserve,pump,1,5"


def test_only_what_a_table_needs_is_computed(study, tmp_path):
    results = tmp_path / "results"
    analysis = Analysis(study(components=PUMP, upgrades=UPGRADES), results)
    assert "upgrade_plans" in analysis and "fleet_options" not in analysis
    assert one(analysis["headline"], quantity="availability")["value"] == pytest.approx(0.9)
    written = {path.stem for path in results.glob("tables/*.csv")}
    assert written == {"notes", "left_out", "plant_figures", "headline"}


def test_a_figure_by_formula_does_not_wait_for_the_simulated_years(study, monkeypatch):
    def refuse(*_):
        raise RuntimeError("the simulator ran")

    monkeypatch.setattr(Simulator, "run", refuse)
    analysis = results_of(study(components=PUMP))
    assert one(analysis["plant_figures"], quantity="availability")["value"] == pytest.approx(0.9)
    with pytest.raises(RuntimeError, match="the simulator ran"):
        analysis["years"]


def test_the_order_of_asking_changes_no_table(study, tmp_path):
    folder = study(
        "precision=0.1 horizon=500",
        components="component,MTBF,MTTR,crew\npump,90,10,fitters\nfan,50,5,fitters",
        structure="block,arrangement,part\nplant,series,pump\nplant,series,fan",
        crews="crew,size\nfitters,1",
        scenarios="scenario,change,target,value\ntwo fitters,size,fitters,2",
    )
    whole = relmodels.analyse(folder)
    analysis = Analysis(folder, tmp_path / "results")
    assert set(analysis) == set(whole)
    for table in reversed(list(analysis)):
        assert read_frame(analysis.path(table)).equals(whole[table]), table


def test_a_table_that_the_study_does_not_have_is_a_key_error(study):
    with pytest.raises(KeyError):
        results_of(study(components=PUMP))["fleet_options"]
