"""Whatever the program or its manual cites has been read in the rulebook, and is there."""

import pytest

from rulebooks import cited_in_python, cited_in_text, passages
from support import ROOT

# Read a paragraph before you add it, and give one word of it that bears on what it is cited for, as the scan spells it.
KEY_WORDS = {
    "FV § 10": "Befehl",
    "FV § 10 (3)": "falsche",
    "FV § 12": "Zugmeldeverfahren",
    "FV § 12 (1)": "Gegenzug",
    "FV § 12 (4)": "zweigleisigen",
    "FV § 13": "Anbieten",
    "FV § 13 (7)": "einverstanden",
    "FV § 13 (8)": "Kreuzung",
    "FV § 13 (9)": "Hindernis",
    "FV § 14": "Riickmelden",
    "FV § 14 (2)": "frei",
    "FV § 14 (3)": "Einfahrsignal",
    "FV § 14 (4)": "hier",
    "FV § 15": "Abmelden",
    "FV § 16": "Ruhesignal",
    "FV § 16 (4)": "angenommen",
    "FV § 17": "Zugmeldebuch",
    "FV § 18 (1)": "unterbrochen",
    "FV § 21 (4)": "Grundstellung",
    "FV § 21 (5)": "Schutzweichen",
    "FV § 21 (7)": "Genehmigung",
    "FV § 22 (1)": "Grundstellung",
    "FV § 22 (2)": "erwarten",
    "FV § 22 (3)": "Annahme",
    "FV § 22 (5)": "durchfahren",
    "FV § 22 (6)": "Ersatzsignal",
    "FV § 22 (7)": "Fahrweg",
    "FV § 22 (8)": "festzulegen",
    "FV § 22 (9)": "Sperrkeil",
    "FV § 22 (10)": "gesichert",
    "FV § 22 (11)": "gleichzeitig",
    "FV § 22 (18)": "Hindernis",
    "FV § 22 (20)": "Zustimmungshebel",
    "FV § 23 (1)": "frei",
    "FV § 23 (2)": "personlich",
    "FV § 23 (6)": "verschlossen",
    "FV § 23 (8)": "aufgefahren",
    "FV § 23 (9)": "Sperrkeile",
    "FV § 28": "Rechtsfahren",
    "FV § 28 (1)": "zweigleisigen",
    "FV § 28 (3)": "bedient",
    "FV § 28 (4)": "bedingte",
    "FV § 28 (6)": "Befehl",
    "FV § 29": "Schiebelokomotiven",
    "FV § 29 (2)": "Befehl",
    "FV § 29 (6)": "Schlz",
    "FV § 29 (7)": "Schlz",
    "FV § 29 (11)": "nachgeholt",
    "FV § 30": "Sperrung",
    "FV § 30 (5)": "Zustimmung",
    "FV § 30 (7)": "Betriebsgefahr",
    "FV § 30 (8)": "aufgehoben",
    "FV § 31": "Sperrfahrten",
    "FV § 31 (1)": "gesperrt",
    "FV § 31 (7)": "Befehl",
    "FV § 31 (10)": "angeordnet",
    "FV § 31 (18)": "Ankunft",
    "FV § 32": "Zugtrennung",
    "FV § 32 (3)": "Zugtrennung",
    "FV § 32 (8)": "Einfahrsignal",
    "FV § 35": "Zugkreuzungen",
    "FV § 35 (6)": "einverstanden",
    "FV § 35 (12)": "abzuwarten",
    "FV § 36": "Uberholungen",
    "FV § 36 (4)": "vorfahren",
    "FV § 67": "Sonderziige",
    "FV § 67 (7)": "eingelegt",
    "FV § 71": "Ausfall",
    "FV § 80 (2)": "Rangierhaltetafel",
    "FV § 80 (4)": "Flankenschutzeinrichtung",
    "FV § 81 (1)": "Weichensteller",
    "FV § 81 (2)": "entfernteste",
    "FV § 81 (4)": "Fahrzeugen",
    "FV § 81 (7)": "aufgefahren",
    "FV § 101": "Kleinwagen",
    "FV § 102 (4)": "Hauptsignale",
    "FV § 103": "Kleinwagenfolge",
    "FV § 103 (1)": "Abstand",
    "FV § 103 (2)": "Kleinwagenfahrten",
    "Ril 408.5841 62": "Flankenschutzeinrichtung",
    "Ril 408.5841 63": "verboten",
    "Ril 408.5841 63 (1)": "Gefährdungsmöglichkeit",
    "Ril 408.5841 64": "Zwieschutzweichen",
    "Ril 408.5841 67": "Rangierverbote",
    "Ril 436.0001 2 (8)": "besetzten",
    "Ril 436.0001 2 (13)": "Empfangsbestätigung",
    "Ril 436.0001 5 (3)": "Standort",
    "Ril 436.0001A03": "gemeldete Abfahrt",
    "Ril 436.0001Z01 1 (4)": "Durchfahrten",
    "Ril 436.0001Z01 2 (2)": "Zugführerschlüssel",
    "Ril 436.0001Z01 3": "Ersatzsignal",
    "Ril 436.0001Z01 4": "Zustimmungsanforderung",
    "Ril 436.0001Z01 4 (1)": "Fahrerlaubnis",
    "Ril 436.0001Z01 4 (4)": "Haltstellung",
    "Ril 436.0001Z01 6 (2)": "Signalhaltmelders",
    "Ril 436.0002 1": "Fahrerlaubnis",
    "Ril 436.0002 1 (4)": "Hindernis",
    "Ril 436.0002 1 (6)": "unbesetzten",
    "Ril 436.0002 1 (7)": "Fahrwegsicherungsmeldung",
    "Ril 436.0002 1 (8)": "Abstellmeldung",
    "Ril 436.0002 2": "Zugmeldungen",
    "Ril 436.0002 2 (2)": "Fahrerlaubnis",
    "Ril 436.0002 2 (3)": "angenommen",
    "Ril 436.0002 3 (2)": "Schrankenwärter",
    "Ril 436.0002 3 (3)": "Arbeiten",
    "Ril 436.0003 1": "Zugfolge",
    "Ril 436.0003 1 (1)": "geräumten",
    "Ril 436.0003 1 (2)": "Trapeztafel",
    "Ril 436.0003 1 (3)": "Ankunftsmeldung",
    "Ril 436.0003 1 (6)": "ZLB-Befehl",
    "Ril 436.0003 1 (7)": "Stichstrecke",
    "Ril 436.0003 2 (3)": "Einfahrreihenfolge",
    "Ril 436.0003 2 (4)": "Verlegen",
    "Ril 436.0004 2 (1)": "Fahrerlaubnis",
    "Ril 436.0004 3 (1)": "Deckungssignal",
    "Ril 436.0004 3 (4)": "EOW-Bedienung",
    "Ril 436.0004 3 (5)": "Fahrerlaubnis",
    "Ril 436.0004 4 (5)": "Zugfahrt",
    "Ril 436.0004 4 (6)": "Abstellmeldung",
    "Ril 436.0004 4 (8)": "Rangierhalttafel",
    "Ril 436.0005 1 (1)": "Bahnhofsgleise",
    "Ril 436.0005 5": "Zugführerschlüssel",
    "Ril 436.0005 5 (2)": "Verlust",
    "Ril 436.0005 6": "2000-Hz-Magnet",
}
FOLDERS = ("controller", "hardware", "firmware", "docs", "wiring")
SUFFIXES = (".py", ".md", ".js", ".html", ".yaml", ".case")


