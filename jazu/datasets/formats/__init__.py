"""The registry of dataset formats; docs/formats.md describes them.

Every command's help reads this, so a format imports its heavy libraries inside its functions.
"""

from jazu.datasets.formats import huggingface, iam, kohtd, labels_file, plain_text, xml_pages

# The first is the default for exports. Where a folder holds several formats, the earliest is imported.
FORMATS = (
    kohtd.KOHTD,
    kohtd.HKR,
    labels_file.TABLE,
    labels_file.JSON,
    huggingface.HUGGINGFACE,
    iam.IAM,
    labels_file.TXT,
    xml_pages.PAGE,
    xml_pages.PAGE_2013,
    xml_pages.ALTO,
    plain_text.LINES,
    plain_text.TRANSCRIPTS,
    labels_file.ANY_TABLE,
)

EXPORTERS = {format_.name: format_.exporter for format_ in FORMATS if format_.exporter}
IMPORTERS = tuple(format_.importer for format_ in FORMATS if format_.importer)
DEFAULT_FORMAT = next(iter(EXPORTERS))


def _one_of(choices: list[str]) -> str:
    return f"{', '.join(choices[:-1])} or {choices[-1]}"


EXPORT_CHOICES = _one_of(list(EXPORTERS))
IMPORT_LAYOUTS = _one_of([layout for importer in IMPORTERS for layout in importer.layouts])
