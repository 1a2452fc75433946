"""The public graphs that the benchmarks use: who made each, where it is published, and how to read it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple


class Counts(NamedTuple):
    """Once direction, loops and vertices without edges are removed."""

    vertices: int
    edges: int
    triangles: int


@dataclass(frozen=True)
class Published:
    url: str
    counts: Counts
    credit: str
    member: str | None = None  # the name of the file inside an archive
    reading: Mapping[str, Any] = field(default_factory=lambda: {"unweighted": True})
    largest_component: bool = False
    label_count: int = 0  # of the different labels, where a GML file gives each vertex one as its `value`

    @property
    def weighted(self) -> bool:
        return not self.reading.get("unweighted")

    @property
    def file_name(self) -> str:
        return self.url.rpartition("/")[2]


_SNAP = "https://snap.stanford.edu/data/"
_NEWMAN = "https://websites.umich.edu/~mejn/netdata/"
_REPOSITORY = "https://nrvis.com/download/data/socfb/"
_SOCIOPATTERNS = "https://sociopatterns.org/assets/data/"
_FACEBOOK_100 = "Traud, Mucha and Porter, Physica A, 2012; Network Repository"
_MUSAE = "Rozemberczki, Allen and Sarkar, Journal of Complex Networks, 2021; SNAP"
_ARXIV = "Leskovec, Kleinberg and Faloutsos, TKDD, 2007; SNAP"
_CONTACT_LOG = {"source_column": 2, "target_column": 3, "count": True, "header": False}

# fmt: off
CATALOGUE = {
    "jazz": Published(
        "https://deim.urv.cat/~alexandre.arenas/data/xarxes/jazz.zip", Counts(198, 2_742, 17_899),
        "Gleiser and Danon, Advances in Complex Systems, 2003; Alex Arenas's data sets", "jazz.net"),
    "usair": Published(
        "http://vlado.fmf.uni-lj.si/pub/networks/data/mix/USAir97.net", Counts(332, 2_126, 12_181),
        "Batagelj and Mrvar, Pajek datasets, 2006"),
    "caltech": Published(
        _REPOSITORY + "socfb-Caltech36.zip", Counts(769, 16_656, 119_563),
        _FACEBOOK_100, "socfb-Caltech36.mtx"),
    "johns-hopkins": Published(
        _REPOSITORY + "socfb-JohnsHopkins55.zip", Counts(5_180, 186_586, 1_647_785),
        _FACEBOOK_100, "socfb-JohnsHopkins55.mtx"),
    "cornell": Published(
        _REPOSITORY + "socfb-Cornell5.zip", Counts(18_660, 790_777, 6_112_650),
        _FACEBOOK_100, "socfb-Cornell5.mtx"),
    "email-eu-core": Published(
        _SNAP + "email-Eu-core.txt.gz", Counts(986, 16_064, 105_461),
        "Yin, Benson, Leskovec and Gleich, KDD, 2017; SNAP"),
    "polblogs": Published(
        _NEWMAN + "polblogs.zip", Counts(1_224, 16_715, 101_043),
        "Adamic and Glance, 2005; Mark Newman's network data", "polblogs.gml", label_count=2),
    "chameleon": Published(
        _SNAP + "wikipedia.zip", Counts(2_277, 31_371, 343_066), _MUSAE, "musae_chameleon_edges.csv"),
    "facebook": Published(
        _SNAP + "facebook_combined.txt.gz", Counts(4_039, 88_234, 1_612_010),
        "McAuley and Leskovec, NIPS, 2012; SNAP"),
    "ca-grqc": Published(_SNAP + "ca-GrQc.txt.gz", Counts(5_241, 14_484, 48_260), _ARXIV),
    "ca-hepph": Published(_SNAP + "ca-HepPh.txt.gz", Counts(12_006, 118_489, 3_358_499), _ARXIV),
    "ca-condmat": Published(_SNAP + "ca-CondMat.txt.gz", Counts(23_133, 93_439, 173_361), _ARXIV),
    "email-enron": Published(
        _SNAP + "email-Enron.txt.gz", Counts(33_696, 180_811, 725_311),
        "Klimt and Yang, 2004; Leskovec et al., 2009; SNAP", largest_component=True),
    "facebook-pages": Published(
        _SNAP + "facebook_large.zip", Counts(22_470, 170_823, 794_953), _MUSAE, "musae_facebook_edges.csv"),
    "github": Published(
        _SNAP + "git_web_ml.zip", Counts(37_700, 289_003, 523_810), _MUSAE, "musae_git_edges.csv"),
    "deezer-hu": Published(
        _SNAP + "gemsec_deezer_dataset.tar.gz", Counts(47_538, 222_887, 98_087),
        "Rozemberczki, Davies, Sarkar and Sutton, ASONAM, 2019; SNAP", "HU_edges.csv"),
    "lesmis": Published(
        _NEWMAN + "lesmis.zip", Counts(77, 254, 467),
        "Knuth, The Stanford GraphBase, 1993; Mark Newman's network data", "lesmis.gml", {}),
    "celegans": Published(
        _NEWMAN + "celegansneural.zip", Counts(297, 2_148, 3_241),
        "White et al., 1986; Watts and Strogatz, 1998; Mark Newman's network data",
        "celegansneural.gml", {"merge": "sum"}),
    "hospital": Published(
        _SOCIOPATTERNS + "hospital_lyon_contacts.dat.gz", Counts(75, 1_139, 8_215),
        "Vanhems et al., PLoS ONE, 2013; SocioPatterns, under CC BY-NC-SA", reading=_CONTACT_LOG),
    "primary-school": Published(
        _SOCIOPATTERNS + "primaryschool.csv.gz", Counts(242, 8_317, 103_760),
        "Stehlé et al., PLoS ONE, 2011; SocioPatterns, under CC BY-NC-SA", reading=_CONTACT_LOG),
}
# fmt: on