def test_each_citation_has_a_key_word_and_none_is_left_over():
    files = [ROOT / "README.md", *(it for name in FOLDERS for it in (ROOT / name).rglob("*") if it.suffix in SUFFIXES)]
    cited = {
        citation: str(file.relative_to(ROOT))
        for file in files
        for citation in (cited_in_python if file.suffix == ".py" else cited_in_text)(file.read_text(encoding="utf-8"))
    }
    assert {citation: file for citation, file in cited.items() if citation not in KEY_WORDS} == {}
    assert [citation for citation in KEY_WORDS if citation not in cited] == []


def test_each_cited_passage_exists_and_has_its_key_word(reference):
    found = passages(reference / "rulebooks")
    assert [citation for citation in KEY_WORDS if citation not in found] == []
    assert {citation: word for citation, word in KEY_WORDS.items() if not word or word not in found[citation]} == {}


def test_a_passage_ends_where_the_next_begins(reference):
    found = passages(reference / "rulebooks")
    assert "Schutzweichen" not in found["FV § 21 (4)"] + found["FV § 21 (7)"]
    assert "Rangierhalttafel" not in found["Ril 436.0004 4 (2)"] + found["Ril 436.0004 3"]
    assert not {"FV § 40", "FV § 23 (10)", "Ril 436.0004 5", "Ril 436.0005 2 (3)"} & set(found)


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("# FV § 23 (1), (6), § 81 (2)", ["FV § 23 (1)", "FV § 23 (6)", "FV § 81 (2)"]),
        ("# FV § 22 (6)\u2013(8)", ["FV § 22 (6)", "FV § 22 (7)", "FV § 22 (8)"]),
        ("# FV §§ 13 to 15, 28 and\n# 103", ["FV § 13", "FV § 14", "FV § 15", "FV § 28", "FV § 103"]),
        ("# Ril 436.0001 2 (13), 436.0005 5", ["Ril 436.0001 2 (13)", "Ril 436.0005 5"]),
        ("# Ril 436.0001Z01 3, 6 (2)", ["Ril 436.0001Z01 3", "Ril 436.0001Z01 6 (2)"]),
        ("# Ril 408.5851, and Ril 436", ["Ril 408.5851"]),
        ("refuse(why, '0001V04'); source = '0003 2 (3)'", ["Ril 436.0001V04", "Ril 436.0003 2 (3)"]),
        ("draft.check(why, '40'); because(end, why, '28 (6)' if wrong else '')", ["FV § 40", "FV § 28 (6)"]),
    ],
)
def test_each_way_of_citing_is_found(source, expected):
    assert set(cited_in_python(source)) == set(expected)


def test_a_column_of_bare_numbers_is_found():
    table = "| Wording | FV § |\n| --- | --- |\n| a | 14, 15 |\n| b | 80 (2) |\n\n| Other | No. |\n| c | 9 |"
    assert list(cited_in_text(table)) == ["FV § 14", "FV § 15", "FV § 80 (2)"]
