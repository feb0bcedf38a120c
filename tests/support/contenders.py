"""Methods as users write them, good and bad. Those that find a solution solve `two_banks`."""

import os
import random
import time

import lrmodels

BEST = lrmodels.RoutingSolution([0, 1], [0, 0], [(0, [0, 1]), (1, [2])])  # 67
WORSE = lrmodels.RoutingSolution([0, 1], [0, 1], BEST.routes)  # 79


def best(problem):
    print("this must not disturb the answer")
    return BEST, 67


def seeded(problem, run, diary=None, pause=0):
    """Writes its seed into the diary when it begins."""
    if diary:
        with open(diary, "a") as file:
            print(run.seed, file=file)
    time.sleep(pause)
    return random.Random(run.seed).choice([BEST, WORSE])


def raises(problem):
    return 1 / 0


def dies(problem):
    os.write(2, b"last words\n")
    os._exit(7)


def hangs(problem):
    time.sleep(600)


def forgets(problem):
    return lrmodels.RoutingSolution([0], [0], BEST.routes[:1])


def boasts(problem):
    return BEST, 60


def overclaims(problem, run):
    run.prove(79)
    return WORSE
