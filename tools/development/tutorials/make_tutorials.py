"""Writes into the tutorials what their commands print and draw."""

import shutil

from reading import ROOT, PageError, read, tutorial_pages


def main() -> None:
    readings = {}
    for page in tutorial_pages():
        print(f"Running {page.name}", flush=True)
        try:
            readings[page] = read(page, ROOT / "build" / "tarry")
        except PageError as error:
            raise SystemExit(f"{error}\nThe pages are left as they were.") from None

    shutil.rmtree(ROOT / "docs" / "tutorials" / "figures", ignore_errors=True)
    for page, reading in readings.items():
        page.write_text(reading.text, encoding="utf-8")
        for file, picture in reading.pictures.items():
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(picture, encoding="utf-8")


if __name__ == "__main__":
    main()
