"""Made-up names and titles. Any likeness to a real person is chance."""

import random
import unicodedata
from itertools import product

_GIVEN = """Ada Aiko Amara Anders Anika Arjun Bao Beatriz Bram Chiara Dara Diego Elif Emeka Emil Farah Femi
Goran Hana Hugo Imani Ines Ivo Jonas Kaito Lena Leon Lucía Malik Marta Mateo Mei Milan Nadia Niamh Nils
Noor Olek Omar Priya Rafael Rosa Sami Saskia Tariq Tomás Una Wei Yara Yusuf Zoë""".split()  # noqa: SIM905
_FAMILY = """Abara Almeida Bakker Bergström Castell Chandra Costa Demir Dubois Eriksen Farouk Ferrante Gallo
Haddad Halloran Horvat Ibarra Iwata Jansen Kaya Keller Kowal Laine Lindqvist Marino Mensah Moreau Nakai Novak
Núñez Okafor Olsen Pavlov Quinn Rahimi Reyes Rossi Sato Sørli Tanaka Thorne Ueda Varga Vidal Weiss Xiang
Yilmaz Zeller""".split()  # noqa: SIM905
_APPROACHES = [
    "Simulating",
    "Forecasting",
    "Visualising",
    "Finding anomalies in",
    "Compressing data on",
    "Scheduling for",
    "Sensor networks for",
    "Open data on",
    "Causal models of",
    "Privacy in studies of",
]
_SUBJECTS = [
    "river floods",
    "city traffic",
    "bird migration",
    "hospital wards",
    "wind farms",
    "crop disease",
    "rail timetables",
    "coral reefs",
    "library loans",
    "air quality",
    "power grids",
    "glacier retreat",
    "food banks",
    "ferry routes",
    "sleep patterns",
    "museum visits",
    "forest fires",
    "battery ageing",
    "sign language",
    "bee colonies",
]


class Cast:
    """Deals out names, none of them twice."""

    def __init__(self, seed: int) -> None:
        chance = random.Random(seed)
        self._names = [f"{given} {family}" for given, family in product(_GIVEN, _FAMILY)]
        self._titles = [f"{approach} {subject}" for approach, subject in product(_APPROACHES, _SUBJECTS)]
        chance.shuffle(self._names)
        chance.shuffle(self._titles)

    def person(self) -> dict[str, str]:
        name = self._names.pop()
        plain = unicodedata.normalize("NFKD", name.replace("ø", "o")).encode("ascii", "ignore").decode()
        return {"name": name, "email": f"{plain.lower().replace(' ', '.')}@demo.invalid"}

    def project(self) -> dict[str, str]:
        return {"name": self._titles.pop()}

    def institution(self) -> dict[str, str]:
        person = self.person()
        return person | {"name": f"{person['name']} Institute"}
