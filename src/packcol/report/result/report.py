"""A result's report, with its parts in the order in which they are read."""

from dataclasses import replace
from functools import partial
from typing import Any

from packcol.base.errors import Notice
from packcol.base.notices import from_entries, gravest_by_code
from packcol.report.document import Picture, Report, ReportSection, Warnings, warnings_section
from packcol.report.files import columns_as_csv
from packcol.report.result import batch, chemistry, equipment, loading, models, solutes, tables
from packcol.report.units import Units
from packcol.results.data import ResultData, flattened

_KINDS = {
    "total_reflux": "Total reflux",
    "distillation": "Distillation",
    "absorber": "Absorber or stripper",
    "batch": "Batch distillation",
}


def result_title(result: ResultData) -> str:
    kind = "Stripper" if chemistry.is_stripper(result) else _KINDS[result.kind]
    return result.title or f"{kind}: {', '.join(chemistry.used_components(result))}"


def _reminder(result: ResultData) -> Warnings:
    """It ends the summary, whose first lines may have scrolled away."""
    found = gravest_by_code(from_entries(result.warnings))
    serious = [code for code, severity in found.items() if severity == "serious"]
    if not serious:
        return Warnings([])
    meaning = (
        "No real column would give this result" if "flooded" in serious else "This result may be far off"
    )
    if set(serious) <= batch.EARLY_ENDINGS.keys():
        meaning = "The batch ended early"
    return Warnings([Notice(", ".join(serious), f"{meaning}. See the warnings above.", "serious")])


def _of_regenerator(result: ResultData, units: Units, is_full: bool) -> list[ReportSection]:
    if (stripper := result.regenerator) is None:
        return []
    parts: list[Any] = [
        *tables.product_section(stripper, units, is_full).blocks,
        *tables.bed_tables(stripper, units),
    ]
    if is_full:
        plots = result_plots(stripper, units)
        shown = filter(None, (plots[name] for name in ("column", "path", "chemistry", "temperature")))
        parts += [replace(picture, name=f"regenerator-{picture.name}") for picture in shown]
    return [ReportSection("The regenerator", parts)]


def _batch_sections(result: ResultData, units: Units, is_full: bool) -> list[ReportSection]:
    return [
        warnings_section(result.warnings),
        batch.step_section(result, units),
        batch.cut_section(result, units, is_full),
        batch.total_section(result, units),
    ]


def _batch_summary(result: ResultData, units: Units) -> list[ReportSection]:
    return [
        *_batch_sections(result, units, is_full=False),
        batch.last_instant_section(result, units),
        ReportSection("Beds, at the last instant", [tables.bed_table(result, units)]),
        _of_last_instant(tables.sample_section(result, units)),
        models.brief_section(result),
        ReportSection("", [_reminder(result)]),
    ]


def _batch_page(result: ResultData, units: Units) -> list[ReportSection]:
    plots = result_plots(result, units)
    hydraulics = [tables.bed_table(result, units), plots["hydraulics"], plots["operating"]]
    return [
        *_batch_sections(result, units, is_full=True),
        ReportSection("History", [plots["history"], plots["snapshots"]]),
        batch.last_instant_section(result, units),
        _of_last_instant(tables.sample_section(result, units)),
        ReportSection(
            "Profiles, at the last instant", [plots["composition"], plots["temperature"], plots["flow"]]
        ),
        ReportSection("Mass transfer, at the last instant", [plots["flux"], plots["resistance"]]),
        ReportSection("Hydraulics, at the last instant", hydraulics),
        _of_last_instant(loading.loading_section(result, units)),
        *_model_sections(result, units),
    ]


def _of_last_instant(section: ReportSection) -> ReportSection:
    return replace(section, title=f"{section.title}, at the last instant")


def _model_sections(result: ResultData, units: Units) -> list[ReportSection]:
    return [
        models.full_section(result),
        models.error_section(result),
        models.parameter_section(result, units),
        models.citation_section(result),
    ]


