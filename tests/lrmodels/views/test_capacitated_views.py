import json

from matplotlib.figure import Figure

import lrmodels
from tests.support.solutions import RIVALS_BEST


def test_the_command_shows_and_draws_flows_and_verify_gives_a_gap(cli, rivals, samples, saved):
    worse = saved("{(1, 1, 8), (2, 2, 5), (3, 2, 6)}")
    status, output, _ = cli("verify", samples / "instance-1-capacitated.json", worse, "--json")
    assert (status, json.loads(output)["cost"], json.loads(output)["lower_bound"]) == (0, 76, 72)
    assert ["Near", "12", "12", "100%", "10", "Ada,", "2"] in map(
        str.split, cli("solve", samples / "instance-1-capacitated.json")[1].splitlines()
    )
    assert (
        len(lrmodels.plot(rivals, RIVALS_BEST, axes=Figure().subplots()).collections[0].get_segments()) == 4
    )