def result_summary(result: ResultData, units: Units) -> list[ReportSection]:
    """What an engineer reads at a glance."""
    if result.kind == "batch":
        return _batch_summary(result, units)
    return [
        warnings_section(result.warnings),
        solutes.solute_section(result, units),
        tables.product_section(result, units, is_full=False),
        chemistry.species_section(result, units),
        equipment.decanter_section(result, units, is_full=False),
        equipment.equipment_section(result, units, is_full=False),
        tables.packing_end_section(result, units, is_full=False),
        tables.performance_section(result, units),
        batch.startup_section(result, units),
        chemistry.loop_section(result, units),
        ReportSection("Beds", tables.bed_tables(result, units)),
        tables.sample_section(result, units),
        *_of_regenerator(result, units, is_full=False),
        models.brief_section(result),
        ReportSection("", [_reminder(result)]),
    ]


def result_plots(result: ResultData, units: Units) -> dict[str, Picture | None]:
    from packcol.report.result import batch_plots, path, profiles, sketch

    if result.kind == "batch":  # A sketch and operating lines would show a steady column.
        return {
            "history": batch_plots.history_picture(result, units),
            "snapshots": batch_plots.snapshot_picture(result, units),
            **{name: profiles.profile_picture(name, result, units) for name in profiles.PLOTS},
            "operating": loading.operating_diagram(result, units),
        }
    return {
        **{name: profiles.profile_picture(name, result, units) for name in profiles.PLOTS},
        "column": sketch.column_sketch(result, units),
        "path": path.path_picture(result, units),
        "operating": loading.operating_diagram(result, units),
    }


def result_page(result: ResultData, units: Units) -> list[ReportSection]:
    if result.kind == "batch":
        return _batch_page(result, units)
    plots = result_plots(result, units)
    transfer = [plots["flux"], plots["resistance"]]
    transfer_units = tables.transfer_unit_table(result, result.components, units).without_undefined()
    has_solutes = result.kind == "absorber" or chemistry.is_stripper(result)
    states = [plots["composition"], plots["path"], plots["chemistry"], plots["temperature"], plots["flow"]]
    hydraulics = [*tables.bed_tables(result, units), plots["hydraulics"], plots["operating"]]
    return [
        warnings_section(result.warnings),
        ReportSection("The column", [plots["column"]]),
        solutes.solute_section(result, units),
        tables.product_section(result, units, is_full=True),
        chemistry.species_section(result, units),
        equipment.decanter_section(result, units, is_full=True),
        equipment.equipment_section(result, units, is_full=True),
        tables.performance_section(result, units),
        batch.startup_section(result, units),
        chemistry.loop_section(result, units),
        tables.packing_end_section(result, units, is_full=True),
        tables.sample_section(result, units),
        ReportSection("Profiles", states),
        # The transfer units of solutes stand with those.
        ReportSection("Mass transfer", transfer if has_solutes else [transfer_units, *transfer]),
        ReportSection("Hydraulics", hydraulics),
        loading.loading_section(result, units),
        *_of_regenerator(result, units, is_full=True),
        *_model_sections(result, units),
    ]


def result_files(result: ResultData) -> dict[str, bytes]:
    """The profile, with the columns of `Result.profile`, the loads, any species and any history, in SI."""
    of_regenerator = result_files(result.regenerator) if result.regenerator else {}
    return {
        "profile.csv": columns_as_csv(dict(flattened(result["profile"]))),
        "loads.csv": loading.loads_csv(result),
        **chemistry.species_files(result),
        **batch.batch_files(result),
        **{f"regenerator-{name}": data for name, data in of_regenerator.items()},
    }


def result_report(result: ResultData) -> Report:
    return Report(
        title=result_title(result),
        data=result.to_dict(),
        summary=lambda units: result_summary(result, units),
        page=lambda units: result_page(result, units),
        files=lambda: result_files(result),
        case=result.case,
    )


def result_display(result: ResultData) -> Report:
    """For the display methods. Only saving reads the case, which a newer release may have written."""
    return Report(
        title=result_title(result),
        data=None,
        summary=partial(result_summary, result),
        rows=lambda: (result.profile if result.history is None else result.history).copy(),
        plots=partial(result_plots, result),
        for_folder=lambda _: result_report(result),
        typed=result["case"],
    )
